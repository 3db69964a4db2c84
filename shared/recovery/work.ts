/** Finds out how much of a crawl's fetching is still whole. */
import { isStoredWhole } from '../crawl/checksum.ts';
import { bodiesKey, listParts, type Part, partKey } from '../crawl/parts.ts';
import type { Crawl } from '../crawl/record.ts';
import { type Rewind, standingWaves } from '../crawl/rewinds.ts';
import { NOT_STARTED, type Tally, tallyAt } from '../crawl/tally.ts';
import { queuedAt, readWave, type Wave, waveKey } from '../crawl/wave.ts';
import { openBatches } from '../plan/harvest.ts';
import type { Blobs } from '../ports/blobs.ts';
import type { Storage } from '../ports/ports.ts';
import { findPacked, isWhole, readPacked, unlessDamaged } from '../ports/stored.ts';

const AT_ONCE = 16;

/** The last wave that a crawl can plan on from. */
export interface SoundPoint extends Omit<Rewind, 'until'> {
  /** As it was when that wave was planned. */
  readonly tally: Tally;
  /** Those whose robots.txt the crawl had read by then. */
  readonly origins: readonly string[];
}

interface Inspected {
  readonly wave: Wave;
  readonly cuts: Rewind['cuts'];
  /** Every batch has its last part. */
  readonly isOver: boolean;
}

export async function findSoundPoint({ table, blobs }: Storage, crawl: Crawl): Promise<SoundPoint> {
  const parts = Map.groupBy(await listParts(table, crawl.id, 0), ({ wave }) => wave);
  const points: (Omit<SoundPoint, 'origins'> & { roundWave?: number })[] = [];
  const origins = new Set<string>();
  const inspected = inTurn(standingWaves(crawl), (number) => inspect(blobs, crawl.id, number, parts.get(number) ?? []));
  for await (const one of inspected) {
    if (one === undefined) break;
    const { wave, cuts, isOver } = one;
    const tally = tallyAt(wave, queuedAt(wave), points.at(-1)?.tally ?? NOT_STARTED, {});
    points.push({
      kept: wave.number,
      cuts,
      tally,
      ...(wave.endReason === null && { roundWave: wave.frontier.roundWave }),
    });
    for (const origin of wave.frontier.origins) origins.add(origin);
    if (!isOver || Object.keys(cuts).length > 0) break;
  }
  for (const { roundWave, ...point } of points.reverse()) {
    if (roundWave === undefined || (await hasRound(blobs, crawl.id, roundWave)))
      return { ...point, origins: [...origins] };
  }
  return { kept: 0, cuts: {}, tally: NOT_STARTED, origins: [] };
}

/** Nothing reads the bodies while a crawl runs, so nothing else would notice. */
export async function hasWholeBodies({ table, blobs }: Storage, crawlId: number): Promise<boolean> {
  const parts = await listParts(table, crawlId, 0);
  for await (const isSound of inTurn(parts, (part) => hasBodies(blobs, crawlId, part))) if (!isSound) return false;
  return true;
}

/** Undefined if what the planner wrote for it is not whole. */
async function inspect(blobs: Blobs, crawlId: number, number: number, parts: Part[]): Promise<Inspected | undefined> {
  const wave = await readWave(blobs, crawlId, number).catch(unlessDamaged);
  if (wave === undefined) return undefined;
  const hasSkipped = wave.frontier.skipWaves.includes(number);
  if (hasSkipped && !(await isWhole(readPacked(blobs, waveKey(crawlId, number, 'skipped'))))) return undefined;
  const cuts: Record<number, number> = {};
  for (const part of parts) if (!(await isSound(blobs, crawlId, part))) cuts[part.batch] ??= part.number;
  return { wave, cuts, isOver: openBatches(wave, parts).length === 0 };
}

async function hasRound(blobs: Blobs, crawlId: number, wave: number): Promise<boolean> {
  const read = (content: 'round' | 'seen'): Promise<Buffer> => readPacked(blobs, waveKey(crawlId, wave, content));
  return isWhole(Promise.all([read('round'), read('seen')]));
}

/** A part from before there were checksums is read whole. */
async function isSound(blobs: Blobs, crawlId: number, part: Part): Promise<boolean> {
  const checks = part.files.map((file) => {
    const [key, checksum] = [partKey(crawlId, part.name, file), part.checksums?.[file]];
    return checksum ? isStoredWhole(blobs, key, checksum) : isWhole(readPacked(blobs, key));
  });
  return (await Promise.all([...checks, hasBodies(blobs, crawlId, part)])).every(Boolean);
}

async function hasBodies(blobs: Blobs, crawlId: number, { name, files, checksums }: Part): Promise<boolean> {
  const key = bodiesKey(crawlId, name);
  if (checksums === undefined) return files.length === 0 || isWhole(findPacked(blobs, key));
  return checksums.bodies === undefined || isStoredWhole(blobs, key, checksums.bodies);
}

/** The results in order, with a few being worked out at a time. */
async function* inTurn<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  for (let at = 0; at < items.length; at += AT_ONCE) yield* await Promise.all(items.slice(at, at + AT_ONCE).map(work));
}
