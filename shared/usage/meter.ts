import { stat } from 'node:fs/promises';
import { workFolder } from '../crawl/keys.ts';
import type { Blobs } from '../ports/blobs.ts';
import type { Browser } from '../ports/browser.ts';
import { MEMORY_MB, PART_BYTES, type Role } from '../ports/cloud-sizes.ts';
import type { Ports, Storage } from '../ports/ports.ts';
import type { Queue } from '../ports/queue.ts';
import type { Table } from '../ports/table.ts';
import { noUsage, type Usage, usageKey } from './usage.ts';

const READ_UNIT_BYTES = 4096;
const WRITE_UNIT_BYTES = 1024;
const MESSAGES_PER_SEND = 10;

type Place = Storage & Pick<Ports, 'capacity'>;

/**
 * Counts what one call of a function uses through its `table` and `blobs`, and on disposal adds that to the crawl's usage.
 * A call that is killed adds nothing.
 */
export class Meter {
  /** The call itself, and the write that records it. */
  readonly used: Usage = { ...noUsage(), function_calls: 1, table_write_units: 1 };
  readonly table: Table;
  readonly blobs: Blobs;
  readonly #place: Place;
  readonly #crawlId: number;
  readonly #role: Role;
  readonly #start = performance.now();

  constructor(place: Place, crawlId: number, role: Role) {
    this.#place = place;
    this.#crawlId = crawlId;
    this.#role = role;
    this.table = countingTable(place.table, this.used);
    this.blobs = countingBlobs(place.blobs, this.used, workFolder(crawlId));
  }

  counting(queue: Queue): Queue {
    return {
      send: (messages) => {
        // Each is also received, and deleted.
        this.used.queue_requests += Math.ceil(messages.length / MESSAGES_PER_SEND) + 2 * messages.length;
        return queue.send(messages);
      },
    };
  }

  /** On AWS each use is a call of the renderer. */
  timing(browser: Browser): Browser {
    const timed = async <Result>(call: Promise<Result>): Promise<Result> => {
      const start = performance.now();
      const result = await call;
      this.used.function_calls++;
      this.used.renderer_seconds += (performance.now() - start) / 1000;
      return result;
    };
    return {
      render: (order, signal) => timed(browser.render(order, signal)),
      measure: (visit, signal) => timed(browser.measure(visit, signal)),
    };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const { table, capacity } = this.#place;
    const seconds = (performance.now() - this.#start) / 1000;
    this.used[`${this.#role}_seconds`] = seconds;
    this.used.gb_seconds =
      (seconds * (capacity.lambda?.memoryMb ?? MEMORY_MB[this.#role]) +
        this.used.renderer_seconds * MEMORY_MB.renderer) /
      1024;
    // An estimate that is a little low is better than work that has to be done again.
    await table.add(usageKey(this.#crawlId), this.used).catch(() => {});
  }
}

function countingTable(table: Table, used: Usage): Table {
  const units = (value: unknown, bytes: number): number => Math.ceil(JSON.stringify(value ?? 0).length / bytes);
  const read = <Result>(result: Result): Result => {
    used.table_read_units += units(result, READ_UNIT_BYTES);
    return result;
  };
  const written = <Result>(item: Result): Result => {
    used.table_write_units += units(item, WRITE_UNIT_BYTES);
    return item;
  };
  return {
    get: (key) => table.get(key).then(read),
    list: (pk, from) => table.list(pk, from).then(read),
    create: (item) => table.create(written(item)),
    update: (key, change) => table.update(key, change).then(written),
    nextNumber: (key) => table.nextNumber(written(key)),
    add: (key, amounts) => table.add(key, written(amounts)),
    delete: (keys) => table.delete(keys.map(written)),
  };
}

function countingBlobs(blobs: Blobs, used: Usage, passingFolder: string): Blobs {
  const read = (key: string): string => {
    used.object_reads++;
    return key;
  };
  const written = (key: string, bytes = 0, requests = 1): string => {
    used.object_writes += requests;
    if (!key.startsWith(passingFolder)) used.stored_bytes += bytes;
    return key;
  };
  return {
    get: (key, range) => blobs.get(read(key), range),
    getFile: (key, folder) => blobs.getFile(read(key), folder),
    put: (key, bytes) => blobs.put(written(key, bytes.length), bytes),
    create: (key, bytes) => blobs.create(written(key, bytes.length), bytes),
    async putFile(key, path): Promise<void> {
      const { size } = await stat(path);
      // An upload in parts is also begun and completed.
      await blobs.putFile(written(key, size, size > PART_BYTES ? Math.ceil(size / PART_BYTES) + 2 : 1), path);
    },
    // S3 bills a listing as a write.
    list: (prefix) => blobs.list(written(prefix)),
    deleteFolder: (prefix) => blobs.deleteFolder(written(prefix)),
    move: (keyOrFolder, tier) => blobs.move(written(keyOrFolder), tier),
  };
}
