/** Random filters, each written twice: for GraphQL, and in OQL. */
import * as fc from 'fast-check';

const leaf = (...field) => ({ field });
const words = fc.constantFrom('Bread', 'Cake', 'read', 'Cru', 'Crust', 'e', '/cake', "it's", '');
const patterns = fc.constantFrom('^B', 'e$', 'a.e', '(?i)CAKE', '/\\w+/');
const numbers = fc.constantFrom(0, 1, 2, 3, 200, 301, 404, 500);
const times = fc.constantFrom('2020-01-01T00:00:00Z', '2999-01-01T00:00:00+02:00');

const equality = (values) => [
  ['eq', 'equals', values],
  ['ne', 'not_equals', values],
  ['in', 'one_of', fc.array(values, { maxLength: 3 })],
  ['notIn', 'not_one_of', fc.array(values, { maxLength: 3 })],
];
const order = (values) => [
  ...equality(values),
  ['gt', 'gt', values],
  ['ge', 'gte', values],
  ['lt', 'lt', values],
  ['le', 'lte', values],
];
const absence = (name) => [
  [name, 'has_no_value', fc.constant(true)],
  [name, 'has_value', fc.constant(false)],
];
const TEXT = [
  ...equality(words),
  ...absence('isEmpty'),
  ['contains', 'contains', words],
  ['notContains', 'not_contains', words],
  ['beginsWith', 'startswith', words],
  ['endsWith', 'endswith', words],
  ['matchesRegex', 'contains', patterns, { regex: true }],
  ['notMatchesRegex', 'not_contains', patterns, { regex: true }],
];
const LIST = [
  ['arrayContains', 'equals', words],
  ['arrayNotContains', 'not_equals', words],
  ['arrayContainsLike', 'contains', words],
  ['arrayNotContainsLike', 'not_contains', words],
];

const leaves = [
  ['url', 'url', TEXT],
  ['pageTitle', 'title', TEXT],
  ['httpStatusCode', 'status_code', order(numbers)],
  ['level', 'depth', order(numbers)],
  ['pageSize', 'size_bytes', order(numbers)],
  ['deeprank', 'inrank_decimal', order(fc.constantFrom(0, 2.5, 10))],
  ['fetchDate', 'fetch_date', order(times)],
  ['indexable', 'indexable', equality(fc.boolean()).slice(0, 2)],
  ['statusCodeRange', 'status_code_range', equality(fc.constantFrom('ok', 'redirect', 'client_error'))],
  ['h2', 'h2', LIST],
].flatMap(([name, field, tests]) =>
  [...tests, ...absence('isNull')].map(([predicate, test, values, options]) =>
    values.map((value) => ({
      filter: { [name]: { [predicate]: value } },
      oql: leaf(field, test, value, options ?? {}),
    })),
  ),
);

function nested(depth) {
  if (depth === 0) return fc.oneof(...leaves);
  const group = (key, join) =>
    fc.array(nested(depth - 1), { maxLength: 3 }).map((parts) => ({
      filter: { [key]: parts.map(({ filter }) => filter) },
      oql: join(parts.map(({ oql }) => oql)),
    }));
  const groups = [
    group('_and', (and) => ({ and })),
    group('_or', (or) => ({ or })),
    group('_not', (or) => ({ not: { or } })),
  ];
  const siblings = fc.tuple(nested(0), ...groups.slice(1)).map((parts) => ({
    filter: Object.assign({}, ...parts.map(({ filter }) => filter)),
    oql: { and: parts.map(({ oql }) => oql) },
  }));
  return fc.oneof(nested(0), nested(0), siblings, ...groups);
}

export const twins = nested(3);
const samples = (await Promise.all(leaves.map((one, seed) => fc.sample(one, { seed, numRuns: 1 })))).flat();
const predicateOf = ({ filter }) => Object.keys(Object.values(filter)[0])[0];

/** Each predicate once. */
export const simpleTwins = [...new Map(samples.map((twin) => [predicateOf(twin), twin])).values()];
