import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { localCapacity } from '../../local/runtime.ts';
import { compileFilter, Parameters } from '../../shared/query/compile.ts';
import { Database } from '../../shared/query/database.ts';
import { predicateOf } from '../../shared/query/evaluate.ts';
import { many, one } from '../../shared/query/field.ts';
import { parseOql } from '../../shared/query/oql.ts';
import { field } from '../support/api.ts';
import { temporaryFolder } from '../support/basics.ts';
import { range } from '../support/site.ts';

const FIELDS = [
  one('text', 'string', ''),
  many('texts', 'string', ''),
  one('count', 'natural', ''),
  one('share', 'float', ''),
  many('prices', 'float', ''),
  one('flag', 'bool', ''),
  one('kind', ['a', 'b'], ''),
  one('time', 'datetime', ''),
];
const COLUMNS =
  "{id: 'INTEGER', text: 'VARCHAR', texts: 'VARCHAR[]', count: 'INTEGER', share: 'DOUBLE', prices: 'DOUBLE[]', flag: 'BOOLEAN', kind: 'VARCHAR', time: 'BIGINT'}";

const text = fc.string({
  unit: fc.constantFrom('a', 'A', 'b', 'é', 'É', '%', '_', "'", '\\', '.', ' ', '\n', '😀', '$1'),
  maxLength: 3,
});
const number = fc.constantFrom(0, 1, 2, 2.5, 3, 1e12);
const time = fc.constantFrom(0, 1.8e12, 1.8e12 + 1000);
const orNull = (value) => fc.option(value, { freq: 4 });
const row = fc.record({
  text: orNull(text),
  texts: orNull(fc.array(text, { maxLength: 3 })),
  count: orNull(fc.nat(3)),
  share: orNull(number),
  prices: orNull(fc.array(number, { maxLength: 2 })),
  flag: orNull(fc.boolean()),
  kind: orNull(fc.constantFrom('a', 'b')),
  time: orNull(time),
});
const ROWS = (await fc.sample(row, { seed: 1, numRuns: 150 })).map((one, id) => ({ id, ...one }));

const orText = (value) => fc.oneof(value, value.map(String));
const leaf = (names, tests, ...rest) =>
  fc
    .tuple(fc.constantFrom(...names), fc.constantFrom(...tests.flatMap((test) => [test, `not_${test}`])), ...rest)
    .map((parts) => field(...parts));
const pattern = fc.constantFrom('a+', '[é%]', 'a|b', '.', '^a', 'b$', '\\\\', '(?s).{2}', '\\p{Lu}', '');
const TEXT_TESTS = ['equals', 'contains', 'startswith', 'endswith'];
const ORDERS = ['equals', 'gt', 'gte', 'lt', 'lte'];
const { oql } = fc.letrec((tie) => ({
  oql: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(
      leaf(
        FIELDS.map(({ name }) => name),
        ['has_value', 'has_no_value'],
      ),
      leaf(['text', 'texts'], TEXT_TESTS, text, fc.record({ ci: fc.boolean() })),
      leaf(['text', 'texts'], TEXT_TESTS, pattern, fc.record({ ci: fc.boolean(), regex: fc.constant(true) })),
      leaf(['text', 'texts'], ['one_of'], fc.array(text, { maxLength: 3 }), fc.record({ ci: fc.boolean() })),
      leaf(['count', 'share', 'prices'], ORDERS, orText(number)),
      leaf(['count', 'share', 'prices'], ['between', 'one_of'], fc.tuple(orText(number), orText(number))),
      leaf(
        ['time'],
        ORDERS,
        fc.oneof(
          time,
          time.map((ms) => new Date(ms).toISOString()),
        ),
      ),
      leaf(['flag'], ['equals'], orText(fc.boolean())),
      leaf(['kind'], ['equals'], fc.constantFrom('a', 'b')),
    ),
    fc.array(tie('oql'), { maxLength: 3 }).map((and) => ({ and })),
    fc.array(tie('oql'), { maxLength: 3 }).map((or) => ({ or })),
    tie('oql').map((not) => ({ not })),
  ),
}));

const folder = temporaryFolder();
let database;
beforeAll(async () => {
  database = await Database.open({ ...localCapacity({ scratchFolder: folder.path }), analysisThreads: 1 });
  const path = join(folder.path, 'rows.json');
  writeFileSync(path, JSON.stringify(ROWS));
  await database.run(
    `CREATE TABLE rows AS SELECT * REPLACE (epoch_ms(time + 999) AS time) FROM read_json('${path}', columns = ${COLUMNS})`,
  );
});
afterAll(async () => {
  await database[Symbol.asyncDispose]();
  folder[Symbol.dispose]();
});

it('selects in SQL exactly the rows that a plain evaluator does', async () => {
  let divided = 0;
  const agrees = async (written) => {
    const filter = parseOql(written, FIELDS);
    const parameters = new Parameters();
    const found = await database.rows(
      `SELECT id FROM rows WHERE ${compileFilter(filter, parameters)}`,
      parameters.values,
    );
    expect(found.map(({ id }) => id)).toEqual(ROWS.filter(predicateOf(filter)).map(({ id }) => id));
    if (found.length > 0 && found.length < ROWS.length) divided++;
  };
  await fc.assert(fc.asyncProperty(oql, agrees), { seed: 7, numRuns: 1200 });
  expect(divided).toBeGreaterThan(400);
});

it.each([
  [field('count', 'between', ['1', '3']), [{ count: 1 }, { count: 2 }], [{ count: 3 }, { count: null }]],
  [field('text', 'not_equals', 'a'), [{ text: 'A' }, { text: null }], [{ text: 'a' }]],
  [field('text', 'is_empty'), [{ text: '' }, { text: null }], [{ text: ' ' }]],
  [field('text', 'equals', 'a|b', { regex: true }), [{ text: 'b' }], [{ text: 'ab' }]],
  [field('texts', 'not_contains', 'x'), [{ texts: [] }, { texts: ['a'] }], [{ texts: ['a', 'x'] }]],
  [field('time', 'gte', '2027/01/15 08:00:00 UTC'), [{ time: 1.8e12 }], [{ time: 1.8e12 - 1000 }]],
])('means what it says by %j', (written, passing, failing) => {
  expect([...passing, ...failing].filter(predicateOf(parseOql(written, FIELDS)))).toEqual(passing);
});

const nested = (depth) => (depth === 0 ? field('text', 'has_value') : { and: [nested(depth - 1)] });

it.each([
  ['an unknown field', field('colour', 'equals', 'red'), /^colour is not one of the fields/],
  ['a test that the type lacks', field('count', 'contains', '1'), /^count has no filter "contains"/],
  ['a bad regex', field('text', 'contains', '(a', { regex: true }), /^text .*bad regex \(missing closing \)/],
  ['a regex that would escape its brackets', field('text', 'equals', 'a)|(b', { regex: true }), /bad regex/],
  ['a regex that backtracks', field('text', 'contains', '(a)\\1', { regex: true }), /bad regex/],
  ['a value of another type', field('count', 'gt', 'many'), /^count must be compared with a number, not "many"/],
  ['a value outside an enum', field('kind', 'equals', 'c'), /one of a, b/],
  ['a day that does not exist', field('time', 'gt', '2026-02-30'), /a date/],
  ['an option that does not apply', field('count', 'equals', 1, { ci: true }), /cannot take the option ci/],
  ['too deep a tree', nested(20), /nested over 20/],
  ['too many nodes', { or: range(500, () => nested(0)) }, /over 500 nodes/],
])('refuses %s', (_, written, message) => {
  expect(() => parseOql(written, FIELDS)).toThrow(message);
});

it('stops a query at its time limit', async () => {
  await expect(
    database.rowsWithin(0.1, 'SELECT sum(hash(a.range, b.range)) FROM range(1000000) a, range(1000000) b', []),
  ).rejects.toThrow('over its limit of time');
});
