import { Refusal } from '../errors.ts';
import type { Key, Table } from '../ports/table.ts';
import { allowanceKey } from './allowance.ts';

/**
 * So many uses in a window, which opens with the first of them. It is one counter in the Table, whatever the limit, and
 * so holds across instances. A counter is dropped with the spent allowances.
 */
export class RateLimit {
  readonly #name: string;
  readonly #limit: number;
  readonly #windowMs: number;
  readonly #refusal: string;

  constructor(name: string, limit: number, windowMs: number, refusal: string) {
    this.#name = name;
    this.#limit = limit;
    this.#windowMs = windowMs;
    this.#refusal = refusal;
  }

  /** Of simultaneous callers, no more than the limit get through. A refused use does not lengthen the wait. */
  async take(table: Table, subject: string): Promise<void> {
    const key = allowanceKey(this.#name, subject);
    const endsAt = await this.#openWindow(table, key);
    if ((await table.nextNumber(key)) <= this.#limit) return;
    const retryAfterSeconds = Math.max(1, Math.ceil((endsAt - Date.now()) / 1000));
    throw new Refusal('throttled', this.#refusal, { retryAfterSeconds });
  }

  /** Returns its end. */
  async #openWindow(table: Table, key: Key): Promise<number> {
    for (;;) {
      const item = await table.get(key);
      const endsAt = Number(item?.endsAt ?? 0);
      if (endsAt > Date.now()) return endsAt;
      const set = { value: 0, endsAt: Date.now() + this.#windowMs };
      // A counter has no end if it was dropped just before it was counted on.
      const change = { set, when: endsAt === 0 ? undefined : { endsAt: [endsAt] } };
      if (await (item ? table.update(key, change) : table.create({ ...key, ...set }))) return set.endsAt;
    }
  }
}
