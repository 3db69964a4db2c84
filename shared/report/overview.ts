import type { Category, Rule, Severity } from '../audit/rule.ts';
import type { FetchStatus } from '../crawl/fetch-status.ts';
import { resultKey } from '../crawl/keys.ts';
import type { Blobs } from '../ports/blobs.ts';
import { readJson } from '../ports/stored.ts';
import type { Database } from '../query/database.ts';

/** The upper bounds of the ranges of response time. The last range has none. */
export const RESPONSE_BOUNDS_MS = [100, 250, 500, 1000, 3000];

export interface Problem {
  readonly rule: string;
  readonly severity: Severity;
  readonly category: Category;
  readonly title: string;
  /**
   * The URLs that have it, and the rows of `issues`, of which a page with three broken links has three. Folded findings
   * count only if there are no others.
   */
  readonly urls: number;
  readonly findings: number;
  /** The changes that it takes: one for a link or a tag that a template repeats. Null in a crawl of score version 1. */
  readonly fixes: number | null;
  /** That of its URLs together. Null if the crawl has none. */
  readonly traffic: number | null;
  /** Whether all of it is a matter of taste, or plainly meant. */
  readonly folded: boolean;
  readonly folded_findings: number;
}

export interface Totals {
  readonly urls: number;
  readonly fetched_urls: number;
  readonly html_pages: number;
  readonly indexable_pages: number;
  /** Those of them that are closed to Google or Bing all the same. Missing in a crawl of score version 1. */
  readonly closed_pages?: number;
  readonly links: number;
  readonly resources: number;
  readonly rendered_pages: number;
  readonly render_failures: number;
  readonly median_load_time: number | null;
}

/** What is concluded from a crawl's findings. */
export interface Judgement {
  /** From 0 to 100; null if the crawl saw too little to judge by. */
  readonly health_score: number | null;
  /** Scores of different versions cannot be compared. */
  readonly score_version: number;
  /** One sentence, if most of the site is lost to search, or if there is no score. */
  readonly verdict: string | null;
  /** One sentence, if the score stands for only a part of the site. */
  readonly partial: string | null;
  /** The changes that the problems take, but for the folded ones. Null in a crawl of score version 1. */
  readonly fixes: Readonly<Record<Severity, number>> | null;
  /** The field of pages that `traffic` comes from. */
  readonly traffic_field: string | null;
  /** The rows of `issues`. */
  readonly findings: Readonly<Record<Severity, number>>;
  /** What the verdict names comes first, and what is folded last. The rest go by severity, traffic and cost. */
  readonly problems: readonly Problem[];
}

/** A crawl at a glance. It is stored beside the tables, so that showing it takes no query. */
export interface Overview extends Judgement {
  readonly home_url: string;
  readonly totals: Totals;
  readonly statuses: readonly { readonly status_code: number; readonly urls: number }[];
  readonly not_fetched: readonly { readonly fetch_status: FetchStatus; readonly urls: number }[];
  readonly depths: readonly { readonly depth: number | null; readonly urls: number }[];
  /** A count for each range of `RESPONSE_BOUNDS_MS`. */
  readonly response_times: readonly number[];
  /** Those that are on, and that the crawl gathered enough for. */
  readonly rules_checked: readonly string[];
  /** The names of the corrected sitemap's files. */
  readonly sitemap_files: readonly string[];
}

export function overviewKey(crawlId: number): string {
  return resultKey(crawlId, 'overview.json');
}

export async function readOverview(blobs: Blobs, crawlId: number): Promise<Overview> {
  return upgraded(await readJson<Overview>(blobs, overviewKey(crawlId)));
}

/** One of score version 1 keeps its score and its order, and gains the later fields. */
export function upgraded<Stored extends Judgement>(stored: Stored): Stored {
  if (stored.score_version !== undefined) return stored;
  const unweighed = { fixes: null, traffic: null, folded: false, folded_findings: 0 };
  return {
    ...stored,
    score_version: 1,
    verdict: null,
    partial: null,
    fixes: null,
    traffic_field: null,
    findings: bySeverity(stored.problems, ({ findings }) => findings),
    problems: stored.problems.map((problem) => ({ ...problem, ...unweighed })),
  };
}

export function bySeverity<Item extends { readonly severity: Severity }>(
  items: readonly Item[],
  amount: (item: Item) => number,
): Record<Severity, number> {
  const sums = { error: 0, warning: 0, info: 0 };
  for (const item of items) sums[item.severity] += amount(item);
  return sums;
}

/** What it reads of `pages`. */
export const OVERVIEW_FIELDS = 'url status_code fetched fetch_status parsed_html indexable depth load_time rendered';

/** Reads `pages`, `links`, `resources` and `issues`. */
export async function measureOverview(
  database: Database,
  homeUrl: string,
  rules: readonly Rule[],
): Promise<Omit<Overview, 'sitemap_files' | keyof Judgement>> {
  const countBy = <Row>(column: string, where: string): Promise<Row[]> =>
    database.rows(`SELECT ${column}, count(*) AS urls FROM pages WHERE ${where} GROUP BY 1 ORDER BY 1 NULLS LAST`);
  const range = `len(list_filter([${RESPONSE_BOUNDS_MS}], lambda bound: bound <= load_time)) AS range`;
  const times = await countBy<{ range: number; urls: number }>(range, 'fetched');
  const [totals] = await database.rows<Totals>(`
    SELECT count(*) AS urls, count(*) FILTER (fetched) AS fetched_urls, count(*) FILTER (parsed_html) AS html_pages,
      count(*) FILTER (indexable) AS indexable_pages,
      count(*) FILTER (indexable AND url IN (SELECT url FROM issues WHERE rule = 'blocked_for_search_engines' AND target IS NULL)) AS closed_pages,
      (SELECT count(*) FROM links) AS links,
      (SELECT count(*) FROM resources WHERE fetched) AS resources, count(*) FILTER (rendered) AS rendered_pages,
      count(*) FILTER (NOT rendered) AS render_failures, quantile_disc(load_time, 0.5) AS median_load_time
    FROM pages`);
  return {
    home_url: homeUrl,
    totals: totals as Totals,
    rules_checked: rules.map(({ id }) => id),
    statuses: await countBy('status_code', 'fetched'),
    not_fetched: await countBy('fetch_status', 'NOT fetched'),
    depths: await countBy('depth', 'fetched'),
    response_times: [0, ...RESPONSE_BOUNDS_MS].map((_, at) => times.find(({ range }) => range === at)?.urls ?? 0),
  };
}
