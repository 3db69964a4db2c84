export interface Key {
  readonly pk: string;
  readonly sk: string;
}

/** Attribute values are JSON, and an item stays under 400 KB. */
export type Item = Key & Readonly<Record<string, unknown>>;

export interface Change {
  readonly set: Readonly<Record<string, unknown>>;
  /** The item must exist, and each named attribute must hold one of its values. Without this, the item is created. */
  readonly when?: Readonly<Record<string, readonly (string | number | boolean)[]>>;
}

/**
 * Small records. Each call is atomic and reads see every finished write. There are no transactions. A call that rejects may
 * have been carried out, and one that is retried inside an adapter can lose its condition to its own first try.
 */
export interface Table {
  get(key: Key): Promise<Item | undefined>;
  /** False, and no change, if the key is taken. Of simultaneous callers exactly one gets true. */
  create(item: Item): Promise<boolean>;
  /** Returns the whole item as this change left it, or undefined if `when` did not hold. */
  update(key: Key, change: Change): Promise<Item | undefined>;
  /** Counts from 1, in the item's `value`, and keeps the rest of it. No number is given twice; a retried call may skip one. */
  nextNumber(key: Key): Promise<number>;
  /** Adds to an item's numbers, which start at 0. Does nothing if there is no such item. A retried call may add twice. */
  add(key: Key, amounts: Readonly<Record<string, number>>): Promise<void>;
  /** The items of a partition whose sort key is `from` or later, in the order of their sort keys. */
  list(pk: string, from?: string): Promise<Item[]>;
  /** Missing items are no error. Not atomic. */
  delete(keys: readonly Key[]): Promise<void>;
}

/** Numbers in keys are padded, so that they sort as numbers. */
export function sortable(number: number, digits = 10): string {
  return String(number).padStart(digits, '0');
}
