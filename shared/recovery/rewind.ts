import { fetchedPages } from '../crawl/counts.ts';
import { workFolder } from '../crawl/keys.ts';
import { voidParts } from '../crawl/parts.ts';
import { ACTIVE_STATUSES, type Crawl, updateCrawl } from '../crawl/record.ts';
import { pendingRewind } from '../crawl/rewinds.ts';
import { countBatches } from '../crawl/wave-board.ts';
import { sealWave } from '../plan/harvest.ts';
import type { Storage } from '../ports/ports.ts';
import { findSoundPoint, type SoundPoint } from './work.ts';

/**
 * Takes a crawl back to where its files are whole, if any are not. It also leaves behind the files of waves that the Table
 * has forgotten, since those were planned from fetches that may not be repeated alike.
 */
export async function rewindIfNeeded(storage: Storage, crawl: Crawl): Promise<SoundPoint & { isNeeded: boolean }> {
  const { table } = storage;
  const pending = pendingRewind(crawl);
  if (pending !== undefined) await voidParts(table, crawl.id, pending);
  const lastWritten = crawl.stage === 'fetch' ? await lastWrittenWave(storage, crawl.id) : 0;
  const isSound = ({ kept, cuts }: SoundPoint): boolean =>
    kept === (pending?.kept ?? crawl.wave) && Object.keys(cuts).length === 0;
  const seen = await findSoundPoint(storage, crawl);
  if (isSound(seen) && lastWritten <= crawl.wave) return { ...seen, isNeeded: false };

  // Once no fetcher can add to it, what is found stays so.
  await sealWave(table, crawl.id, crawl.wave, await countBatches(table, { crawlId: crawl.id, wave: crawl.wave }));
  const point = await findSoundPoint(storage, crawl);
  const { kept, cuts, tally } = point;
  // A planner that is still at work would write the wave after the crawl's.
  const until = Math.max(crawl.wave + 2, lastWritten);
  const pages = Math.max(0, fetchedPages(crawl.tally.counts) - fetchedPages(tally.counts));
  const rewinds = [...(crawl.rewinds ?? []), { kept, cuts, until, pages }];
  await updateCrawl(
    table,
    crawl.id,
    { rewinds, wave: until, tally, stage: 'fetch', endReason: null },
    { wave: [crawl.wave], generation: [crawl.generation], status: ACTIVE_STATUSES },
  );
  return { ...point, isNeeded: true };
}

async function lastWrittenWave({ blobs }: Storage, crawlId: number): Promise<number> {
  const folder = `${workFolder(crawlId)}waves/`;
  const numbers = (await blobs.list(folder)).keys().map((key) => Number.parseInt(key.slice(folder.length), 10));
  return numbers.reduce((most, number) => Math.max(most, number || 0), 0);
}
