import { LIVE_REQUESTS } from '../../../shared/inspect/checkpoints.ts';
import type { Listing } from '../../../shared/inspect/listing.ts';
import type { Snapshot } from './lists.ts';
import type { Row } from './rows.ts';

export interface Event {
  readonly kind: 'url' | 'url_update' | 'link' | 'link_update' | 'issue';
  readonly data: Row;
}

/**
 * All of a crawl's events so far. No log is kept: a listing's order is such that this list only ever grows at its end.
 * Each page comes with its links. When the crawl ends, there follow the updates to whatever a client that `wasWatching`
 * may have been given early, and then the issues.
 */
export function eventsOf({ urls, links, issues }: Snapshot, listing: Listing, wasWatching: boolean): Event[] {
  const linksOf = Map.groupBy(links.rows, ({ source_url }) => source_url);
  const pages = urls.rows.slice(0, listing.settledPages);
  const events: Event[] = [];
  const tell = (kind: Event['kind'], rows: readonly Row[] = []): void => {
    for (const data of rows) events.push({ kind, data });
  };
  for (const page of pages) {
    tell('url', [page]);
    tell('link', linksOf.get(page.url));
  }
  if (!listing.isFinal) return events;
  for (const page of pages) linksOf.delete(page.url);
  for (const rest of linksOf.values()) tell('link', rest);
  if (wasWatching) {
    const early = new Set(pages.slice(0, LIVE_REQUESTS).map(({ url }) => url));
    tell('url_update', pages.slice(0, LIVE_REQUESTS));
    tell(
      'link_update',
      links.rows.filter(({ source_url, target_status }) => early.has(source_url) && target_status !== null),
    );
  }
  tell('issue', issues.rows);
  return events;
}
