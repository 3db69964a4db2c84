import { Refusal, refuseField } from '../errors.ts';
import { compileFilter, Parameters } from './compile.ts';
import type { Dataset } from './engine.ts';
import { type Field, one, shownValue } from './field.ts';
import type { Filter } from './filter.ts';
import { fieldNamed } from './filter-values.ts';
import { parseOql } from './oql.ts';
import { ROW_NUMBER } from './results.ts';
import { identifier } from './sql.ts';

export const MAX_ROWS = 10_000;
/** Inside API Gateway's 30 s, with time to fetch the file first. */
export const QUERY_SECONDS = 20;
/** A reply is built in memory. An export is not. */
const MAX_REPLY_BYTES = 100 * 1024 * 1024;

export interface SortKey {
  readonly field: string;
  readonly order: 'asc' | 'desc';
}

/** A question by names, as a door has it and an export stores it. */
export interface Query {
  readonly oql?: unknown;
  /** By default, all. */
  readonly fields?: readonly string[];
  readonly sort?: readonly SortKey[];
  readonly offset?: number;
  readonly limit?: number;
}

export interface Selection extends Pick<Query, 'offset' | 'limit'> {
  readonly filter: Filter<Field>;
  readonly fields: readonly Field[];
  /** Rows without a value come last either way. Ties keep their stored order, so pages never overlap. */
  readonly sort: readonly { readonly field: Field; readonly order: SortKey['order'] }[];
}

export interface Hits {
  readonly total: number;
  readonly rows: Record<string, unknown>[];
}

export function canSort({ type, arity }: Field): boolean {
  return arity === 'one' && type !== 'object';
}

export function ownFields(all: readonly Field[]): Field[] {
  return all.filter(({ isBorrowed }) => !isBorrowed);
}

export function selectionOf({ oql, fields: names, sort = [], offset, limit }: Query, all: readonly Field[]): Selection {
  const keys = sort.map(({ field, order }) => ({ field: fieldNamed(all, field), order }));
  for (const { field } of keys)
    if (!canSort(field)) throw refuseField(field.name, 'cannot be sorted on, since it is a list or an object');
  const fields = names === undefined ? ownFields(all) : [...new Set(names)].map((name) => fieldNamed(all, name));
  return { filter: parseOql(oql, all), fields, sort: keys, offset, limit };
}

export function sortKeysOf(sort: Selection['sort'], parameters: Parameters): string[] {
  return sort.map(({ field, order }) => `${parameters.columnOf(field)} ${order} NULLS LAST`);
}

/** The table's own order, for a filter that joins and so may not keep it. */
export const STORED_ORDER: Selection['sort'] = [{ field: one(ROW_NUMBER, 'natural', ''), order: 'asc' }];

/** A `SELECT` with a column for each of the selection's fields. */
export function selectionSql(
  { from, isUnordered }: Dataset,
  { filter, fields, sort, offset, limit }: Selection,
  parameters: Parameters,
): string {
  const columns = fields.map((field) => `${parameters.columnOf(field)} AS ${identifier(field.name)}`);
  const keys = sortKeysOf(sort, parameters);
  return `SELECT ${columns} FROM ${from} WHERE ${compileFilter(filter, parameters)}
    ${keys.length > 0 || isUnordered ? `ORDER BY ${[...keys, ROW_NUMBER]}` : ''} ${limit === undefined ? '' : `LIMIT ${limit}`} ${offset ? `OFFSET ${offset}` : ''}`;
}

export async function countRows({ database, from }: Dataset, filter: Filter<Field>): Promise<number> {
  const parameters = new Parameters();
  const sql = `SELECT count(*) AS total FROM ${from} WHERE ${compileFilter(filter, parameters)}`;
  const [row] = await database.rowsWithin<{ total: number }>(QUERY_SECONDS, sql, parameters.values);
  return row?.total ?? 0;
}

export async function search(dataset: Dataset, selection: Selection & { readonly limit: number }): Promise<Hits> {
  const [total, rows] = await Promise.all([countRows(dataset, selection.filter), readRows(dataset, selection)]);
  return { total, rows };
}

export async function readRows(
  dataset: Dataset,
  selection: Selection & { readonly limit: number },
): Promise<Hits['rows']> {
  const parameters = new Parameters();
  const sql = `WITH page AS MATERIALIZED (SELECT ${jsonOf(selection.fields)} AS row FROM (${selectionSql(dataset, selection, parameters)}))
    SELECT if((SELECT sum(strlen(row)) FROM page) <= ${MAX_REPLY_BYTES}, row, NULL) AS row FROM page`;
  const rows = await dataset.database.rowsWithin<{ row: string | null }>(QUERY_SECONDS, sql, parameters.values);
  if (rows[0]?.row === null)
    throw new Refusal('invalid', 'The reply would be over 100 MB. Ask for less, or export it.', {
      code: 'query_too_costly',
    });
  return parseRows(rows);
}

/** A row as JSON, from a column for each field. */
export function jsonOf(fields: readonly Field[]): string {
  return `to_json({${fields.map((field) => `${identifier(field.name)}: ${shownValue(field)}`)}})`;
}

export function parseRows(rows: readonly { readonly row: string | null }[]): Hits['rows'] {
  return rows.map(({ row }) => JSON.parse(row as string));
}
