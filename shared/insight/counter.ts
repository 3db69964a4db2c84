/** Counts things. */
export class Counter<Key extends string = string> {
  readonly #counts = new Map<Key, number>();
  total = 0;

  static of(keys: Iterable<string>): Counter {
    const counter = new Counter();
    for (const key of keys) counter.add(key);
    return counter;
  }

  add(key: Key, times = 1): void {
    this.#counts.set(key, (this.#counts.get(key) ?? 0) + times);
    this.total += times;
  }

  /** The commonest first. Equals stay in the order in which they came. */
  top(limit: number): [key: Key, count: number][] {
    return [...this.#counts].sort((one, other) => other[1] - one[1]).slice(0, limit);
  }

  keys(limit: number): Key[] {
    return this.top(limit).map(([key]) => key);
  }
}

/** The value at a key, which is made if there is none. */
export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}
