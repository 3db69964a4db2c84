import { type Caller, own, requireRoom } from '../accounts/access.ts';
import { reaches, requireTierFor } from '../accounts/tiers.ts';
import type { CrawlConfig } from '../crawl/config.ts';
import { keepRunning } from '../crawl/control.ts';
import { type CrawlOrder, nextCrawlId } from '../crawl/record.ts';
import { Refusal, refuseField } from '../errors.ts';
import { audienceOf } from '../notify/audience.ts';
import type { ServicePorts, Storage } from '../ports/ports.ts';
import { findJson } from '../ports/stored.ts';
import type { Table } from '../ports/table.ts';
import { vetConfig } from '../projects/configs.ts';
import { requireReachable } from '../projects/crawls.ts';
import { ownParts, projectOfSite } from '../projects/projects.ts';
import { advanceLoop } from './advance.ts';
import { failedUrl } from './gaps.ts';
import { beginIteration } from './iterations.ts';
import { failedUrlsKey, LOOPS, type Loop } from './record.ts';
import { EXIT_CODES, type FailedUrl, type LoopReport, timingsOf } from './report.ts';
import type { Goal } from './verdict.ts';

export const MAX_RUNNING_LOOPS = 20;

type Target = Omit<Goal, 'renderingBar'>;
type Vetted = Omit<CrawlOrder, 'id' | 'attended' | 'configId'> & { readonly configId?: number };

export function requireLoopable({ url_list }: CrawlConfig): void {
  if (url_list.length > 0)
    throw refuseField('url_list', 'cannot go with a loop, which discovers a site from its start URL');
}

/** A loop with its ids, which is yet to be stored. */
export async function draftLoop(storage: Storage, vetted: Vetted, goal: Goal, attended: boolean): Promise<Loop> {
  const { table } = storage;
  const { ownerId, projectId, config, sealed, sealedLogins = null, fastOn, configId = null } = vetted;
  const id = await LOOPS.nextId(table);
  return {
    ...goal,
    id,
    ownerId,
    projectId,
    order: { ownerId, projectId, config, sealed, sealedLogins, fastOn, configId, attended, loopId: id },
    audience: (await audienceOf(table, vetted)) ?? null,
    status: 'running',
    crawlId: await nextCrawlId(storage),
    notBefore: 0,
    iterations: [],
    resultId: null,
    startFailure: null,
    frameworks: [],
    exitReason: null,
    error: null,
    createdAt: Date.now(),
    endedAt: null,
  };
}

/** The caller vouches that the configuration is vetted, and its own. */
export async function startLoop(ports: ServicePorts, caller: Caller, vetted: Vetted, target: Target): Promise<Loop> {
  const { table } = ports;
  requireLoopable(vetted.config);
  requireReachable(ports.reach, vetted.config);
  const running = (await ownParts(table, caller, 'projects:write', LOOPS)).filter(({ status }) => status !== 'ended');
  requireRoom(running, MAX_RUNNING_LOOPS, 'loops at a time');
  const renderingBar = reaches(caller.tier, 'extra') ? null : 'that needs the extra tier';
  const loop = await draftLoop(ports, vetted, { ...target, renderingBar }, false);
  // The sweep finds a loop by its crawls, so there must be no loop without one.
  const crawl = await beginIteration(ports, loop);
  await LOOPS.create(table, loop);
  await keepRunning(ports, crawl);
  return loop;
}

/** In the project of its site, which is made if there is none, unless `projectId` names one. */
export async function startLoopOf(
  ports: ServicePorts,
  caller: Caller,
  config: CrawlConfig,
  target: Target,
  projectId?: number,
): Promise<Loop> {
  // These refuse before a project is made.
  requireLoopable(config);
  requireTierFor(caller.tier, config);
  requireReachable(ports.reach, config);
  const id = projectId ?? (await projectOfSite(ports.table, caller, config.start_url)).id;
  return startLoop(ports, caller, await vetConfig(ports, caller, id, config), target);
}

export function getLoop(table: Table, caller: Caller, id: number): Promise<Loop> {
  return own(table, caller, 'projects:read', LOOPS, id);
}

export function listLoops(table: Table, caller: Caller): Promise<Loop[]> {
  return ownParts(table, caller, 'projects:read', LOOPS);
}

export async function stopLoop(ports: ServicePorts, caller: Caller, id: number): Promise<Loop> {
  await own(ports.table, caller, 'projects:write', LOOPS, id);
  const stopping = await LOOPS.update(ports.table, id, { status: 'stopping' }, { status: ['running', 'stopping'] });
  if (stopping === undefined) throw new Refusal('conflict', `Cannot stop loop ${id}: it has ended.`);
  return (await advanceLoop(ports, id)) ?? stopping;
}

/** The failed URLs are kept with the loop's last crawl, and go if that is deleted. */
export async function readReport({ blobs }: Storage, loop: Loop): Promise<LoopReport> {
  const { iterations, exitReason, resultId, startFailure, createdAt, endedAt } = loop;
  const last = iterations.at(-1);
  const stored = resultId === null ? undefined : await findJson<FailedUrl[]>(blobs, failedUrlsKey(resultId));
  return {
    url: loop.order.config.start_url,
    maxIterations: loop.maxIterations,
    targetCoverage: loop.targetCoverage,
    exitReason,
    exitCode: exitReason && EXIT_CODES[exitReason],
    error: loop.error,
    finalCoverage: last?.coverage ?? 0,
    crawlId: resultId,
    authRequired: Boolean(last?.failures.authRequired),
    frameworks: loop.frameworks,
    iterations,
    failedURLs: startFailure ? [failedUrl(startFailure)] : (stored ?? []),
    timings: { ...timingsOf(createdAt, endedAt ?? Date.now()), ...(endedAt === null && { endedAt }) },
  };
}
