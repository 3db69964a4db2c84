import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { resultKey } from '../crawl/keys.ts';
import type { Blobs } from '../ports/blobs.ts';
import { getParquet } from '../ports/stored.ts';
import { fieldsOf, type Stored, type TableName } from './catalogue.ts';
import type { Database } from './database.ts';
import type { Field } from './field.ts';
import { identifier, literal, PARQUET, readParquet } from './sql.ts';

/** `responses` holds each answer's headers and the place of its stored body. `probes` is for the audit. */
type StoredTable = TableName | 'responses' | 'probes';

export const ROW_NUMBER = 'file_row_number';
/** A page that the crawl itself came upon. Only those are audited, reported and compared. */
export const IS_FOUND = `fetch_status <> 'not_linked'`;

const LAYOUTS: Partial<Record<StoredTable, string>> = {
  // A column with a dictionary gets a Bloom filter, by which the links to one URL are found without reading the rest.
  links: 'ROW_GROUP_SIZE 61440, DICTIONARY_SIZE_LIMIT 61440',
  pages: 'ROW_GROUP_SIZE 16384',
};

/** Columns that the files of earlier releases lack. */
const LATER_COLUMNS: Partial<Record<StoredTable, string>> = {
  issues: 'NULL::DOUBLE AS traffic, NULL::VARCHAR AS anchor, NULL::VARCHAR AS placement, NULL::BOOLEAN AS folded',
};

/** A table's file, of whichever release, for a `FROM`. */
export function readStored(table: StoredTable, path: string): string {
  const later = LATER_COLUMNS[table];
  if (later === undefined) return readParquet(path);
  return `(SELECT *, ${ROW_NUMBER} FROM ${readParquet(path)} UNION ALL BY NAME SELECT ${later} WHERE false)`;
}

/** Moves one crawl's tables between Blobs, where each is a Parquet file, and a database. */
export class Results {
  readonly #database: Database;
  readonly #blobs: Blobs;
  readonly #crawl: Stored;

  constructor(database: Database, blobs: Blobs, crawl: Stored) {
    this.#database = database;
    this.#blobs = blobs;
    this.#crawl = crawl;
  }

  async store(table: StoredTable, query: string): Promise<void> {
    await this.write(table, query);
    await this.publish(table);
  }

  /** The first half of `store`. Returns the file, for a `FROM`. */
  async write(table: StoredTable, query: string): Promise<string> {
    const layout = LAYOUTS[table] ?? 'ROW_GROUP_SIZE 61440';
    await this.#database.run(`COPY (${query}) TO ${literal(this.#pathOf(table))} (${PARQUET}, ${layout})`);
    return readParquet(this.#pathOf(table));
  }

  /** Like `write`, for the rows of several queries in turn. Only one of them is in memory at a time. */
  async writeInTurn(table: StoredTable, queries: readonly string[]): Promise<string> {
    if (queries.length === 1) return this.write(table, queries[0] as string);
    const paths = queries.map((_, at) => `${this.#pathOf(table)}.${at}`);
    for (const [at, query] of queries.entries()) await this.#database.setAside(query, paths[at] as string, 'in order');
    const written = await this.write(table, `FROM ${readParquet(...paths)}`);
    for (const path of paths) await rm(path);
    return written;
  }

  publish(table: StoredTable): Promise<void> {
    return this.#blobs.putFile(this.#keyOf(table), this.#pathOf(table));
  }

  /**
   * Makes each table a view of its name, with the catalogue's fields. Given the SQL that will read them, it leaves out the
   * fields that this does not mention, since a view is worked out afresh for each query.
   */
  async open(tables: readonly TableName[], readers?: string): Promise<void> {
    for (const table of tables)
      await this.#database.run(`CREATE VIEW ${table} AS ${await this.#select(table, readers)}`);
  }

  /** Like `open`, but reads the table once and for all, which pays if many queries follow. */
  async load(table: TableName, readers: string, ...moreColumns: string[]): Promise<void> {
    await this.#database.run(
      `CREATE TABLE ${table} AS SELECT ${['*', ...moreColumns]} FROM (${await this.#select(table, readers)})`,
    );
  }

  /** The stored columns, for a `FROM`. */
  async source(table: StoredTable): Promise<string> {
    return readStored(table, await getParquet(this.#blobs, this.#keyOf(table), this.#database.folder));
  }

  async #select(table: TableName, readers: string | undefined): Promise<string> {
    const words = new Set(readers?.match(/\w+/g));
    const fields = fieldsOf(table, this.#crawl).filter(({ name }) => readers === undefined || words.has(name));
    const isFound = table === 'pages' && this.#crawl.outside?.joined ? IS_FOUND : 'true';
    return `SELECT ${columnsOf(fields)} FROM ${await this.source(table)} WHERE ${isFound}`;
  }

  #pathOf(table: StoredTable): string {
    return join(this.#database.folder, `${table}.parquet`);
  }

  #keyOf(table: StoredTable): string {
    return resultKey(this.#crawl.id, `${table}.parquet`);
  }
}

/** The catalogue's fields and `ROW_NUMBER` of a table's `source`, for a `FROM`. */
export function numbered(table: TableName, crawl: Stored, source: string): string {
  return withFields(fieldsOf(table, crawl), source);
}

export function withFields(fields: readonly Field[], source: string): string {
  return `(SELECT ${columnsOf(fields)}, ${ROW_NUMBER} FROM ${source})`;
}

function columnsOf(fields: readonly Field[]): string {
  return fields.map(({ name, sql }) => `${sql} AS ${identifier(name)}`).join();
}
