import { createCrawl } from '../crawl/control.ts';
import { storeOffer } from '../crawl/offers.ts';
import type { Crawl, CrawlOrder } from '../crawl/record.ts';
import { watch } from '../crawl/watch-list.ts';
import type { Storage } from '../ports/ports.ts';

/** https://www.rfc-editor.org/rfc/rfc9309#section-2.4 */
const ROBOTS_KEPT_MS = 24 * 3_600_000;

/** What a continuation asks the site for again. */
export interface Again {
  /** As the crawl would request them. One that the earlier crawl lacks is added. */
  readonly urls: readonly string[];
  readonly failures: boolean;
}

/** Records a crawl that keeps the answers of `earlier`, which is done. Nothing is fetched until `keepRunning`. Safe to repeat. */
export async function createContinuation(
  storage: Storage,
  order: CrawlOrder,
  earlier: Crawl,
  { urls, failures }: Again,
): Promise<Crawl> {
  const now = Date.now();
  const readAt = earlier.continues?.robotsReadAt ?? earlier.createdAt;
  const keepsRobots = now - readAt < ROBOTS_KEPT_MS && !urls.some((url) => url.endsWith('/robots.txt'));
  await watch(storage.table, order.id, 'started');
  // Even without URLs, since the lap that takes this offer also takes the kept URLs that no link has led to.
  await storeOffer(storage.table, order.id, { urls, staleBefore: now });
  return createCrawl(storage, order, {
    continues: {
      crawlId: earlier.id,
      retriesFailures: failures,
      robotsReadAt: keepsRobots ? readAt : null,
      needsCookies: earlier.hadCookies === true,
    },
    isInheriting: true,
    ...(earlier.hadCookies && { hadCookies: true }),
    ...((earlier.wasOffered || urls.length > 0) && { wasOffered: true }),
  });
}
