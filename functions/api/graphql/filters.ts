import { refuseField } from '../../../shared/errors.ts';
import type { Column } from './columns.ts';

export type FilterInput = Readonly<Record<string, unknown>>;

type Translation = (name: string, value: unknown, column: Column) => unknown;

const not = (oql: unknown): unknown => ({ not: oql });
const test =
  (action: string, options?: object): Translation =>
  (name, value) => ({ field: [name, action, value, ...(options ? [options] : [])] });
const hasValue = (name: string): unknown => ({ field: [name, 'has_value'] });

/** As SQL's LIKE if it has a `%`. Otherwise it is looked for anywhere in an item. */
const isLike: Translation = (name, value) => {
  const pattern = String(value);
  if (!pattern.includes('%')) return { field: [name, 'contains', pattern] };
  const regex = pattern
    .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    .replaceAll('%', '.*')
    .replaceAll('_', '.');
  return { field: [name, 'equals', regex, { regex: true }] };
};

const PREDICATES: Record<string, Translation> = {
  eq: test('equals'),
  ne: test('not_equals'),
  in: test('one_of'),
  notIn: test('not_one_of'),
  gt: test('gt'),
  ge: test('gte'),
  lt: test('lt'),
  le: test('lte'),
  contains: test('contains'),
  notContains: test('not_contains'),
  beginsWith: test('startswith'),
  endsWith: test('endswith'),
  matchesRegex: test('contains', { regex: true }),
  notMatchesRegex: test('not_contains', { regex: true }),
  arrayContains: test('equals'),
  arrayNotContains: test('not_equals'),
  arrayContainsLike: isLike,
  arrayNotContainsLike: (...given) => not(isLike(...given)),
  isEmpty: (name, wanted) => (wanted ? not(hasValue(name)) : hasValue(name)),
  isNull(name, wanted, { field }): unknown {
    const isText = field.type === 'string' && field.arity === 'one';
    const isSet = isText ? { or: [hasValue(name), { field: [name, 'equals', ''] }] } : hasValue(name);
    return wanted ? not(isSet) : isSet;
  },
};

function joined(kind: 'and' | 'or', parts: readonly unknown[]): unknown {
  return parts.length === 1 ? parts[0] : { [kind]: parts };
}

/** The same filter in OQL. It has passed the schema, so its names and types are right. */
export function oqlOf(filter: FilterInput | null | undefined, columns: readonly Column[]): unknown {
  const parts = Object.entries(filter ?? {}).flatMap(([name, content]) => {
    if (content === null) throw refuseField(name, 'cannot be null in a filter');
    const column = columns.find((one) => one.name === name);
    if (column !== undefined)
      return Object.entries(content as FilterInput).map(([predicate, value]) => {
        if (value === null) throw refuseField(`${name}.${predicate}`, 'cannot be null: use isNull');
        return (PREDICATES[predicate] as Translation)(column.field.name, value, column);
      });
    const inner = (content as FilterInput[]).map((one) => oqlOf(one, columns));
    return name === '_and' ? inner : name === '_or' ? [joined('or', inner)] : inner.map(not);
  });
  return joined('and', parts);
}

function inputDef(kind: string, predicates: string): string {
  return `input Connection${kind}FilterInput { ${predicates} isNull: Boolean }`;
}

function equality(type: string): string {
  return `eq: ${type} ne: ${type} in: [${type}!] notIn: [${type}!]`;
}

export function enumDefs(name: string, values: readonly string[]): string {
  return `enum ${name} { ${values} } ${inputDef(name, equality(name))}`;
}

const each = (names: string, type: string): string => names.replace(/\w+/g, `$&: ${type}`);

export const FILTER_DEFS = [
  inputDef(
    'String',
    `${equality('String')} ${each('contains notContains beginsWith endsWith matchesRegex notMatchesRegex', 'String')} isEmpty: Boolean`,
  ),
  inputDef('Keyword', equality('String')),
  inputDef('Boolean', each('eq ne', 'Boolean')),
  ...['Int', 'BigInt', 'Float', 'DateTime'].map((type) =>
    inputDef(type.replace('Time', ''), `${equality(type)} ${each('gt ge lt le', type)}`),
  ),
  inputDef('StringArray', each('arrayContains arrayNotContains arrayContainsLike arrayNotContainsLike', 'String')),
  inputDef('KeywordArray', each('arrayContains arrayNotContains', 'String')),
  inputDef('IntArray', each('arrayContains arrayNotContains', 'Int')),
].join('\n');
