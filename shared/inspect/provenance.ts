/** What is known of a URL of a finished crawl outside its row. Each function answers for many URLs at once, in order. */
import type { Crawl } from '../crawl/record.ts';
import { parseRobots, tokenFor } from '../crawl/robots.ts';
import { typesWithRole } from '../extract/link-types.ts';
import { robotsOfOrigin } from '../extras/robots.ts';
import { headerLinks } from '../http/headers.ts';
import type { Blobs } from '../ports/blobs.ts';
import { textsIn } from '../query/batches.ts';
import { Parameters } from '../query/compile.ts';
import type { Database } from '../query/database.ts';
import type { QueryEngine } from '../query/engine.ts';
import { QUERY_SECONDS } from '../query/search.ts';
import { literals } from '../query/sql.ts';
import { originOf, resolveUrl } from '../url/resolve.ts';

/** `sqlOf` is given the list of URLs, and selects `url` and `value`. */
async function lookUp(
  database: Database,
  urls: readonly string[],
  sqlOf: (list: string) => string,
): Promise<(string | null)[]> {
  const parameters = new Parameters();
  const sql = sqlOf(textsIn(urls, parameters));
  const rows = await database.rowsWithin<{ url: string; value: string | null }>(QUERY_SECONDS, sql, parameters.values);
  const values = new Map(rows.map(({ url, value }) => [url, value]));
  return urls.map((url) => values.get(url) ?? null);
}

/** The page nearest to the start that leads to each URL. A page further from the start than the URL does not count. */
export async function referrersOf(
  engine: QueryEngine,
  crawl: Crawl,
  urls: readonly string[],
): Promise<(string | null)[]> {
  const { database, from: pages } = await engine.openTable(crawl, 'pages');
  const { from: links } = await engine.openTable(crawl, 'links');
  return lookUp(
    database,
    urls,
    (list) => `SELECT target AS url, first(origin ORDER BY source.depth NULLS LAST, origin) AS value
      FROM ${links} link JOIN ${pages} source ON source.url = origin JOIN ${pages} page ON page.url = target
      WHERE target IN ${list} AND origin <> target AND link.type IN ${literals(typesWithRole('page', 'hop'))}
        AND (page.depth IS NULL OR source.depth < page.depth
          OR source.depth = page.depth AND link.type IN ${literals(typesWithRole('hop'))})
      GROUP BY target`,
  );
}

/** The canonical URLs in each one's Link header. */
export async function headerCanonicalsOf(
  engine: QueryEngine,
  crawl: Crawl,
  urls: readonly string[],
): Promise<string[][]> {
  const { database, from } = await engine.openStored(crawl, 'responses');
  const headers = await lookUp(
    database,
    urls,
    (list) => `SELECT url, headers::VARCHAR AS value FROM ${from} WHERE kind = 'page' AND url IN ${list}`,
  );
  return urls.map((url, at) =>
    headerLinks(JSON.parse(headers[at] ?? '{}'))
      .filter(({ params }) => /(?:^|\s)canonical(?:\s|$)/i.test(params.get('rel') ?? ''))
      .flatMap(({ href }) => resolveUrl(href, url) ?? []),
  );
}

/** The line of robots.txt that allows or disallows each URL, if one does. */
export async function robotsLinesOf(blobs: Blobs, crawl: Crawl, urls: readonly string[]): Promise<(string | null)[]> {
  const lines = new Map<string, string | null>();
  for (const [origin, own] of Map.groupBy(urls, originOf)) {
    const rules = parseRobots(
      origin,
      (await robotsOfOrigin(blobs, crawl, origin)) ?? '',
      tokenFor(crawl.config, origin),
    );
    for (const url of own) lines.set(url, rules.lineFor(url));
  }
  return urls.map((url) => lines.get(url) ?? null);
}
