import type { Database } from '../query/database.ts';
import { VITALS_FIELDS } from '../query/fields/rendering.ts';
import { type Results, ROW_NUMBER } from '../query/results.ts';
import { HAS_FAILED, IS_EMPTY_SHELL, SITEMAP_HAS_FAILED } from './failures.ts';

const TABLES = [
  'pages',
  'resources',
  'external_links',
  'sitemaps',
  'probes',
  'responses',
  'console_messages',
  'requests',
] as const;

const OUTCOME = `url, fetch_status, fetch_error, epoch_ms(fetch_date) AS fetched_at, status_code, first_byte_time, load_time,
  size_bytes, transfer_bytes, body_truncated`;
const VITALS = VITALS_FIELDS.map(({ name }) => name);
const LOCATION = `if(body_key IS NULL, NULL, struct_pack(body_key, frame_offset, frame_length, body_offset, body_length))`;

/** Makes the view `requested`: each request of a finished crawl, and whether it failed. */
export async function openRequested(database: Database, results: Results): Promise<void> {
  for (const table of TABLES)
    await database.run(`CREATE VIEW ${table} AS SELECT *, ${ROW_NUMBER} AS place FROM ${await results.source(table)}`);
  await database.run(`
    CREATE VIEW requested AS
    SELECT 'page' AS kind, ${OUTCOME}, ${HAS_FAILED} AS has_failed, certificate_expires_at, needs_cookies, parsed_html, rendered,
      render_error, render_time, render_lcp, render_cls, num_console_errors, script_redirect_url, screenshot,
      render_error IS NOT NULL OR ${IS_EMPTY_SHELL} AS is_blank
    FROM pages WHERE fetch_date IS NOT NULL
    UNION ALL BY NAME SELECT 'resource' AS kind, ${OUTCOME}, ${HAS_FAILED} AS has_failed
    FROM resources ANTI JOIN (FROM pages WHERE fetch_date IS NOT NULL) USING (url) WHERE fetch_date IS NOT NULL
    UNION ALL BY NAME SELECT 'external' AS kind, ${OUTCOME}, false AS has_failed
    FROM external_links WHERE fetch_date IS NOT NULL OR fetch_status = 'robots_txt'
    UNION ALL BY NAME SELECT 'sitemap' AS kind, ${OUTCOME}, ${SITEMAP_HAS_FAILED} AS has_failed
    FROM sitemaps WHERE fetch_date IS NOT NULL`);
}

/** The lines of the kept answers, in order. It reads the table `named`, of the URLs that are to be asked for again. */
export function keptQuery(retriesFailures: boolean): string {
  const logOf = (table: string, columns: string): string =>
    `(SELECT url, list(struct_pack(${columns}) ORDER BY place) AS ${table} FROM ${table} GROUP BY url)`;
  const line = (prefix: string, kept: string): string =>
    `${prefix} || ' ' || url AS key, key || chr(9) || json_merge_patch('{}', to_json(${kept})) AS line`;
  const rendering = `{
    ms: render_time, html: html, redirect: script_redirect_url, error: render_error, screenshot: screenshot,
    paints: struct_pack(render_lcp, render_cls), errorCount: coalesce(num_console_errors, 0),
    messages: coalesce(console_messages, []), requests: coalesce(requests, [])}`;
  const answer = `{
    row: struct_pack(fetch_status, fetch_error, fetched_at, status_code, headers, first_byte_time, load_time, size_bytes,
      transfer_bytes, body_truncated, certificate_expires_at, needs_cookies),
    body: body, isHtml: parsed_html,
    rendering: if(rendered IS NULL OR (${retriesFailures} AND is_blank), NULL, ${rendering})}`;
  const probe = `{row: struct_pack(fetch_status := if(status_code IS NULL, 'connection', 'success'), status_code,
    redirect_location, content_hash)}`;
  return `
    SELECT line FROM (
      SELECT url, ${line(`if(kind = 'resource', 'page', kind)`, answer)}
      FROM requested
      LEFT JOIN (SELECT url, kind, headers, ${LOCATION} AS body FROM responses) USING (url, kind)
      LEFT JOIN (SELECT url, ${LOCATION} AS html FROM responses WHERE kind = 'rendered') USING (url)
      LEFT JOIN ${logOf('console_messages', 'level, text, source')} USING (url)
      LEFT JOIN ${logOf('requests', 'request_url, method, type, status_code, transfer_bytes, load_time, from_cache, error')} USING (url)
      WHERE NOT (${retriesFailures} AND has_failed)
      UNION ALL SELECT url, ${line(`'probe'`, probe)} FROM probes
      UNION ALL SELECT url, ${line(`'vitals'`, `{row: struct_pack(fetch_status := 'success', ${VITALS})}`)}
      FROM pages WHERE cwv_performance_score IS NOT NULL OR cwv_error IS NOT NULL
    ) ANTI JOIN named USING (url) ORDER BY key`;
}

/** A failure that is not tried again lasts only as long as something leads to it. */
export function keptUrlsQuery(kind: 'page' | 'resource', retriesFailures: boolean): string {
  return `SELECT url FROM requested WHERE kind = '${kind}' AND (${retriesFailures} OR NOT has_failed OR url IN (FROM named))`;
}
