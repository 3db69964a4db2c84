import { Refusal } from '../errors.ts';

/** Beyond this a user's queries are refused at once. */
export const MAX_WAITING = 200;

interface Waiter {
  readonly user: string;
  readonly start: () => void;
}

export function tooManyQueries(): Refusal {
  return new Refusal('throttled', 'Too many of your queries are running. Try again when they have ended.', {
    code: 'too_many_queries',
    retryAfterSeconds: 5,
  });
}

/** Shares a process's threads among users. A free slot goes to whoever has the fewest, and the last only to one who has none. */
export class Slots {
  readonly #total: number;
  readonly #each: number;
  readonly #running = new Map<string, number>();
  readonly #waiting = new Set<Waiter>();

  constructor(total: number, each: number) {
    this.#total = total;
    this.#each = each;
  }

  /** Waits for a slot, and is refused if `signal` aborts first. The slot is held until it is disposed of. */
  async take(user: string, signal: AbortSignal): Promise<Disposable> {
    if ([...this.#waiting].filter((one) => one.user === user).length >= MAX_WAITING) throw tooManyQueries();
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    const waiter = { user, start: resolve };
    signal.addEventListener('abort', () => this.#waiting.delete(waiter) && reject(tooManyQueries()));
    this.#waiting.add(waiter);
    this.#dispatch();
    await promise;
    return {
      [Symbol.dispose]: (): void => {
        this.#count(user, -1);
        this.#dispatch();
      },
    };
  }

  #dispatch(): void {
    const heldBy = ({ user }: Waiter): number => this.#running.get(user) ?? 0;
    for (;;) {
      const [next] = [...this.#waiting].sort((one, other) => heldBy(one) - heldBy(other));
      const free = this.#total - this.#running.values().reduce((sum, count) => sum + count, 0);
      if (next === undefined || heldBy(next) >= this.#each || free <= Math.min(1, heldBy(next))) return;
      this.#waiting.delete(next);
      this.#count(next.user, 1);
      next.start();
    }
  }

  #count(user: string, change: number): void {
    const count = (this.#running.get(user) ?? 0) + change;
    if (count === 0) this.#running.delete(user);
    else this.#running.set(user, count);
  }
}
