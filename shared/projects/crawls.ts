import { type Caller, own } from '../accounts/access.ts';
import { asCrawler } from '../accounts/guests.ts';
import { type CrawlConfig, parseConfig } from '../crawl/config.ts';
import { type Command, createCrawl, keepRunning, pilotCrawl } from '../crawl/control.ts';
import { CRAWLS, type Crawl, type CrawlOrder, isActive, nextCrawlId, updateCrawl } from '../crawl/record.ts';
import { Refusal, refuseField } from '../errors.ts';
import { evidentAddress, hostOf, type Reach, whyBlocked } from '../http/address-guard.ts';
import { claim } from '../ports/claim.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { type Key, sortable, type Table } from '../ports/table.ts';
import { CONFIGS, createConfig, getConfig, requireAllowed, type SavedConfig, vetConfig } from './configs.ts';
import { ownParts, type PartId, type Project } from './projects.ts';

type LaunchPorts = Pick<ServicePorts, 'table' | 'blobs' | 'vault' | 'workflow' | 'reach' | 'outlets'>;

export function getCrawl(table: Table, caller: Caller, id: number): Promise<Crawl> {
  return own(table, caller, 'projects:read', CRAWLS, id);
}

/** A crawl whose results can be read. */
export async function getFinishedCrawl(table: Table, caller: Caller, id: number): Promise<Crawl> {
  return requireFinished(await getCrawl(table, caller, id));
}

export function requireFinished(crawl: Crawl): Crawl {
  if (crawl.status === 'done') return crawl;
  throw new Refusal(
    'conflict',
    `Crawl ${crawl.id} has no results${isActive(crawl) ? ' yet' : ''}: it is ${crawl.status}.`,
  );
}

export function listCrawls(table: Table, caller: Caller, projectId?: number): Promise<Crawl[]> {
  return ownParts(table, caller, 'projects:read', CRAWLS, projectId);
}

/** An early answer where no name server is needed. The guard itself stands at each connection. */
export function requireReachable(reach: Reach, { start_url, dns, proxy, use_proxy }: CrawlConfig): void {
  const [key, url] = proxy !== null && use_proxy ? ['proxy', proxy.url] : ['start_url', start_url];
  const host = hostOf(url);
  const addresses = dns.find((entry) => hostOf(`http://${entry.host}`) === host)?.ips ?? [evidentAddress(host)];
  const reasons = addresses.map((address) => address && whyBlocked(reach, host, address));
  if (reasons.every(Boolean)) throw refuseField(key, `cannot be reached: ${reasons[0]}`);
}

export function runningKey(configId: number): Key {
  return { pk: 'running-configs', sk: sortable(configId) };
}

export function orderFor(saved: SavedConfig, id: number): CrawlOrder {
  return { ...saved, id, configId: saved.id, attended: false };
}

/** A configuration has one active crawl at a time. Returns that crawl's id, which is `crawlId` if there was none. */
export function claimConfig(table: Table, configId: number, crawlId: number): Promise<number> {
  return claim(table, runningKey(configId), crawlId, async (id) => {
    const other = await CRAWLS.find(table, id);
    return other && isActive(other) && other.status !== 'cancelling';
  });
}

/** Safe to repeat. */
export async function startOrder(ports: LaunchPorts, order: CrawlOrder): Promise<Crawl> {
  const crawl = await createCrawl(ports, order);
  await keepRunning(ports, crawl);
  return crawl;
}

/** A saved configuration, held to what its owner may ask for now, which may be less than when it was saved. */
export async function launchableConfig(table: Table, caller: Caller, configId: PartId): Promise<SavedConfig> {
  const saved = await getConfig(table, caller, configId, 'projects:write');
  return { ...saved, fastOn: await requireAllowed(table, caller, saved) };
}

export async function launchConfig(ports: LaunchPorts, caller: Caller, configId: PartId): Promise<Crawl> {
  const saved = await launchableConfig(ports.table, caller, configId);
  requireReachable(ports.reach, saved.config);
  const id = await nextCrawlId(ports);
  const running = await claimConfig(ports.table, saved.id, id);
  if (running === id) return startOrder(ports, orderFor(saved, id));
  throw new Refusal('conflict', `Crawl ${running} of this configuration has not ended.`, {
    code: 'crawl_already_running',
  });
}

/** A project that has no configuration is given the default. */
export async function firstConfig(
  ports: LaunchPorts,
  caller: Caller,
  { id: projectId, startUrl }: Project,
): Promise<SavedConfig> {
  const first = async (): Promise<SavedConfig | undefined> =>
    (await ownParts(ports.table, caller, 'projects:write', CONFIGS, projectId))[0];
  if ((await first()) === undefined) await createConfig(ports, caller, projectId, parseConfig({ start_url: startUrl }));
  return (await first()) as SavedConfig;
}

export async function launchProject(ports: LaunchPorts, caller: Caller, project: Project): Promise<Crawl> {
  return launchConfig(ports, caller, await firstConfig(ports, caller, project));
}

/** Launches a configuration that is not saved. */
export async function launchOnce(
  ports: LaunchPorts,
  caller: Caller,
  projectId: number,
  config: CrawlConfig,
): Promise<Crawl> {
  const vetted = await vetConfig(ports, caller, projectId, config);
  requireReachable(ports.reach, config);
  const id = await nextCrawlId(ports);
  return startOrder(ports, { ...vetted, id, configId: null, attended: false });
}

export async function steerCrawl(ports: LaunchPorts, caller: Caller, id: number, command: Command): Promise<Crawl> {
  const crawler = asCrawler(caller);
  const crawl = await own(ports.table, crawler, 'projects:write', CRAWLS, id);
  // The command may have begun it, with a longer reach than a server has.
  if (command === 'resume') requireReachable(ports.reach, crawl.config);
  if (command === 'resume' && crawl.stage === 'fetch') {
    // Its owner may have lost a tier since it began.
    const fastOn = await requireAllowed(ports.table, crawler, crawl);
    if (fastOn !== crawl.fastOn) await updateCrawl(ports.table, id, { fastOn });
  }
  const steered = await pilotCrawl(ports, id, command);
  // From here on it is the server's to carry on.
  if (crawl.attended && command !== 'pause') await updateCrawl(ports.table, id, { attended: false });
  return steered;
}
