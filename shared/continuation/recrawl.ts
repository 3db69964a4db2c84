import { type Caller, own } from '../accounts/access.ts';
import { CONNECTOR_KEYS } from '../connectors/settings.ts';
import type { CrawlConfig } from '../crawl/config.ts';
import { keepRunning } from '../crawl/control.ts';
import { screenOffers, storeOffer, takesOffers } from '../crawl/offers.ts';
import { CRAWLS, type Crawl, type CrawlOrder, isActive, nextCrawlId } from '../crawl/record.ts';
import { type RefusedUrl, type Screened, screenUrls } from '../crawl/screening.ts';
import { Refusal, refuseField } from '../errors.ts';
import { notificationsOf } from '../notify/settings.ts';
import type { ServicePorts } from '../ports/ports.ts';
import type { Table } from '../ports/table.ts';
import { requireLive } from '../projects/archive.ts';
import { awaitCrawl } from '../projects/awaiting.ts';
import { CONFIGS, requireAllowed } from '../projects/configs.ts';
import { requireFinished, requireReachable } from '../projects/crawls.ts';
import type { QueryEngine } from '../query/engine.ts';
import { createContinuation } from './continue.ts';
import { siteOf, withinLimit } from './site.ts';

const NAMED_REFUSALS = 10;

export interface RecrawlOrder {
  /** As they were given. */
  readonly urls: readonly string[];
  /** These two are only for a crawl that is done. */
  readonly failures?: boolean;
  readonly rendering?: boolean;
  /** Given the id that a new crawl will have, it may still refuse. */
  readonly reserve?: (crawlId: number) => Promise<void>;
}

export interface Recrawl extends Screened {
  /** The crawl that will request the URLs. */
  readonly crawl: Crawl;
  readonly isNew: boolean;
}

/** Has URLs requested again: by the crawl itself while it is fetching, and after that by a new one that continues it. */
export async function recrawl(
  ports: ServicePorts,
  engine: QueryEngine,
  caller: Caller,
  crawlId: number,
  order: RecrawlOrder,
): Promise<Recrawl> {
  const crawl = await own(ports.table, caller, 'projects:write', CRAWLS, crawlId);
  if (takesOffers(crawl)) {
    if (order.failures || order.rendering)
      throw new Refusal('conflict', `Crawl ${crawlId} is still fetching, and until it is done takes only URLs.`);
    const screened = await offerAgain(ports, crawl, order.urls);
    if (screened !== undefined) return { ...screened, crawl, isNew: false };
  }
  // It is too late for this crawl, which is about to end.
  const ended = (await awaitCrawl(ports.table, crawlId, (one) => !isActive(one))) ?? crawl;
  return continueCrawl(ports, engine, caller, requireFinished(ended), order);
}

/** Undefined if the crawl has just ended its fetching. */
async function offerAgain(ports: ServicePorts, crawl: Crawl, urls: readonly string[]): Promise<Screened | undefined> {
  const { accepted, refused } = requireSome(await screenOffers(ports, crawl, urls));
  const { taken, refusal } = await storeOffer(ports.table, crawl.id, { urls: accepted, staleBefore: Date.now() });
  if (refusal === 'ended') return undefined;
  const left = accepted.slice(taken).map((url) => ({ url, reason: 'the limit on offers to one crawl was reached' }));
  return requireSome({ accepted: accepted.slice(0, taken), refused: [...refused, ...left] });
}

async function continueCrawl(
  ports: ServicePorts,
  engine: QueryEngine,
  caller: Caller,
  earlier: Crawl,
  { urls, failures = false, rendering = false, reserve }: RecrawlOrder,
): Promise<Recrawl> {
  const { table, blobs } = ports;
  requireLive(earlier, 'pages');
  const { config: kept, ...secrets } = await settingsOf(table, earlier);
  const { scope, list: url_list } = await siteOf(blobs, engine, earlier);
  const config = { ...kept, url_list, ...(rendering && { js_rendering: true, ajax_crawling: false }) };
  const { ownerId, projectId, sealed, configId } = earlier;
  const fastOn = await requireAllowed(table, caller, { projectId, config });
  requireReachable(ports.reach, config);

  const screened = await withinLimit(engine, earlier, await screenUrls(blobs, earlier, scope, urls));
  if (!failures && !rendering) requireSome(screened);
  const id = await nextCrawlId(ports);
  await reserve?.(id);
  const order = { ...secrets, id, ownerId, projectId, config, sealed, configId, fastOn, attended: false };
  const crawl = await createContinuation(ports, order, earlier, { urls: screened.accepted, failures });
  await keepRunning(ports, crawl);
  return { ...screened, crawl, isNew: true };
}

/** A crawl's record lacks the secrets of its channels and connectors. Without a saved configuration, it goes without those. */
async function settingsOf(
  table: Table,
  { config, configId }: Crawl,
): Promise<Pick<CrawlOrder, 'config' | 'sealedChannels' | 'sealedLogins'>> {
  const saved = configId === null ? undefined : await CONFIGS.find(table, configId);
  const { email_recipients, email_when } = notificationsOf(config);
  const notifications = saved ? notificationsOf(saved.config) : { email_recipients, email_when, custom_webhooks: [] };
  const connectors = Object.fromEntries(CONNECTOR_KEYS.map((key) => [key, saved?.config[key]]));
  return {
    config: JSON.parse(JSON.stringify({ ...config, ...connectors, notifications })) as CrawlConfig,
    sealedChannels: saved?.sealedChannels,
    sealedLogins: saved?.sealedLogins,
  };
}

export function requireSome(screened: Screened): Screened {
  if (screened.accepted.length > 0) return screened;
  const { refused } = screened;
  const name = ({ url, reason }: RefusedUrl): string => `${JSON.stringify(url)} (${reason})`;
  const more = refused.length > NAMED_REFUSALS ? `, and ${refused.length - NAMED_REFUSALS} more` : '';
  throw refuseField(
    'urls',
    `has none that can be requested: ${refused.slice(0, NAMED_REFUSALS).map(name).join(', ')}${more}`,
  );
}
