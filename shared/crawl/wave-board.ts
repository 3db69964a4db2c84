import type { FetcherPorts } from '../ports/ports.ts';
import { type Item, type Key, sortable, type Table } from '../ports/table.ts';
import { addCounts, type Counts, type Samples } from './counts.ts';
import { wavesPartition } from './keys.ts';

/**
 * One item for each wave, where the waiting state machine and the fetchers meet. Each side writes its own attribute
 * and gets the whole item back, so whichever comes last sees both and sends the wake-up.
 */
export interface WaveRef {
  readonly crawlId: number;
  readonly wave: number;
}

/** For progress only: these are ahead of what is committed, and may be a lost attempt's. */
export interface News {
  readonly counts: Counts;
  readonly samples: Samples;
}

type Board = Pick<FetcherPorts, 'table' | 'workflow'>;

function keyOf({ crawlId, wave }: WaveRef): Key {
  return { pk: wavesPartition(crawlId), sk: sortable(wave) };
}

export async function openBoard(table: Table, ref: WaveRef, batches: number): Promise<void> {
  await table.create({ ...keyOf(ref), wave: ref.wave, batches });
}

/** Does nothing once the crawl has ended and its boards are gone. */
function post(table: Table, ref: WaveRef, set: Record<string, unknown>): Promise<Item | undefined> {
  return table.update(keyOf(ref), { set, when: { wave: [ref.wave] } });
}

async function postAndWake({ table, workflow }: Board, ref: WaveRef, set: Record<string, unknown>): Promise<void> {
  const board = await post(table, ref, set);
  if (board === undefined || typeof board.token !== 'string') return;
  if (valuesOf(board, 'done_').length === board.batches) await workflow.wake(board.token);
}

function attributesOf(batch: number, { counts, samples }: News): Record<string, unknown> {
  const latest = Object.entries(samples).map(([outcome, sample]) => [`sample_${outcome}`, { [outcome]: sample }]);
  return { [`counts_${batch}`]: counts, ...Object.fromEntries(latest) };
}

function valuesOf<Value>(board: object, prefix: string): Value[] {
  return Object.entries(board).flatMap(([name, value]) => (name.startsWith(prefix) ? [value] : []));
}

export function postToken(ports: Board, ref: WaveRef, token: string): Promise<void> {
  return postAndWake(ports, ref, { token });
}

/** Tells the planner a fetcher that keeps failing from a batch that is still waiting for one. */
export async function postTry(table: Table, ref: WaveRef): Promise<void> {
  await post(table, ref, { triedAt: Date.now() });
}

export function postDone(ports: Board, ref: WaveRef, batch: number, news: News): Promise<void> {
  return postAndWake(ports, ref, { [`done_${batch}`]: true, ...attributesOf(batch, news) });
}

export async function postNews(table: Table, ref: WaveRef, batch: number, news: News): Promise<void> {
  await post(table, ref, attributesOf(batch, news));
}

/** `triedAt` is when a fetcher last took up one of the wave's batches, or 0. */
export async function readBoard(table: Table, ref: WaveRef): Promise<News & { readonly triedAt: number }> {
  const board: Partial<Item> = (await table.get(keyOf(ref))) ?? {};
  return {
    counts: addCounts(...valuesOf<Counts>(board, 'counts_')),
    samples: Object.assign({}, ...valuesOf(board, 'sample_')),
    triedAt: Number(board.triedAt ?? 0),
  };
}

/** 0 for a wave that sends nothing. */
export async function countBatches(table: Table, ref: WaveRef): Promise<number> {
  return Number((await table.get(keyOf(ref)))?.batches ?? 0);
}
