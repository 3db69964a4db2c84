import { randomUUID } from 'node:crypto';
import { addCounts, type Counts } from '../crawl/counts.ts';
import { commitPart, type Part, partsOfWave, readCookies, UNTOUCHED } from '../crawl/parts.ts';
import type { Task, Wave } from '../crawl/wave.ts';
import type { SavedCookie } from '../http/cookies.ts';
import type { Storage } from '../ports/ports.ts';
import type { Table } from '../ports/table.ts';

/** What a finished wave leaves to the next. */
export interface Harvest {
  readonly counts: Counts;
  readonly cookies: readonly SavedCookie[];
  readonly backlog: readonly Task[];
}

export function openBatches({ batches }: Pick<Wave, 'batches'>, parts: readonly Part[]): number[] {
  return [...batches.keys()].filter((batch) => !parts.some((part) => part.batch === batch && part.final));
}

/** Ends every open batch by committing its last part for it. A fetcher that turns up later finds that part taken. */
export async function sealWave(table: Table, crawlId: number, wave: number, batchCount: number): Promise<Part[]> {
  for (;;) {
    const parts = await partsOfWave(table, crawlId, wave);
    const batches = openBatches({ batches: Array(batchCount).fill([]) }, parts);
    if (batches.length === 0) return parts;
    for (const batch of batches) {
      const last = parts.findLast((part) => part.batch === batch);
      const { next, open, counts } = last ?? UNTOUCHED;
      const place = { wave, batch, number: (last?.number ?? -1) + 1, name: randomUUID() };
      await commitPart(table, crawlId, { ...place, next, open, counts, suspect: null, files: [], final: true });
    }
  }
}

export async function harvestWave(
  { blobs }: Storage,
  crawlId: number,
  wave: Wave,
  parts: readonly Part[],
): Promise<Harvest> {
  const kept = parts.filter(({ isVoid }) => !isVoid);
  const ends = wave.batches.map((_, batch) => kept.findLast((part) => part.batch === batch) ?? UNTOUCHED);
  const handedBack = ends.flatMap(({ next, open }, batch) => {
    const attempts = new Map(open);
    return (wave.batches[batch] ?? []).flatMap((task, index) =>
      index >= next || attempts.has(index) ? { ...task, attempts: attempts.get(index) ?? task.attempts } : [],
    );
  });
  return {
    counts: addCounts(wave.counts, ...ends.map(({ counts }) => counts)),
    cookies: await readCookies(blobs, crawlId, wave, parts),
    backlog: [...handedBack, ...wave.frontier.backlog].sort((one, other) => one.id - other.id),
  };
}
