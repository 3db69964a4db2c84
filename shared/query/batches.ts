/** Many small questions about one table, each kind answered by one query. */
import { compileFilter, Parameters } from './compile.ts';
import type { Dataset } from './engine.ts';
import type { Field } from './field.ts';
import type { Filter } from './filter.ts';
import { ROW_NUMBER } from './results.ts';
import { jsonOf, parseRows, QUERY_SECONDS, type Selection, sortKeysOf } from './search.ts';
import { identifier } from './sql.ts';

/** A stretch of the rows that have `key` in some column. */
export interface Stretch {
  readonly key: string;
  readonly offset: number;
  readonly limit: number;
}

/** A list of any length as one parameter, for the right-hand side of an `IN`. */
export function textsIn(texts: readonly string[], parameters: Parameters): string {
  return `(SELECT unnest(from_json(${parameters.add(JSON.stringify(texts))}, '["VARCHAR"]')))`;
}

/** How many rows pass each filter. */
export async function countEach({ database, from }: Dataset, filters: readonly Filter<Field>[]): Promise<number[]> {
  const parameters = new Parameters();
  const counts = filters.map((filter, at) => `count(*) FILTER (${compileFilter(filter, parameters)}) AS count${at}`);
  const sql = `SELECT ${counts} FROM ${from}`;
  const [row] = await database.rowsWithin<Record<string, number>>(QUERY_SECONDS, sql, parameters.values);
  return filters.map((_, at) => row?.[`count${at}`] ?? 0);
}

/** How many of the rows that pass have each key in `column`. */
export async function countByKey(
  { database, from }: Dataset,
  filter: Filter<Field>,
  column: string,
  keys: readonly string[],
): Promise<number[]> {
  const parameters = new Parameters();
  const sql = `SELECT ${identifier(column)} AS key, count(*) AS total FROM ${from}
    WHERE ${identifier(column)} IN ${textsIn(keys, parameters)} AND ${compileFilter(filter, parameters)} GROUP BY 1`;
  const rows = await database.rowsWithin<{ key: string; total: number }>(QUERY_SECONDS, sql, parameters.values);
  const totals = new Map(rows.map(({ key, total }) => [key, total]));
  return keys.map((key) => totals.get(key) ?? 0);
}

/** The rows of each stretch, as `readRows` gives them. */
export async function readStretches(
  { database, from }: Dataset,
  { filter, fields, sort }: Selection,
  column: string,
  stretches: readonly Stretch[],
): Promise<Record<string, unknown>[][]> {
  const parameters = new Parameters();
  const wanted = stretches.map(({ key, offset, limit }, stretch) => ({ stretch, key, skip: offset, take: limit }));
  const shape = '[{"stretch": "INTEGER", "key": "VARCHAR", "skip": "BIGINT", "take": "BIGINT"}]';
  const keys = textsIn(
    stretches.map(({ key }) => key),
    parameters,
  );
  const sql = `WITH placed AS (
      SELECT ${fields.map((field) => `${parameters.columnOf(field)} AS ${identifier(field.name)}`)}, ${identifier(column)} AS key,
        row_number() OVER (PARTITION BY ${identifier(column)} ORDER BY ${[...sortKeysOf(sort, parameters), ROW_NUMBER]}) AS place
      FROM ${from} WHERE ${identifier(column)} IN ${keys} AND ${compileFilter(filter, parameters)}
    ), wanted AS (SELECT unnest(from_json(${parameters.add(JSON.stringify(wanted))}, '${shape}'), max_depth := 2))
    SELECT stretch, ${jsonOf(fields)} AS row FROM placed JOIN wanted USING (key)
    WHERE place > skip AND place <= skip + take ORDER BY stretch, place`;
  const rows = await database.rowsWithin<{ stretch: number; row: string }>(QUERY_SECONDS, sql, parameters.values);
  const grouped = Map.groupBy(rows, ({ stretch }) => stretch);
  return stretches.map((_, at) => parseRows(grouped.get(at) ?? []));
}
