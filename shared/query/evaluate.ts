import { overLimit } from './database.ts';
import type { Filter, Leaf, Scalar } from './filter.ts';
import { regexCostOf, regexOf } from './filter-values.ts';

type Row = Readonly<Record<string, unknown>>;

/** Nothing else is served meanwhile. */
const LIMIT_MS = 1000;

/** The items that pass a user's filter. */
export function passing<Item extends Row>(items: readonly Item[], filter: Filter): Item[] {
  const passes = predicateOf(filter);
  const deadline = performance.now() + (regexCostOf(filter) > 0 ? LIMIT_MS : Number.POSITIVE_INFINITY);
  return items.filter((item) => {
    if (performance.now() > deadline) throw overLimit('time');
    return passes(item);
  });
}

/** Runs a filter in memory, for short lists such as projects. It means the same as the SQL that `compile.ts` makes. */
export function predicateOf(filter: Filter): (row: Row) => boolean {
  if (filter.kind === 'leaf') {
    const passes = itemTest(filter);
    const isText = filter.test === 'has_value' && filter.field.arity === 'one';
    return (row) => {
      const value = row[filter.field.name];
      const items = filter.field.arity === 'many' ? ((value ?? []) as unknown[]) : [value];
      return items.some(
        (item) => item !== null && item !== undefined && !(isText && item === '') && passes(item as Scalar),
      );
    };
  }
  if (filter.kind === 'not') {
    const passes = predicateOf(filter.filter);
    return (row) => !passes(row);
  }
  const parts = filter.filters.map(predicateOf);
  return filter.kind === 'and' ? (row) => parts.every((part) => part(row)) : (row) => parts.some((part) => part(row));
}

function itemTest(leaf: Leaf): (item: Scalar) => boolean {
  if (leaf.regex) {
    const regex = regexOf(leaf);
    return (item) => regex.matcher(String(item)).find();
  }
  const fold = (value: Scalar): Scalar => (leaf.ignoreCase ? String(value).toLowerCase() : value);
  const values = leaf.values.map(fold);
  const [first = '', second = ''] = values;
  const tests: Record<Leaf['test'], (item: Scalar) => boolean> = {
    has_value: () => true,
    equals: (item) => item === first,
    one_of: (item) => values.includes(item),
    contains: (item) => String(item).includes(String(first)),
    startswith: (item) => String(item).startsWith(String(first)),
    endswith: (item) => String(item).endsWith(String(first)),
    gt: (item) => item > first,
    gte: (item) => item >= first,
    lt: (item) => item < first,
    lte: (item) => item <= first,
    between: (item) => item >= first && item < second,
  };
  return (item) => tests[leaf.test](fold(item));
}
