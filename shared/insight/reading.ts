import { setImmediate as breathe } from 'node:timers/promises';
import { crawlFolder } from '../crawl/keys.ts';
import type { Crawl } from '../crawl/record.ts';
import type { Blobs } from '../ports/blobs.ts';
import { findJson, unlessDamaged } from '../ports/stored.ts';
import { requireLive } from '../projects/archive.ts';
import { requireFinished } from '../projects/crawls.ts';
import type { QueryEngine } from '../query/engine.ts';
import { packJson } from '../text/zstd.ts';
import { PRODUCT_VERSION } from '../version.ts';

/** Lambda's limit is 6 MB, of a reply that has been escaped once more. */
export const MAX_REPLY_BYTES = 4_000_000;
/** On a laptop the server shares this thread. */
const BUSY_MS = 20;

/** A finished crawl whose results are live, and the means to read them. */
export interface Reading {
  readonly crawl: Crawl;
  readonly blobs: Blobs;
  readonly engine: QueryEngine;
}

/** The caller vouches that the crawl may be read. */
export function readingOf({ blobs }: { blobs: Blobs }, engine: QueryEngine, crawl: Crawl): Reading {
  requireLive(requireFinished(crawl), 'pages');
  return { crawl, blobs, engine };
}

/** Works something out once. A later release does it afresh. */
export async function kept<Value>({ crawl, blobs }: Reading, name: string, make: () => Promise<Value>): Promise<Value> {
  const key = `${crawlFolder(crawl.id)}insight/${PRODUCT_VERSION}-${name}.zst`;
  const stored = await findJson<Value>(blobs, key).catch(unlessDamaged);
  if (stored !== undefined) return stored;
  const value = await make();
  await blobs.put(key, packJson(value));
  return value;
}

/** The items, with a pause now and then for other requests. */
export async function* paced<Item>(items: Iterable<Item>): AsyncGenerator<Item> {
  let restedAt = performance.now();
  for (const item of items) {
    yield item;
    if (performance.now() - restedAt > BUSY_MS) restedAt = await breathe().then(() => performance.now());
  }
}

export function jsonBytes(value: unknown): number {
  return Buffer.byteLength(JSON.stringify(value));
}

/** The first items, as many as fit. One always does. */
export function fitting<Item>(items: readonly Item[], room: number, sizeOf: (item: Item) => number): Item[] {
  let used = 0;
  const end = items.findIndex((item, at) => {
    used += sizeOf(item);
    return at > 0 && used > room;
  });
  return items.slice(0, end === -1 ? undefined : end);
}
