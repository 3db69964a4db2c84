import { SKIP_REASONS } from '../crawl/fetch-status.ts';
import type { Crawl } from '../crawl/record.ts';
import { looksLikeResource, type Screened } from '../crawl/screening.ts';
import type { Blobs } from '../ports/blobs.ts';
import type { QueryEngine } from '../query/engine.ts';
import { readOverview } from '../report/overview.ts';
import { type Scope, scopeOf } from '../url/scope.ts';

async function urlsOf(
  engine: QueryEngine,
  crawl: Crawl,
  table: 'pages' | 'resources',
  where: string,
  ...values: string[]
): Promise<string[]> {
  const { database, from } = await engine.openStored(crawl, table);
  return (await database.rows<{ url: string }>(`SELECT url FROM ${from} WHERE ${where}`, values)).map(({ url }) => url);
}

/** A finished crawl's scope and its `url_list`, which only its results still tell. */
export async function siteOf(
  blobs: Blobs,
  engine: QueryEngine,
  crawl: Crawl,
): Promise<{ scope: Scope; list: string[] }> {
  const { alternate_start_urls, crawl_subdomains } = crawl.config;
  const list = crawl.listedUrls === 0 ? [] : await urlsOf(engine, crawl, 'pages', 'depth = 1');
  const starts = list.length > 0 ? list : [(await readOverview(blobs, crawl.id)).home_url, ...alternate_start_urls];
  return { scope: scopeOf(starts, crawl_subdomains), list };
}

/** A crawl that reached `max_url` has no room for a page that it has not requested. */
export async function withinLimit(engine: QueryEngine, crawl: Crawl, screened: Screened): Promise<Screened> {
  if (crawl.endReason !== 'max_url_reached') return screened;
  const { accepted, refused } = screened;
  const where = 'fetch_date IS NOT NULL AND url IN (SELECT unnest(string_split($1, chr(10))))';
  const requested = new Set([
    ...(await urlsOf(engine, crawl, 'pages', where, accepted.join('\n'))),
    ...(await urlsOf(engine, crawl, 'resources', where, accepted.join('\n'))),
  ]);
  const hasRoom = (url: string): boolean => requested.has(url) || looksLikeResource(url);
  const over = accepted.filter((url) => !hasRoom(url)).map((url) => ({ url, reason: SKIP_REASONS.max_url }));
  return { accepted: accepted.filter(hasRoom), refused: [...refused, ...over] };
}
