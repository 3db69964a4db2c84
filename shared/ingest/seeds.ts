import { linesOf } from '../crawl/parts.ts';
import type { Crawl } from '../crawl/record.ts';
import type { Blobs } from '../ports/blobs.ts';
import type { Storage } from '../ports/ports.ts';
import { findPacked } from '../ports/stored.ts';
import type { UserFile } from '../uploads/record.ts';
import { filterQuery } from '../url/query-filter.ts';
import { urlOf } from './address.ts';
import { filesOf } from './chosen.ts';
import { seedsKey } from './stored.ts';

/** As the crawl would request them. Undefined if the file is being deleted. */
export async function seedsIn(
  blobs: Blobs,
  file: UserFile,
  { config }: Crawl,
  homeUrl: string,
): Promise<string[] | undefined> {
  const stored = await findPacked(blobs, seedsKey(file));
  const urls = stored && linesOf(stored).map((address) => urlOf(address, homeUrl));
  return config.filter_query_params ? urls?.map((url) => filterQuery(url, config)) : urls;
}

/** The URLs of a crawl's seed files, a file at a time. */
export async function* seededUrls({ table, blobs }: Storage, crawl: Crawl, homeUrl: string): AsyncIterable<string[]> {
  for (const file of (await filesOf(table, crawl)).files)
    if (file.kind === 'seed') yield (await seedsIn(blobs, file, crawl, homeUrl)) ?? [];
}
