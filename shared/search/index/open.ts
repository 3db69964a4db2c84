import { stat } from 'node:fs/promises';
import type { Crawl } from '../../crawl/record.ts';
import { messageOf } from '../../errors.ts';
import type { Blobs } from '../../ports/blobs.ts';
import { Damaged, mustGetFile } from '../../ports/stored.ts';
import { SearchIndex } from './reader.ts';
import { indexKey } from './state.ts';

/** Opens a crawl's index, unless it is damaged. A copy, if one is needed, is made in `folder`. */
export async function openIndex(blobs: Blobs, crawl: Crawl, folder: string): Promise<SearchIndex> {
  const key = indexKey(crawl.id);
  const path = await mustGetFile(blobs, key, folder);
  if (await isCutShort(path, crawl)) throw new Damaged(key);
  try {
    return new SearchIndex(path);
  } catch (error) {
    throw /not a database|malformed/.test(messageOf(error)) ? new Damaged(key) : error;
  }
}

export async function isCutShort(path: string, { index }: Crawl): Promise<boolean> {
  return ((await stat(path).catch(() => undefined))?.size ?? 0) < (index?.bytes ?? 0);
}
