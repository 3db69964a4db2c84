import type { Table } from '../ports/table.ts';
import { addCounts, settledUrls } from './counts.ts';
import { type Crawl, isResumable } from './record.ts';
import { addAtDepth, followsLinks, type Tally } from './tally.ts';
import { readBoard } from './wave-board.ts';

/** The planner's last figures, plus what the fetchers have reported since. */
export async function readProgress(table: Table, { id, wave, tally }: Crawl): Promise<Tally> {
  const { counts, samples } = await readBoard(table, { crawlId: id, wave });
  return {
    ...tally,
    counts: addCounts(tally.counts, counts),
    byDepth:
      followsLinks(tally.phase) && tally.queued > 0 ? addAtDepth(tally.byDepth, tally.depth, counts) : tally.byDepth,
    samples: { ...tally.samples, ...samples },
    queued: Math.max(0, tally.queued - settledUrls(counts)),
  };
}

/** A crawl's figures, whether or not it has ended. */
export async function tallyOf(table: Table, crawl: Crawl): Promise<Tally> {
  return isResumable(crawl) ? readProgress(table, crawl) : crawl.tally;
}
