import type { Storage } from '../ports/ports.ts';
import type { Table } from '../ports/table.ts';
import { type Scope, scopeOf, wwwTwinOf } from '../url/scope.ts';
import { appendOffer, type Offer } from './offer-log.ts';
import { CRAWLS, type Crawl, updateCrawl } from './record.ts';
import { type Screened, screenUrls } from './screening.ts';
import { startUrlsOf } from './url-list.ts';
import { findWave } from './wave.ts';

/** In one call. */
export const MAX_OFFERED_URLS = 10_000;
const MAX_OFFER_CHARACTERS = 50_000;

/** Whether it has yet to end its fetching, and its user wants it to go on. */
export function takesOffers({ stage, status, interruptedWhile, deletedAt }: Crawl): boolean {
  const wish = status === 'interrupted' ? interruptedWhile : status;
  return stage === 'fetch' && deletedAt === null && (wish === 'running' || wish === 'pausing' || wish === 'paused');
}

/**
 * Hands URLs to a crawl, which fetches those that it has not met before it ends. Returns how many were taken: none that
 * its scope or robots.txt rules out, and none if it has ended its fetching.
 */
export async function offerUrls(storage: Storage, crawl: Crawl, urls: readonly string[]): Promise<number> {
  if (!takesOffers(crawl) || urls.length === 0) return 0;
  const { accepted } = await screenOffers(storage, crawl, urls.slice(0, MAX_OFFERED_URLS));
  const current = await CRAWLS.find(storage.table, crawl.id);
  if (accepted.length === 0 || current === undefined || !takesOffers(current)) return 0;
  return (await storeOffer(storage.table, crawl.id, { urls: accepted })).taken;
}

/** For a crawl that is still fetching. */
export async function screenOffers({ blobs }: Storage, crawl: Crawl, urls: readonly string[]): Promise<Screened> {
  const frontier = (await findWave(blobs, crawl.id, crawl.wave))?.frontier;
  const scope =
    frontier === undefined || frontier.phase === 'start'
      ? likelyScope(crawl, [...(await startUrlsOf(blobs, crawl)), ...(frontier ? [frontier.homeUrl] : [])])
      : frontier.scope;
  return screenUrls(blobs, crawl, scope, urls);
}

/** The start URL may yet redirect, which is mostly to or from `www`. */
function likelyScope({ config, listedUrls }: Crawl, starts: readonly string[]): Scope {
  return scopeOf(listedUrls > 0 ? starts : [...starts, ...starts.map(wwwTwinOf)], config.crawl_subdomains);
}

/** Stores it in pieces that fit an item. The first `taken` URLs stand, and `refusal` says why the others do not. */
export async function storeOffer(
  table: Table,
  crawlId: number,
  { urls, ...terms }: Offer,
): Promise<{ taken: number; refusal?: 'ended' | 'full' }> {
  if (urls.length > 0) await updateCrawl(table, crawlId, { wasOffered: true });
  let taken = 0;
  do {
    let end = taken;
    for (let size = 0; end < urls.length && size < MAX_OFFER_CHARACTERS; ) size += urls[end++]?.length ?? 0;
    const answer = await appendOffer(table, crawlId, { ...terms, urls: urls.slice(taken, end) });
    if (answer !== 'taken') return { taken, refusal: answer };
    taken = end;
  } while (taken < urls.length);
  return { taken };
}
