import { extname } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import type { QueueRecord } from '../functions/fetch.ts';
import type { Order, Reply, ThreadSetup } from './fetcher-thread.ts';

const THREAD = new URL(`./fetcher-thread${extname(import.meta.url)}`, import.meta.url);
/** Longer than a batch's deadline and its slowest request together. A thread that takes this long is stuck. */
const BATCH_TIMEOUT_MS = 240_000;
/** A page that exhausts this takes only its thread down. A large nursery saves most collections while parsing. */
const LIMITS = { maxOldGenerationSizeMb: 1024, maxYoungGenerationSizeMb: 48 };

const V8_FLAGS = [
  // V8 otherwise keeps its limit close to a fetcher's small heap, and marks all of that several times a second.
  '--initial-old-space-size=96',
  // The first pages show it too little of the extractor, which it would compile again for each new kind of markup.
  '--invocation-count-for-turbofan=30000',
].join(' ');

/** A thread that has had no work for this long gives its memory back, which the analysis of a large crawl needs. */
const IDLE_MS = 10_000;

interface Thread {
  readonly worker: Worker;
  readonly orders: Map<number, PromiseWithResolvers<void>>;
  readonly idleTimer: NodeJS.Timeout;
}

/** Worker threads that stand in for the fetcher function. One that dies fails its batches, and is replaced. */
export class FetcherPool {
  readonly #setup: ThreadSetup;
  readonly #wake: (token: string) => void;
  readonly #threads = new Set<Thread>();
  #orders = 0;

  constructor(setup: ThreadSetup, wake: (token: string) => void) {
    this.#setup = setup;
    this.#wake = wake;
  }

  /** Starts threads ahead of their work, since each takes a few hundred milliseconds to load. */
  warm(count: number): void {
    while (this.#threads.size < Math.min(count, this.#setup.capacity.maxLanes)) this.#spawn();
  }

  async handle(record: QueueRecord): Promise<void> {
    const { worker, orders, idleTimer } = this.#leastBusy();
    const id = this.#orders++;
    const order = Promise.withResolvers<void>();
    const timer = setTimeout(() => void worker.terminate(), BATCH_TIMEOUT_MS);
    orders.set(id, order);
    worker.postMessage({ id, ...record } satisfies Order);
    try {
      await order.promise;
    } finally {
      clearTimeout(timer);
      orders.delete(id);
      idleTimer.refresh();
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#threads].map(({ worker }) => worker.terminate()));
  }

  #leastBusy(): Thread {
    const [thread] = [...this.#threads].sort((one, other) => one.orders.size - other.orders.size);
    const hasRoom = this.#threads.size < this.#setup.capacity.maxLanes;
    return thread === undefined || (thread.orders.size > 0 && hasRoom) ? this.#spawn() : thread;
  }

  #spawn(): Thread {
    setFlagsFromString(V8_FLAGS);
    const worker = new Worker(THREAD, { workerData: this.#setup, resourceLimits: LIMITS });
    const retire = (): void => {
      if (thread.orders.size === 0 && this.#threads.delete(thread)) void worker.terminate();
    };
    const thread: Thread = { worker, orders: new Map(), idleTimer: setTimeout(retire, IDLE_MS).unref() };
    const fail = (error: unknown): void => {
      this.#threads.delete(thread);
      for (const order of thread.orders.values()) order.reject(error);
    };
    worker.on('message', (reply: Reply) => {
      if ('wake' in reply) this.#wake(reply.wake);
      else if (reply.error === undefined) thread.orders.get(reply.id)?.resolve();
      else thread.orders.get(reply.id)?.reject(new Error(reply.error));
    });
    worker.on('error', fail);
    worker.on('exit', () => fail(new Error('A fetcher thread was stopped.')));
    this.#threads.add(thread);
    return thread;
  }
}
