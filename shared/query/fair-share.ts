import { AsyncLocalStorage } from 'node:async_hooks';
import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Caller } from '../accounts/access.ts';
import { allowanceKey } from '../accounts/allowance.ts';
import type { Key, Table } from '../ports/table.ts';
import type { Turns } from './database.ts';
import { Slots, tooManyQueries } from './slots.ts';

/** A user's queries at a time in one process, and their slow ones in all processes together. */
export const QUERIES_EACH = 2;
export const SLOW_QUERIES_EACH = 3;
const SLOW_MS = 2000;
/** No request to a function lasts longer, so a lease that was not given back ends by itself. */
const LEASE_MS = 30_000;

const askers = new AsyncLocalStorage<() => Pick<Caller, 'userId' | 'tier'> | undefined>();

/** The queries that `work` makes count against the caller that `asker` then gives. */
export function askingAs<Result>(asker: () => Caller | undefined, work: () => Result): Result {
  return askers.run(asker, work);
}

/** Anyone can be many guests, so all of them count as one. */
function currentUser(): string {
  const caller = askers.getStore()?.();
  return caller === undefined || caller.tier === 'guest' ? 'guests' : String(caller.userId);
}

/**
 * Keeps one user's queries from holding up another's. In a server they share Node's thread pool, so they take slots. On
 * Lambda each has a process to itself and they share the account's concurrency, so a slow one needs a lease in the Table.
 */
export class FairShare implements Turns {
  readonly #table: Table;
  readonly #slowMs: number;
  /** Files and name look-ups need the pool too. */
  readonly #slots = new Slots(Math.floor((Number(process.env.UV_THREADPOOL_SIZE) || 4) * 0.75) || 1, QUERIES_EACH);

  constructor(table: Table, slowMs = SLOW_MS) {
    this.#table = table;
    this.#slowMs = slowMs;
  }

  async run<Result>(
    patience: AbortSignal,
    stop: (reason: Error) => void,
    work: () => Promise<Result>,
  ): Promise<Result> {
    const user = currentUser();
    using _slot = await this.#slots.take(user, patience);
    const ended = new AbortController();
    const leasing = this.#leaseIfSlow(user, ended.signal, stop);
    try {
      return await work();
    } finally {
      ended.abort();
      const lease = await leasing;
      if (lease) await this.#table.update(lease.key, { set: { endsAt: 0 }, when: { holder: [lease.holder] } });
    }
  }

  async #leaseIfSlow(user: string, ended: AbortSignal, stop: (reason: Error) => void): Promise<Lease | undefined> {
    try {
      await sleep(this.#slowMs, undefined, { signal: ended });
      const lease = await takeLease(this.#table, user);
      if (lease === undefined) stop(tooManyQueries());
      return lease;
    } catch {
      // It ended in time. Or the Table failed, which is no reason to refuse an answer.
      return undefined;
    }
  }
}

interface Lease {
  readonly key: Key;
  readonly holder: number;
}

async function takeLease(table: Table, user: string): Promise<Lease | undefined> {
  const set = { holder: randomInt(1, 2 ** 48), endsAt: Date.now() + LEASE_MS };
  for (let place = 0; place < SLOW_QUERIES_EACH; place++) {
    const key = allowanceKey('slow-query', `${user} ${place}`);
    const item = await table.get(key);
    if (Number(item?.endsAt ?? 0) > Date.now()) continue;
    const when = { holder: [Number(item?.holder)] };
    if (await (item ? table.update(key, { set, when }) : table.create({ ...key, ...set })))
      return { key, holder: set.holder };
  }
  return undefined;
}
