import type { Crawl } from './record.ts';

/**
 * A crawl goes back to the last wave whose files are whole, and plans on from there. Wave numbers only ever rise, so whatever
 * is still at work on a wave that was given up cannot touch the ones that replace it.
 */
export interface Rewind {
  /** The wave that it goes back to, or 0 for the very start. */
  readonly kept: number;
  /** For each batch of that wave that is not kept whole, the number of its first part that is given up. */
  readonly cuts: Readonly<Record<number, number>>;
  /** The waves after `kept` count for nothing, up to this one. It has no manifest, and is the crawl's until the next is planned. */
  readonly until: number;
  /** How many fetched pages were given up. */
  readonly pages?: number;
}

/** The one that the crawl has yet to plan on from. */
export function pendingRewind({ rewinds, wave }: Crawl): Rewind | undefined {
  return rewinds?.find(({ until }) => until === wave);
}

/** The numbers of the waves that count, in order. */
export function standingWaves({ rewinds = [], wave }: Crawl): number[] {
  const isVoid = (number: number): boolean => rewinds.some(({ kept, until }) => number > kept && number <= until);
  return Array.from({ length: wave }, (_, at) => at + 1).filter((number) => !isVoid(number));
}

/** The number of the first wave that counts, or that will. */
export function firstWaveOf({ rewinds }: Crawl): number {
  return (rewinds?.findLast(({ kept }) => kept === 0)?.until ?? 0) + 1;
}
