import { MAX_REGEX_COST, regexCost } from '../text/regex-cost.ts';
import type { Bindings, Field } from './field.ts';
import { type Filter, type Leaf, patternOf, type Scalar } from './filter.ts';
import { refuseRegexes } from './filter-values.ts';
import { identifier } from './sql.ts';

export class Parameters implements Bindings {
  /** As text, since the driver would bind a large whole number as an integer that it does not fit. */
  readonly values: string[] = [];
  readonly #derived = new Map<Field, string>();
  #regexCost = 0;

  add(value: Scalar): string {
    const type = typeof value === 'string' ? 'VARCHAR' : typeof value === 'number' ? 'DOUBLE' : 'BOOLEAN';
    return `$${this.values.push(String(value))}::${type}`;
  }

  /** Filters, segments and reports each bring their own, and one statement compiles them all. */
  addRegex(pattern: string): string {
    this.#regexCost += regexCost(pattern);
    if (this.#regexCost > MAX_REGEX_COST) throw refuseRegexes('The query, with its segments,');
    return this.add(pattern);
  }

  columnOf(field: Field): string {
    const column = this.#derived.get(field) ?? field.derive?.(this) ?? identifier(field.name);
    this.#derived.set(field, column);
    return column;
  }
}

/** A condition that may give NULL for false. */
export function compileFilter(filter: Filter<Field>, parameters: Bindings): string {
  if (filter.kind === 'leaf') return compileLeaf(filter, parameters);
  if (filter.kind === 'not') return `(${compileFilter(filter.filter, parameters)} IS NOT TRUE)`;
  if (filter.filters.length === 0) return String(filter.kind === 'and');
  return `(${filter.filters.map((part) => compileFilter(part, parameters)).join(` ${filter.kind} `)})`;
}

export function hasValue({ type, arity }: Field, column: string): string {
  if (arity === 'many') return `(len(${column}) > 0)`;
  if (type === 'object') return `(${column}::VARCHAR NOT IN ('{}', '[]', 'null'))`;
  return type === 'string' ? `(${column} <> '')` : `(${column} IS NOT NULL)`;
}

function compileLeaf(leaf: Leaf<Field>, parameters: Bindings): string {
  if (leaf.test === 'one_of' && leaf.values.length === 0) return 'false';
  const column = parameters.columnOf(leaf.field);
  if (leaf.test === 'has_value') return hasValue(leaf.field, column);
  if (leaf.field.arity === 'one') return `(${compileTest(leaf, column, parameters)})`;
  return `(len(list_filter(${column}, lambda item: ${compileTest(leaf, 'item', parameters)})) > 0)`;
}

const OPERATORS = { equals: '=', gt: '>', gte: '>=', lt: '<', lte: '<=' };
const FUNCTIONS = { contains: 'contains', startswith: 'starts_with', endswith: 'ends_with' };

function compileTest(leaf: Leaf<Field>, column: string, parameters: Bindings): string {
  // In a group, since DuckDB rewrites plain expressions as LIKE, and gets some wrong, such as `^`.
  if (leaf.regex) return `regexp_matches(${column}, ${parameters.addRegex(`(${patternOf(leaf)})`)})`;
  const fold = (sql: string): string => (leaf.ignoreCase ? `lower(${sql})` : sql);
  const isTime = leaf.field.type === 'date' || leaf.field.type === 'datetime';
  const item = isTime ? `epoch_ms(date_trunc('second', ${column}))` : fold(column);
  const values = leaf.values.map((value) => fold(parameters.add(value)));
  const test = leaf.test as Exclude<Leaf['test'], 'has_value'>;
  switch (test) {
    case 'one_of':
      return `${item} IN (${values})`;
    case 'between':
      return `${item} >= ${values[0]} AND ${item} < ${values[1]}`;
    case 'contains':
    case 'startswith':
    case 'endswith':
      return `${FUNCTIONS[test]}(${item}, ${values[0]})`;
    default:
      return `${item} ${OPERATORS[test]} ${values[0]}`;
  }
}
