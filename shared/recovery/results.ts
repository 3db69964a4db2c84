/** Finds out whether a crawl's results are whole, from how each file ends. */

import { resultKey } from '../crawl/keys.ts';
import { type Crawl, STAGES, type Stage } from '../crawl/record.ts';
import { failedUrlsKey, surveyKey } from '../loop/record.ts';
import type { Blobs } from '../ports/blobs.ts';
import { isWhole, PARQUET_END, readJson, requireEnding } from '../ports/stored.ts';
import { TABLE_NAMES } from '../query/catalogue.ts';
import { readOverview } from '../report/overview.ts';
import { MARKDOWN_END, REPORT_FILES } from '../report/report.ts';

const ANALYSED = [...TABLE_NAMES.filter((name) => name !== 'issues'), 'responses', 'probes'];

const ENDINGS: Record<string, readonly string[]> = {
  parquet: [PARQUET_END],
  md: [MARKDOWN_END],
  html: ['</html>'],
  xml: ['</urlset>', '</sitemapindex>'],
  json: ['}'],
};

/** Throws for the first of these files that is missing or cut short. */
export async function requireResults(blobs: Blobs, crawl: Crawl, names: readonly string[]): Promise<void> {
  const sizes = await blobs.list(resultKey(crawl.id, ''));
  const check = (name: string): Promise<void> =>
    requireEnding(blobs, resultKey(crawl.id, name), sizes, ENDINGS[name.slice(name.lastIndexOf('.') + 1)] ?? ['']);
  await Promise.all(names.map(check));
}

export async function requireReport(blobs: Blobs, crawl: Crawl): Promise<void> {
  await requireResults(blobs, crawl, [...REPORT_FILES, ...(await readOverview(blobs, crawl.id)).sitemap_files]);
}

const CHECKS: Partial<Record<Stage, (blobs: Blobs, crawl: Crawl) => Promise<void>>> = {
  analyse: (blobs, crawl) =>
    requireResults(
      blobs,
      crawl,
      ANALYSED.map((name) => `${name}.parquet`),
    ),
  audit: (blobs, crawl) => requireResults(blobs, crawl, ['issues.parquet']),
  async report(blobs, crawl): Promise<void> {
    await requireReport(blobs, crawl);
    if (crawl.loopId !== undefined) for (const key of [surveyKey, failedUrlsKey]) await readJson(blobs, key(crawl.id));
  },
};

/** The first stage that the crawl is past, and whose files are not whole. */
export async function firstLostStage(blobs: Blobs, crawl: Crawl): Promise<Stage | undefined> {
  for (const stage of STAGES.slice(0, STAGES.indexOf(crawl.stage))) {
    const check = CHECKS[stage];
    if (check !== undefined && !(await isWhole(check(blobs, crawl)))) return stage;
  }
  return undefined;
}
