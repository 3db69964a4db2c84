import { type Item, type Key, sortable, type Table } from '../ports/table.ts';
import { assertReadable, FORMAT_VERSION } from '../version.ts';
import { audienceOf, type Source } from './audience.ts';
import type { Audience } from './targets.ts';

const AWAITED = 'awaited';

/**
 * A crawl whose end has yet to be told, and to whom. It is kept apart from the crawl's record, which fetchers can read,
 * and goes once the deliveries are stored.
 */
export interface Awaited {
  readonly crawlId: number;
  readonly audience: Audience;
  readonly since: number;
  /** The latest generation whose interruption was told. */
  readonly toldGeneration?: number;
}

function keyOf(crawlId: number): Key {
  return { pk: AWAITED, sk: sortable(crawlId) };
}

function awaitedOf(item: Item): Awaited {
  assertReadable(item.format, `The audience of crawl ${item.crawlId}`);
  return item as unknown as Awaited;
}

/** Safe to repeat. */
export async function awaitEnd(table: Table, crawlId: number, source: Source): Promise<void> {
  const audience = await audienceOf(table, source);
  if (audience !== undefined) await awaitFor(table, crawlId, audience);
}

export async function awaitFor(table: Table, crawlId: number, audience: Audience): Promise<void> {
  await table.create({ ...keyOf(crawlId), format: FORMAT_VERSION, crawlId, audience, since: Date.now() });
}

export async function findAwaited(table: Table, crawlId: number): Promise<Awaited | undefined> {
  const item = await table.get(keyOf(crawlId));
  return item && awaitedOf(item);
}

export async function listAwaited(table: Table): Promise<Awaited[]> {
  return (await table.list(AWAITED)).map(awaitedOf);
}

export async function markInterruption(table: Table, crawlId: number, toldGeneration: number): Promise<void> {
  await table.update(keyOf(crawlId), { set: { toldGeneration }, when: { crawlId: [crawlId] } });
}

export function dropAwaited(table: Table, crawlIds: readonly number[]): Promise<void> {
  return table.delete(crawlIds.map(keyOf));
}
