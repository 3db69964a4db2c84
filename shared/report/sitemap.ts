import { escapeUTF8 } from 'entities/escape';
import { resultKey } from '../crawl/keys.ts';
import type { Blobs } from '../ports/blobs.ts';
import type { Database } from '../query/database.ts';
import { literal } from '../query/sql.ts';
import { originOf } from '../url/resolve.ts';

/** https://www.sitemaps.org/protocol.html allows 50 MB. URLs are ASCII. */
const MAX_URLS = 50_000;
const MAX_LENGTH = 49_000_000;
const W3C_DATE = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d))?$/;

/** What it reads of `pages`. */
export const SITEMAP_FIELDS = 'url indexable parsed_html sitemaps_lastmod';

export function sitemapDocument(root: string, entries: readonly string[]): Buffer {
  const start = `<?xml version="1.0" encoding="UTF-8"?>\n<${root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n`;
  return Buffer.from(`${start}${entries.join('')}</${root}>\n`);
}

/**
 * Stores the sitemap that the site should have: the indexable pages on the home page's origin. Returns the files'
 * names. If there are several, `sitemap.xml` is their index.
 */
export async function writeSitemap(
  database: Database,
  blobs: Blobs,
  crawlId: number,
  homeUrl: string,
  maxUrls = MAX_URLS,
): Promise<string[]> {
  const root = `${originOf(homeUrl)}/`;
  const listed = `
    SELECT url, sitemaps_lastmod FROM pages
    WHERE indexable AND parsed_html AND starts_with(url, ${literal(root)}) AND NOT contains(url, '#')
      AND url NOT IN (SELECT url FROM issues WHERE rule IN ('soft_404', 'refresh_header')) ORDER BY url`;
  const parts: string[] = [];
  let [entries, length] = [[] as string[], 0];
  const store = async (name: string): Promise<void> => {
    await blobs.put(resultKey(crawlId, name), sitemapDocument('urlset', entries));
    parts.push(name);
    [entries, length] = [[], 0];
  };
  await database.eachChunk(listed, async (chunk) => {
    for (const [url, lastmod] of chunk.getRows() as [string, string | null][]) {
      if (entries.length === maxUrls || length > MAX_LENGTH) await store(`sitemap-${parts.length + 1}.xml`);
      const date = lastmod !== null && W3C_DATE.test(lastmod) ? `<lastmod>${lastmod}</lastmod>` : '';
      const entry = `<url><loc>${escapeUTF8(url)}</loc>${date}</url>\n`;
      entries.push(entry);
      length += entry.length;
    }
  });
  await store(parts.length === 0 ? 'sitemap.xml' : `sitemap-${parts.length + 1}.xml`);
  if (parts.length === 1) return parts;
  const index = parts.map((name) => `<sitemap><loc>${escapeUTF8(root + name)}</loc></sitemap>\n`);
  await blobs.put(resultKey(crawlId, 'sitemap.xml'), sitemapDocument('sitemapindex', index));
  return ['sitemap.xml', ...parts];
}
