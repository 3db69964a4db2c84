import { describeSkip } from '../crawl/fetch-status.ts';
import type { Crawl } from '../crawl/record.ts';
import { discoversPages } from '../crawl/url-list.ts';
import type { Frontier } from '../crawl/wave.ts';
import { outsideKey } from '../outside/gather.ts';
import type { Blobs } from '../ports/blobs.ts';
import { getParquet } from '../ports/stored.ts';
import type { Database } from '../query/database.ts';
import { URL_FIELDS } from '../query/fields/pages.ts';
import { literal, readParquet } from '../query/sql.ts';
import { isInScope } from './nodes.ts';

/** Makes the view `outside`, if the crawl has any. */
export async function openOutside(database: Database, blobs: Blobs, { id, outside }: Crawl): Promise<void> {
  if (!outside?.joined) return;
  await database.run(
    `CREATE VIEW outside AS FROM ${readParquet(await getParquet(blobs, outsideKey(id), database.folder))}`,
  );
}

/**
 * The last query of pages, with those that only outside data names. They are no part of the link graph, so they change no
 * other page's figures. A crawl that was cut short cannot tell that nothing links to a page, and gets none.
 */
export function withUnlinked(query: string, crawl: Crawl, { scope }: Frontier): string {
  if (!crawl.outside?.joined || crawl.endReason !== 'ok' || !discoversPages(crawl)) return query;
  return `(${query}) UNION ALL BY NAME (
    SELECT * EXCLUDE (is_page), 'not_linked' AS fetch_status, ${literal(describeSkip('not_linked'))} AS fetch_error,
      false AS linked, false AS indexable, false AS parsed_html, 0 AS follow_inlinks, 0 AS nofollow_inlinks,
      []::VARCHAR[] AS sitemaps_file_origin, ${URL_FIELDS.map(({ name, sql }) => `${sql} AS ${name}`)}
    FROM (FROM outside WHERE is_page AND (${isInScope(scope)}) AND url NOT IN (SELECT url FROM nodes)) ORDER BY url)`;
}
