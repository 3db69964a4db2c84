import { type Caller, own } from '../accounts/access.ts';
import { dropComparisonsOf } from '../compare/comparisons.ts';
import { dropCopiesOf } from '../copies/record.ts';
import { allows, pilotCrawl } from '../crawl/control.ts';
import { crawlRoot } from '../crawl/keys.ts';
import { CRAWLS, type Crawl, isResumable, updateCrawl } from '../crawl/record.ts';
import { tidyCrawl } from '../crawl/tidy.ts';
import { watch } from '../crawl/watch-list.ts';
import { Refusal } from '../errors.ts';
import { dropExportsIn } from '../export/record.ts';
import { LEDGERS } from '../logs/store/ledger.ts';
import { LOOPS } from '../loop/record.ts';
import { dropAwaited } from '../notify/awaited.ts';
import { dropDeliveries } from '../notify/outbox.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { dropRankings } from '../rankings/settings.ts';
import { dropFilesOf } from '../uploads/files.ts';
import { CONFIGS, getConfig } from './configs.ts';
import { runningKey } from './crawls.ts';
import { projectRoot } from './keys.ts';
import { getProject, nameKey, ownParts, type PartId, PROJECTS } from './projects.ts';
import { dropSchedule, SCHEDULES } from './schedules.ts';
import { SEGMENTATIONS } from './segments.ts';

/** A request frees storage for this long, well inside API Gateway's 30 s, and leaves the rest to the sweep. */
const FREEING_MS = 10_000;
const AT_ONCE = 20;

export async function deleteCrawl(ports: ServicePorts, caller: Caller, id: number): Promise<void> {
  const crawl = await own(ports.table, caller, 'projects:write', CRAWLS, id);
  await removeCrawls(ports, [crawl]);
  await dropDeliveries(ports.table, crawl.projectId, [id]);
}

/** Its schedules go with it. Its crawls stay. */
export async function deleteConfig(ports: ServicePorts, caller: Caller, configId: PartId): Promise<void> {
  const { id, projectId } = await getConfig(ports.table, caller, configId, 'projects:write');
  await removeConfigs(ports, caller, projectId, [id]);
}

/** The project itself goes last, so a request that is cut off can be made again. */
export async function deleteProject(ports: ServicePorts, caller: Caller, id: number): Promise<void> {
  const { table } = ports;
  const project = await getProject(table, caller, id, 'projects:write');
  const configs = await ownParts(table, caller, 'projects:write', CONFIGS, id);
  await removeConfigs(
    ports,
    caller,
    id,
    configs.map((config) => config.id),
  );
  const loops = await ownParts(table, caller, 'projects:write', LOOPS, id);
  await LOOPS.delete(table, ...loops.map((loop) => loop.id));
  await removeCrawls(ports, await ownParts(table, caller, 'projects:write', CRAWLS, id));
  const segmentations = await ownParts(table, caller, 'projects:write', SEGMENTATIONS, id);
  await SEGMENTATIONS.delete(table, ...segmentations.map((one) => one.id));
  await dropDeliveries(table, id);
  await dropFilesOf(ports, caller, id);
  await dropRankings(table, id);
  await LEDGERS.delete(table, id);
  await dropExportsIn(table, [projectRoot(id)]);
  await ports.blobs.deleteFolder(projectRoot(id));
  await PROJECTS.delete(table, id);
  await table.delete([nameKey(project)]);
}

async function removeConfigs(ports: ServicePorts, caller: Caller, projectId: number, ids: number[]): Promise<void> {
  for (const schedule of await ownParts(ports.table, caller, 'projects:write', SCHEDULES, projectId)) {
    if (ids.includes(schedule.configId)) await dropSchedule(ports, schedule);
  }
  await CONFIGS.delete(ports.table, ...ids);
  await ports.table.delete(ids.map(runningKey));
}

async function removeCrawls(ports: ServicePorts, crawls: readonly Crawl[]): Promise<void> {
  const deadline = Date.now() + FREEING_MS;
  const hide = async ({ id, projectId, index }: Crawl): Promise<Crawl | undefined> => {
    if (index) await PROJECTS.update(ports.table, projectId, { indexedCrawlId: null }, { indexedCrawlId: [id] });
    await watch(ports.table, id, 'deleted');
    return updateCrawl(ports.table, id, { deletedAt: Date.now() });
  };
  const hidden: (Crawl | undefined)[] = [];
  for (let at = 0; at < crawls.length; at += AT_ONCE)
    hidden.push(...(await Promise.all(crawls.slice(at, at + AT_ONCE).map(hide))));
  const ids = crawls.map(({ id }) => id);
  await dropExportsIn(ports.table, ids.map(crawlRoot));
  await dropCopiesOf(ports, ids);
  await dropComparisonsOf(ports, ids);
  await dropAwaited(ports.table, ids);
  for (const crawl of hidden) if (crawl !== undefined && Date.now() < deadline) await freeDeleted(ports, crawl);
}

/** A crawl that is under way is cancelled, and frees its storage itself once its fetchers have stopped. */
export async function freeDeleted(ports: ServicePorts, crawl: Crawl): Promise<void> {
  if (!isResumable(crawl)) return tidyCrawl(ports, crawl.id, 'all');
  if (!allows(crawl, 'cancel')) return;
  await pilotCrawl(ports, crawl.id, 'cancel').catch((error: unknown) => {
    // It ended meanwhile.
    if (!(error instanceof Refusal)) throw error;
  });
}
