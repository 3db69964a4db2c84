import { readBodies } from '../../crawl/bodies.ts';
import type { BodyLocation } from '../../crawl/fetch-row.ts';
import type { Crawl } from '../../crawl/record.ts';
import type { Blobs } from '../../ports/blobs.ts';
import type { QueryEngine } from '../../query/engine.ts';

/** So that an index is built within one job, and fetched within one request. */
export const MAX_ANSWERS = 250_000;
export const MAX_BODY_BYTES = 4 * 1024 ** 3;
const BYTES_AT_ONCE = 32 * 1024 * 1024;
const ROWS_AT_ONCE = 10_000;

/** What a page or a resource answered. Its body is the rendered one, if it has that. */
export interface Answer {
  readonly url: string;
  readonly status_code: number;
  readonly content_type: string | null;
  readonly size_bytes: number;
  readonly load_time: number | null;
  readonly fetched_at: number;
  readonly headers: string | null;
  readonly body: BodyLocation | null;
  /** Set for a page that was parsed. */
  readonly encoding: string | null;
  readonly language: string | null;
  /** Whether a search engine could find it, and may show it. */
  readonly is_public: boolean;
  /** Nothing but frames lead to it. */
  readonly is_framed: boolean;
  readonly is_home: boolean;
}

const COMMON = 'url, status_code, content_type, size_bytes, load_time, epoch_ms(fetch_date) AS fetched_at';
/** Bodies of other types are not read. */
const MAY_BE_TEXT = `regexp_matches(coalesce(content_type, 'text/'), '^text/|[/+](xml|json)$|script$')`;

/** Makes the table `answers`, in the order of the crawl. Returns whether there were too many for it. */
export async function listAnswers(engine: QueryEngine, crawl: Crawl): Promise<{ isPartial: boolean }> {
  const { database, from: pages } = await engine.openStored(crawl, 'pages');
  const from = async (table: 'resources' | 'responses' | 'links'): Promise<string> =>
    (await engine.openStored(crawl, table)).from;
  const responses = await from('responses');
  // Analytics know of pages that were meant for those who have their address.
  const isHidden = crawl.outside?.joined ? '(depth IS NULL AND len(sitemaps_file_origin) = 0)' : 'false';
  const location = (table: string): string =>
    `if(${table}.body_key IS NULL, NULL, {${['body_key', 'frame_offset', 'frame_length', 'body_offset', 'body_length'].map((name) => `${name}: ${table}.${name}`)}})`;
  await database.run(`
    CREATE TABLE known AS
    WITH own AS (
      SELECT ${COMMON}, encoding, language, fetch_order, meta_robots_index AND NOT ${isHidden} AS is_open,
        depth > 1 AND follow_inlinks + nofollow_inlinks = 0 AS is_unlinked, status_code < 300 AND depth = 1 AS is_start
      FROM ${pages} WHERE status_code IS NOT NULL
    ), others AS (SELECT ${COMMON} FROM ${await from('resources')} WHERE intern AND status_code IS NOT NULL AND url NOT IN (SELECT url FROM own))
    FROM (FROM own UNION ALL BY NAME FROM others) ORDER BY fetch_order NULLS LAST, url LIMIT ${MAX_ANSWERS + 1};
    CREATE TABLE answers AS
    SELECT known.* EXCLUDE (encoding), if(rendered.body_key IS NULL, encoding, 'utf-8') AS encoding, raw.headers, is_open IS TRUE AS is_public,
      coalesce(${location('rendered')}, ${location('raw')}) AS body,
      row_number() OVER crawl - 1 AS row, sum(if(${MAY_BE_TEXT}, coalesce(rendered.body_length, raw.body_length, 0), 0)) OVER crawl AS bytes_so_far,
      coalesce(is_start AND count(*) FILTER (is_start) OVER crawl = 1, false) AS is_home,
      coalesce(is_unlinked AND url IN (SELECT target FROM ${await from('links')} WHERE type = 'frame'), false) AS is_framed
    FROM known JOIN (FROM ${responses} WHERE kind IN ('page', 'resource')) raw USING (url)
    LEFT JOIN (FROM ${responses} WHERE kind = 'rendered') rendered USING (url)
    WINDOW crawl AS (ORDER BY fetch_order NULLS LAST, url) ORDER BY row`);
  const beyond = `answers WHERE row >= ${MAX_ANSWERS} OR bytes_so_far > ${MAX_BODY_BYTES}`;
  const isPartial = (await database.number(`SELECT count(*) FROM ${beyond}`)) > 0;
  await database.run(`DELETE FROM ${beyond}`);
  return { isPartial };
}

/** Those of the table `answers`, each with its body if that may be text. */
export async function* readAnswers(
  engine: QueryEngine,
  blobs: Blobs,
  crawl: Crawl,
): AsyncGenerator<[Answer, Buffer | undefined]> {
  const { database } = await engine.openStored(crawl, 'pages');
  const slices = await database.rows<{ first: number; last: number }>(
    `SELECT min(row) AS first, max(row) AS last FROM answers GROUP BY bytes_so_far // ${BYTES_AT_ONCE}, row // ${ROWS_AT_ONCE} ORDER BY first`,
  );
  for (const { first, last } of slices) {
    const answers = await database.jsonRows<Answer & { may_be_text: boolean }>(
      `SELECT *, ${MAY_BE_TEXT} AS may_be_text FROM answers WHERE row BETWEEN ${first} AND ${last} ORDER BY row`,
    );
    const bodies = await readBodies(
      blobs,
      answers.flatMap(({ body, may_be_text }) => (may_be_text && body) || []),
    );
    for (const answer of answers) yield [answer, answer.body === null ? undefined : bodies.get(answer.body)];
  }
}
