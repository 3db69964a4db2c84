/** The URLs that have traffic. The planner asks for them once it has followed every link, and fetches those that it has not met. */
import { isInScope } from '../analysis/nodes.ts';
import { workFolder } from '../crawl/keys.ts';
import { joinLines, linesOf } from '../crawl/parts.ts';
import type { Crawl } from '../crawl/record.ts';
import type { Blobs } from '../ports/blobs.ts';
import { findPacked, unlessDamaged } from '../ports/stored.ts';
import type { Database } from '../query/database.ts';
import { identifier, readParquet } from '../query/sql.ts';
import { pack } from '../text/zstd.ts';
import { filterQuery } from '../url/query-filter.ts';
import type { Scope } from '../url/scope.ts';
import { trafficOf } from '../verdict/traffic.ts';
import { isFile, isUtility, isVariant } from '../verdict/url-kinds.ts';

export const MAX_VISITED_URLS = 100_000;

function keyOf(crawlId: number): string {
  return `${workFolder(crawlId)}visited.zst`;
}

/** Undefined if they are still to be gathered. */
export async function readVisited(blobs: Blobs, crawlId: number): Promise<string[] | undefined> {
  const stored = await findPacked(blobs, keyOf(crawlId)).catch(unlessDamaged);
  return stored && linesOf(stored);
}

export function storeVisited(blobs: Blobs, crawlId: number, urls: readonly string[]): Promise<void> {
  return blobs.put(keyOf(crawlId), pack(joinLines(urls)));
}

/**
 * From the merged file at `path`, the busiest first. A URL with parameters, or of a login or a basket, is left alone: a
 * request for it may do something, and no link needs to lead to it.
 */
export async function findVisited(database: Database, crawl: Crawl, scope: Scope, path: string): Promise<string[]> {
  const name = trafficOf(crawl)?.field.name;
  if (name === undefined || !crawl.outside?.fields.some((field) => field.name === name)) return [];
  // Only a server's log tells which of its URLs are pages, and it has many that are not.
  const isPage = name.startsWith('user_') ? `NOT ${isFile('url')}` : 'is_page';
  const rows = await database.jsonRows<{ url: string }>(`
    SELECT url FROM ${readParquet(path)}
    WHERE ${identifier(name)} > 0 AND (${isInScope(scope)}) AND ${isPage} AND NOT ${isUtility('url')} AND NOT ${isVariant('url')}
    ORDER BY ${identifier(name)} DESC, url LIMIT ${MAX_VISITED_URLS}`);
  return rows.map(({ url }) => (crawl.config.filter_query_params ? filterQuery(url, crawl.config) : url));
}
