import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { indexKey } from '../shared/search/index/state.ts';
import { GOSSAMER, time } from './measure.ts';

/** Has `gossamer search` index the crawl in `folder`, unless that is done, and says what it took. */
export async function timeIndexing(folder: string): Promise<void> {
  const path = join(folder, '.gossamer/blobs', indexKey(1));
  if (existsSync(path)) return;
  const { seconds, peakMb } = await time([process.execPath, GOSSAMER, 'search', 'anything'], folder);
  const megabytes = Math.round((await stat(path)).size / 1e6);
  console.log(`        the index is built in ${seconds} s and ${peakMb} MB, and takes ${megabytes} MB`);
}
