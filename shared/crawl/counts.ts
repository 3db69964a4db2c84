import type { FetchRow } from './fetch-row.ts';

/** Pages by outcome. Other requests are counted apart, since `max_url` does not apply to them. */
export const NO_COUNTS = {
  fetched_2xx: 0,
  fetched_3xx: 0,
  fetched_4xx: 0,
  fetched_5xx: 0,
  unfetched_exception: 0,
  unfetched_robots_denied: 0,
  sitemaps: 0,
  resources: 0,
  /** These are among `resources` too. */
  failed_resources: 0,
  external: 0,
  probes: 0,
  vitals: 0,
};

export type Counts = Readonly<typeof NO_COUNTS>;

export function addCounts(...all: Partial<Counts>[]): Counts {
  const sum = { ...NO_COUNTS };
  for (const counts of all) {
    for (const name of Object.keys(sum) as (keyof Counts)[]) sum[name] += counts[name] ?? 0;
  }
  return sum;
}

export function subtractCounts(counts: Counts, less: Counts): Counts {
  return addCounts(counts, Object.fromEntries(Object.entries(less).map(([name, count]) => [name, -count])));
}

export function fetchedPages(counts: Counts): number {
  return counts.fetched_2xx + counts.fetched_3xx + counts.fetched_4xx + counts.fetched_5xx;
}

/** Everything that was requested and has its result. */
export function settledUrls(counts: Counts): number {
  return (
    Object.values(counts).reduce((sum, count) => sum + count) -
    counts.unfetched_robots_denied -
    (counts.failed_resources ?? 0)
  );
}

/** What can become of a page, in the order of a tally's rows. */
export const OUTCOMES = [
  'fetched_2xx',
  'fetched_3xx',
  'fetched_4xx',
  'fetched_5xx',
  'unfetched_exception',
  'unfetched_robots_denied',
] as const satisfies readonly (keyof Counts)[];

/** A recent page, as an example of its outcome. */
export type Sample = Pick<FetchRow, 'url' | 'fetch_status' | 'fetched_at' | 'status_code' | 'load_time'>;
export type Samples = { readonly [Outcome in (typeof OUTCOMES)[number]]?: Sample };

export function counterOf({ kind, status_code }: FetchRow): keyof Counts {
  if (kind !== 'page' && kind !== 'rendered') return kind === 'external' || kind === 'vitals' ? kind : `${kind}s`;
  if (status_code === undefined) return 'unfetched_exception';
  return `fetched_${Math.min(5, Math.floor(status_code / 100)) as 2 | 3 | 4 | 5}xx`;
}

export function withRow(counts: Counts, row: FetchRow): Counts {
  const more = { ...NO_COUNTS, ...counts };
  more[counterOf(row)]++;
  if (row.kind === 'resource' && (row.status_code === undefined || row.status_code >= 400)) more.failed_resources++;
  return more;
}
