import { hash } from 'node:crypto';
import { Refusal } from '../errors.ts';
import type { Key, Table } from '../ports/table.ts';

const PARTITION = 'allowances';

/** So many uses in any stretch of time, for each subject. It is counted in the Table, and so holds across instances. */
export class Allowance {
  readonly limit: number;
  readonly #name: string;
  readonly #windowMs: number;
  readonly #refusal: string;

  constructor(name: string, limit: number, windowMs: number, refusal: string) {
    this.#name = name;
    this.limit = limit;
    this.#windowMs = windowMs;
    this.#refusal = refusal;
  }

  async used(table: Table, subject: string): Promise<number> {
    return this.#recent((await table.get(this.#keyOf(subject)))?.times).length;
  }

  /** Refuses as `take` would, and uses nothing. */
  async check(table: Table, subject: string): Promise<void> {
    this.#requireRoom(this.#recent((await table.get(this.#keyOf(subject)))?.times));
  }

  /** Of simultaneous callers, no more than the limit get through. */
  take(table: Table, subject: string): Promise<void> {
    return this.#change(table, subject, (times) => [...this.#requireRoom(times), Date.now()]);
  }

  giveBack(table: Table, subject: string): Promise<void> {
    return this.#change(table, subject, (times) => times.slice(0, -1));
  }

  async #change(table: Table, subject: string, next: (times: number[]) => number[]): Promise<void> {
    const key = this.#keyOf(subject);
    for (;;) {
      const item = await table.get(key);
      const version = Number(item?.version ?? 0);
      const set = { times: next(this.#recent(item?.times)), version: version + 1, endsAt: Date.now() + this.#windowMs };
      if (await (item ? table.update(key, { set, when: { version: [version] } }) : table.create({ ...key, ...set })))
        return;
    }
  }

  #requireRoom(times: number[]): number[] {
    if (times.length < this.limit) return times;
    const retryAfterSeconds = Math.ceil(((times[0] ?? 0) + this.#windowMs - Date.now()) / 1000);
    throw new Refusal('throttled', this.#refusal, { retryAfterSeconds });
  }

  #recent(times: unknown): number[] {
    return ((times ?? []) as number[]).filter((time) => time > Date.now() - this.#windowMs);
  }

  #keyOf(subject: string): Key {
    return allowanceKey(this.#name, subject);
  }
}

/** Hashed, since people sometimes type their password for their name. */
export function allowanceKey(name: string, subject: string): Key {
  return { pk: PARTITION, sk: `${name}#${hash('sha256', subject)}` };
}

export async function dropSpentAllowances(table: Table, now: number): Promise<void> {
  await table.delete((await table.list(PARTITION)).filter(({ endsAt }) => Number(endsAt ?? 0) <= now));
}
