import type { Rule } from '../audit/rule.ts';
import { rulesFor } from '../audit/rule-book.ts';
import type { FetchStatus } from '../crawl/fetch-status.ts';
import { resultKey } from '../crawl/keys.ts';
import type { Crawl } from '../crawl/record.ts';
import { endingOf, readWave } from '../crawl/wave.ts';
import { type Ports, sizedFor } from '../ports/ports.ts';
import { Database } from '../query/database.ts';
import { Results } from '../query/results.ts';
import { COVERAGE_FIELDS } from '../verdict/coverage.ts';
import { HARM_FIELDS } from '../verdict/harms.ts';
import { findIntent, intentFields } from '../verdict/intent.ts';
import { FIX_FIELDS, type Fix, groupFixes } from './fixes.ts';
import { type Judgement, measureOverview, OVERVIEW_FIELDS, type Overview, overviewKey } from './overview.ts';
import { judgeSite, tallyFindings } from './problems.ts';
import { SITEMAP_FIELDS, writeSitemap } from './sitemap.ts';

const MAX_SITEMAPS = 20;

export const REPORT_FILES = ['report.html', 'report.md'] as const;
/** The last words of report.md, by which a whole one is known. */
export const MARKDOWN_END = 'The `issues` table has every finding.';

export interface SitemapLine {
  readonly url: string;
  readonly status_code: number | null;
  readonly fetch_status: FetchStatus;
  readonly fetch_error: string | null;
  readonly format: string | null;
  readonly entries: number | null;
  readonly foreign_entries: number | null;
}

export interface Report {
  readonly crawl: Crawl;
  readonly overview: Overview;
  /** Those that were run. */
  readonly rules: readonly Rule[];
  readonly fixes: readonly Fix[];
  readonly sitemaps: readonly SitemapLine[];
}

export type Renderers = Record<(typeof REPORT_FILES)[number], (report: Report) => string | Promise<string>>;

const SITEMAPS_QUERY = `
  SELECT url, status_code, fetch_status, fetch_error, format, entries, foreign_entries FROM sitemaps
  WHERE redirect_location IS NULL ORDER BY coalesce(entries, 0) > 0, url LIMIT ${MAX_SITEMAPS}`;

/** Stores the crawl's overview, its corrected sitemap, and its report as each of `renderers` draws it. */
export async function writeReport(
  ports: Pick<Ports, 'blobs' | 'capacity'>,
  crawl: Crawl,
  renderers: Renderers,
): Promise<Overview> {
  const { blobs } = ports;
  const ending = crawl.ending ?? endingOf((await readWave(blobs, crawl.id, crawl.wave)).frontier);
  const rules = rulesFor(crawl.config, { ...crawl, ...ending });
  await using database = await Database.open(sizedFor(ports.capacity, ending.requests));
  const results = new Results(database, blobs, crawl);
  const readers = [OVERVIEW_FIELDS, FIX_FIELDS, SITEMAP_FIELDS, HARM_FIELDS, COVERAGE_FIELDS, intentFields(crawl)];
  await results.load('pages', readers.join());
  await results.open(['links', 'resources', 'issues', 'sitemaps']);
  const judge = async (): Promise<[Judgement, Fix[]]> => {
    const [tallies] = await Promise.all([tallyFindings(database), findIntent(database, crawl, ending.homeUrl)]);
    const fixes = await groupFixes(
      database,
      rules.filter(({ id }) => tallies.some(({ rule }) => rule === id)),
    );
    return [await judgeSite(database, crawl, rules, tallies, fixes), fixes];
  };
  const measure = async (): Promise<Omit<Overview, keyof Judgement>> => ({
    ...(await measureOverview(database, ending.homeUrl, rules)),
    sitemap_files: await writeSitemap(database, blobs, crawl.id, ending.homeUrl),
  });
  const [[judgement, fixes], measures, sitemaps] = await Promise.all([
    judge(),
    measure(),
    database.rows<SitemapLine>(SITEMAPS_QUERY),
  ]);
  const overview = { ...judgement, ...measures };

  await blobs.put(overviewKey(crawl.id), Buffer.from(JSON.stringify(overview)));
  for (const name of REPORT_FILES)
    await blobs.put(
      resultKey(crawl.id, name),
      Buffer.from(await renderers[name]({ crawl, overview, rules, fixes, sitemaps })),
    );
  return overview;
}
