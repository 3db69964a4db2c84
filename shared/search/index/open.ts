import { stat } from 'node:fs/promises';
import type { Crawl } from '../../crawl/record.ts';
import { messageOf } from '../../errors.ts';
import type { Blobs } from '../../ports/blobs.ts';
import { Damaged, mustGetFile } from '../../ports/stored.ts';
import { SearchIndex } from './reader.ts';
import { indexKey } from './state.ts';

/** Opens a crawl's index, unless it is damaged. A copy, if one is needed, is made in `folder`. */
export async function openIndex(blobs: Blobs, { id, index }: Crawl, folder: string): Promise<SearchIndex> {
  const key = indexKey(id);
  const path = await mustGetFile(blobs, key, folder);
  if ((await stat(path)).size < (index?.bytes ?? 0)) throw new Damaged(key);
  try {
    return new SearchIndex(path);
  } catch (error) {
    throw /not a database|malformed/.test(messageOf(error)) ? new Damaged(key) : error;
  }
}
