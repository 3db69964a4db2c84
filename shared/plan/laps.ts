import { keptUrls } from '../continuation/kept.ts';
import { type Counts, NO_COUNTS, withRow } from '../crawl/counts.ts';
import type { FetchRow } from '../crawl/fetch-row.ts';
import { cutOffers, type Offer, readOffers } from '../crawl/offer-log.ts';
import { type Part, readLines } from '../crawl/parts.ts';
import type { Crawl } from '../crawl/record.ts';
import { looksLikeResource } from '../crawl/screening.ts';
import type { Lap } from '../crawl/wave.ts';
import type { Storage } from '../ports/ports.ts';

/** What a lap begins its pages, or its resources, with. */
export interface LapSeeds {
  /** These are judged as any URL that is found. */
  readonly urls: readonly (readonly string[])[];
  /** These have a row, and are to get a newer one. */
  readonly repeats: readonly string[];
  /** What their rows have added to the crawl's counts. */
  readonly superseded: Counts;
}

/** The lap after `last`, which begins at `wave`. Undefined if nothing more was offered, and then nothing more can be. */
export async function nextLap(
  { table }: Storage,
  crawl: Crawl,
  last: Lap | undefined,
  wave: number,
): Promise<Lap | undefined> {
  const firstOffer = last?.nextOffer ?? 1;
  const { length } = await cutOffers(table, crawl.id, firstOffer);
  return length === 0 ? undefined : { wave, firstOffer, nextOffer: firstOffer + length + 1 };
}

export async function lapSeeds(
  storage: Storage,
  crawl: Crawl,
  lap: Lap,
  kind: 'page' | 'resource',
  partsSoFar: () => Promise<Part[]>,
): Promise<LapSeeds> {
  const offers = await readOffers(storage.table, crawl.id, lap.firstOffer);
  const staleBefore = staleTimes(offers);
  const rows = await newestRows(storage, crawl, staleBefore, staleBefore.size === 0 ? [] : await partsSoFar());
  const isStale = ({ url, fetched_at = 0, load_time = 0 }: FetchRow): boolean =>
    fetched_at - load_time < (staleBefore.get(url) ?? 0);
  // Those that were answered go first, since they free their own room under `max_url`.
  const stale = [...rows.values()]
    .filter((row) => row.kind === kind && isStale(row))
    .sort((a, b) => Number(!a.status_code) - Number(!b.status_code) || (a.url < b.url ? -1 : 1));
  const inherited = async (one: typeof kind): Promise<string[]> =>
    crawl.inheritance && lap.firstOffer === 1 ? keptUrls(storage.blobs, crawl, one) : [];
  const kept = await inherited(kind);
  // A resource whose name is that of a page stays a resource.
  const keptAsOther = new Set(kind === 'page' ? await inherited('resource') : []);
  const isNew = (url: string): boolean => !rows.has(url) || isStale(rows.get(url) as FetchRow);
  const isOfKind = (url: string): boolean => looksLikeResource(url) === (kind === 'resource');
  return {
    urls: [
      kept,
      ...offers.map(({ urls }) => urls.filter((url) => isOfKind(url) && isNew(url) && !keptAsOther.has(url))),
    ],
    repeats: stale.map(({ url }) => url),
    superseded: stale.reduce(withRow, NO_COUNTS),
  };
}

function staleTimes(offers: readonly Offer[]): Map<string, number> {
  return new Map(
    offers.flatMap(({ urls, staleBefore }) => (staleBefore ? urls.map((url) => [url, staleBefore] as const) : [])),
  );
}

async function newestRows(
  { blobs }: Storage,
  crawl: Crawl,
  wanted: ReadonlyMap<string, unknown>,
  parts: readonly Part[],
): Promise<Map<string, FetchRow>> {
  const rows = new Map<string, FetchRow>();
  for await (const lines of readLines(blobs, crawl.id, parts, 'rows')) {
    for (const line of lines) {
      const row: FetchRow = JSON.parse(line);
      if (!wanted.has(row.url)) continue;
      if (row.kind === 'page' || row.kind === 'resource' || (row.kind === 'sitemap' && !rows.has(row.url)))
        rows.set(row.url, row);
    }
  }
  return rows;
}
