import { type Crawl, isResumable } from '../crawl/record.ts';
import type { Storage } from '../ports/ports.ts';
import type { QueryEngine } from '../query/engine.ts';
import { Checkpoints } from './checkpoints.ts';
import type { Listing, Slices } from './listing.ts';
import { liveListing } from './live-listing.ts';
import { StoredListing } from './stored-listing.ts';

const KEPT_MS = 60_000;
const KEPT = 16;

/** The start of a list. */
export interface Head<Row> {
  readonly rows: readonly Row[];
  readonly isCut: boolean;
}

/** Lists crawls for clients that ask again every second, and so keeps what it has read for a minute. */
export class Lister {
  readonly #storage: Storage;
  readonly #engine: QueryEngine;
  /** The least recently used comes first. */
  readonly #kept = new Map<string, { value: unknown; version: string; timer: NodeJS.Timeout }>();

  constructor(storage: Storage, engine: QueryEngine) {
    this.#storage = storage;
    this.#engine = engine;
  }

  /** The caller vouches that the crawl may be read. One that failed or was cancelled lists nothing. */
  async open(crawl: Crawl): Promise<Listing> {
    if (hasTables(crawl)) return new StoredListing(this.#engine, crawl);
    return liveListing(
      this.#keep(`${crawl.id}`, () => new Checkpoints(this.#storage)),
      crawl,
    );
  }

  /** `name` tells one list of a crawl from another. */
  head<Row>({ crawlId, version }: Listing, name: string, limit: number, read: () => Slices<Row>): Promise<Head<Row>> {
    const key = `${crawlId} ${name}`;
    const forget = (error: unknown): never => {
      this.#drop(key);
      throw error;
    };
    return this.#keep(key, () => headOf(read(), limit).catch(forget), version);
  }

  #keep<Value>(key: string, make: () => Value, version = ''): Value {
    const kept = this.#kept.get(key);
    const value = kept?.version === version ? (kept.value as Value) : make();
    this.#drop(key);
    this.#kept.set(key, { value, version, timer: setTimeout(() => this.#drop(key), KEPT_MS).unref() });
    for (const old of [...this.#kept.keys()].slice(0, -KEPT)) this.#drop(old);
    return value;
  }

  #drop(key: string): void {
    clearTimeout(this.#kept.get(key)?.timer);
    this.#kept.delete(key);
  }
}

/** The last step deletes the checkpoints before it marks the crawl as done. */
export function hasTables(crawl: Crawl): boolean {
  const isEnding = isResumable(crawl) && crawl.stage === 'finish' && crawl.status !== 'cancelling';
  return crawl.status === 'done' || (isEnding && crawl.endReason !== 'start_url_failed');
}

async function headOf<Row>(slices: Slices<Row>, limit: number): Promise<Head<Row>> {
  const rows: Row[] = [];
  for await (const slice of slices)
    for (const row of slice) {
      if (rows.length === limit) return { rows, isCut: true };
      rows.push(row);
    }
  return { rows, isCut: false };
}
