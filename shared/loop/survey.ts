import { HAS_FAILED, IS_EMPTY_SHELL, SITEMAP_HAS_FAILED } from '../continuation/failures.ts';
import { readBodies } from '../crawl/bodies.ts';
import type { BodyLocation } from '../crawl/fetch-row.ts';
import type { Crawl } from '../crawl/record.ts';
import { retryAfterMs } from '../http/headers.ts';
import { detectTechnologies } from '../insight/technologies/detect.ts';
import type { Blobs } from '../ports/blobs.ts';
import type { Ports } from '../ports/ports.ts';
import { Database } from '../query/database.ts';
import { IS_FOUND, Results } from '../query/results.ts';
import { packJson } from '../text/zstd.ts';
import { failedUrl, failureKind, type Miss, type Survey } from './gaps.ts';
import { failedUrlsKey, surveyKey } from './record.ts';
import { type FailureKind, MAX_REPORTED_FAILURES } from './report.ts';

/** Of the topmost pages, and of the scripts. */
const FRAMEWORK_SAMPLE = 5;
const FRAMEWORK_CATEGORIES: readonly string[] = ['JavaScript framework', 'Web framework', 'Site generator'];
const OUTCOME = 'url, status_code, content_type, fetch_status, fetch_error, fetch_date';

/** Stores what a crawl has of its site and what it lacks, so that its loop can be judged without a database. */
export async function storeSurvey({ blobs, capacity }: Pick<Ports, 'blobs' | 'capacity'>, crawl: Crawl): Promise<void> {
  await using database = await Database.open(capacity);
  await openUrls(database, new Results(database, blobs, crawl), crawl);
  const [totals] = await database.rows<Pick<Survey, 'downloaded' | 'pages' | 'localized' | 'skipped'>>(`
    SELECT count(*) FILTER (state = 'downloaded') AS downloaded, count(*) FILTER (state = 'skipped') AS skipped,
      count(*) FILTER (state = 'downloaded' AND is_html) AS pages,
      count(*) FILTER (state = 'downloaded' AND (is_html OR (content_type = 'text/css' AND status_code < 300))) AS localized
    FROM urls`);
  const failures: Partial<Record<FailureKind, number>> = {};
  const groups = `SELECT status_code, fetch_status, count(*) AS count FROM urls WHERE state = 'failed' GROUP BY ALL ORDER BY ALL`;
  for (const group of await database.rows<Miss & { count: number }>(groups))
    failures[failureKind(group)] = (failures[failureKind(group)] ?? 0) + group.count;
  const misses = await database.jsonRows<Miss>(`
    SELECT url, status_code, fetch_status, fetch_error FROM urls WHERE state = 'failed' ORDER BY url LIMIT ${MAX_REPORTED_FAILURES}`);
  const survey: Survey = {
    ...(totals as NonNullable<typeof totals>),
    failures,
    wasThrottled: typeof crawl.throttle?.speed === 'number',
    retryAt: Math.max(crawl.throttle?.notBefore ?? 0, await latestRetry(database)),
    frameworks: await frameworksOf(database, blobs),
  };
  await blobs.put(failedUrlsKey(crawl.id), packJson(misses.map(failedUrl)));
  await blobs.put(surveyKey(crawl.id), Buffer.from(JSON.stringify(survey)));
}

/** Makes `urls`: each of the site's URLs once, and its state. */
async function openUrls(database: Database, results: Results, { endReason }: Crawl): Promise<void> {
  const endedEarly = endReason === 'user_requested' || endReason === 'stopped_progressing';
  const state = (hasFailed: string, isWhole: string): string => `
    CASE WHEN ${hasFailed} OR (${endedEarly} AND fetch_status = 'terminated') THEN 'failed'
      WHEN fetch_status = 'success' AND (${isWhole}) THEN 'downloaded' ELSE 'skipped' END AS state`;
  const isWhole = 'NOT body_truncated OR status_code >= 300';
  await database.run(`
    CREATE VIEW responses AS FROM ${await results.source('responses')};
    CREATE TABLE urls AS SELECT DISTINCT ON (url) * FROM (
      SELECT ${OUTCOME}, ${state(`${HAS_FAILED} OR ${IS_EMPTY_SHELL}`, `${isWhole} OR parsed_html`)}, parsed_html AS is_html, depth
      FROM ${await results.source('pages')} WHERE ${IS_FOUND}
      UNION ALL BY NAME SELECT ${OUTCOME}, ${state(HAS_FAILED, isWhole)} FROM ${await results.source('resources')} WHERE intern
      UNION ALL BY NAME SELECT ${OUTCOME}, 'failed' AS state FROM ${await results.source('sitemaps')} WHERE ${SITEMAP_HAS_FAILED}
    ) ORDER BY url, fetch_date NULLS LAST, is_html NULLS LAST`);
}

async function latestRetry(database: Database): Promise<number> {
  const refusals = await database.rows<{ headers: string; fetched_at: number }>(`
    SELECT headers, epoch_ms(fetch_date) AS fetched_at FROM urls JOIN responses USING (url, status_code)
    WHERE status_code IN (429, 503) AND contains(headers, '"retry-after"') ORDER BY fetched_at DESC LIMIT 10000`);
  return Math.max(
    0,
    ...refusals.map(({ headers, fetched_at }) => fetched_at + (retryAfterMs(JSON.parse(headers), fetched_at) ?? 0)),
  );
}

async function frameworksOf(database: Database, blobs: Blobs): Promise<string[]> {
  const sample = (where: string): string => `(FROM urls WHERE ${where} ORDER BY depth, url LIMIT ${FRAMEWORK_SAMPLE})`;
  const rows = await database.rows<BodyLocation & { url: string; headers: string | null }>(`
    FROM responses WHERE body_key IS NOT NULL AND status_code < 300
      AND url IN (SELECT url FROM (${sample('is_html')} UNION ALL ${sample(`ends_with(content_type, 'script')`)}))`);
  const found = [...(await readBodies(blobs, rows))].flatMap(([row, body]) => {
    const { url, headers } = row as (typeof rows)[number];
    return detectTechnologies({ url, headers: JSON.parse(headers ?? '{}'), body });
  });
  const frameworks = found.filter(({ categories }) => categories.some((one) => FRAMEWORK_CATEGORIES.includes(one)));
  return [...new Set(frameworks.map(({ name }) => name))].sort();
}
