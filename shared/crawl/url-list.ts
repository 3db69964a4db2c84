import type { Blobs } from '../ports/blobs.ts';
import { findPacked, isWhole, readPacked } from '../ports/stored.ts';
import { pack } from '../text/zstd.ts';
import { workFolder } from './keys.ts';
import { joinLines, linesOf } from './parts.ts';
import type { Crawl } from './record.ts';
import { standingWaves } from './rewinds.ts';
import { waveKey } from './wave.ts';

function keyOf(crawlId: number): string {
  return `${workFolder(crawlId)}url-list.zst`;
}

/** A crawl's `url_list` is too large for its record. */
export function storeUrlList(blobs: Blobs, crawlId: number, urls: readonly string[]): Promise<void> {
  return blobs.put(keyOf(crawlId), pack(joinLines(urls)));
}

/** The URLs at depth 1. */
export async function startUrlsOf(blobs: Blobs, { id, listedUrls, config }: Crawl): Promise<string[]> {
  return listedUrls > 0
    ? linesOf(await readPacked(blobs, keyOf(id)))
    : [config.start_url, ...config.alternate_start_urls];
}

/** The first wave's round and the URLs that it skipped are the same list. Before there is one, a damaged list is lost. */
export async function restoreUrlList(blobs: Blobs, crawl: Crawl): Promise<void> {
  const [first] = standingWaves(crawl);
  if (first === undefined || (await isWhole(startUrlsOf(blobs, crawl)))) return;
  const read = async (content: 'round' | 'skipped'): Promise<string[]> =>
    linesOf((await findPacked(blobs, waveKey(crawl.id, first, content))) ?? Buffer.alloc(0));
  const skipped = (await read('skipped')).map((line): string => JSON.parse(line).url);
  await storeUrlList(blobs, crawl.id, [...(await read('round')), ...skipped]);
}

/** False for a crawl of only a list, or only sitemaps. */
export function discoversPages({ listedUrls, config }: Crawl): boolean {
  return listedUrls === 0 && !config.sitemap_only;
}
