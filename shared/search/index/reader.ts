import { unpack, unpackJson } from '../../text/zstd.ts';
import type { StoredAttributes, TextField } from '../fields.ts';
import { Vocabulary } from '../vocabulary.ts';
import type { Details } from './document.ts';
import { DatabaseSync, type StatementSync } from './sqlite.ts';

/** Scores cross to JavaScript as whole numbers of this many to one. */
const PRECISION = 10_000;

/** An index that is open for searching. */
export class SearchIndex implements Disposable {
  /** How many rows it has. */
  readonly size: number;
  readonly #database: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();
  readonly #facts = new Map<string, unknown>();

  constructor(path: string) {
    this.#database = new DatabaseSync(path, { readOnly: true });
    this.#database.exec('PRAGMA cache_size = -65536');
    this.size = this.#fact('rows');
  }

  get vocabulary(): Vocabulary {
    return new Vocabulary(this.#fact('vocabulary'));
  }

  /** By row. */
  column<Name extends keyof StoredAttributes>(name: Name): readonly StoredAttributes[Name][] {
    return this.size === 0 ? [] : this.#fact(name);
  }

  attribute<Name extends keyof StoredAttributes>(name: Name, row: number): StoredAttributes[Name] {
    return this.column(name)[row] as StoredAttributes[Name];
  }

  /** Those that have any text in a field. */
  rowsWith(field: TextField): readonly number[] {
    return this.#fact(`rows of ${field}`);
  }

  /** `expression` is in FTS5's syntax, and must be made by us. */
  rowsMatching(field: TextField, expression: string): number[] {
    const sql = `SELECT group_concat(rowid) AS rows FROM ${field}(?)`;
    return JSON.parse(`[${this.#get(sql, expression).rows ?? ''}]`);
  }

  /**
   * The part of BM25 that comes from a phrase's frequency in a row and the row's length, for each of the `count` rows
   * that match it. FTS5's part for its rarity is divided out, since that is all but zero for what half the rows have.
   * https://sqlite.org/fts5.html#the_bm25_function
   */
  strengths(field: TextField, phrase: string, count: number): number[] {
    const rarity = Math.log((this.rowsWith(field).length - count + 0.5) / (count + 0.5));
    const sql = `SELECT json_group_array(CAST(rank * ? AS INTEGER)) AS json FROM ${field}(?)`;
    const scaled: number[] = JSON.parse(String(this.#get(sql, -PRECISION / (rarity > 0 ? rarity : 1e-6), phrase).json));
    return scaled.map((strength) => strength / PRECISION);
  }

  document(row: number): { details: Details; text(): string } {
    const { details, text } = this.#get('SELECT details, text FROM documents WHERE row = ?', row);
    return {
      details: JSON.parse(String(details)),
      text: () => (text === null ? '' : unpack(text as Uint8Array).toString()),
    };
  }

  #fact<Value>(name: string): Value {
    if (!this.#facts.has(name))
      this.#facts.set(name, unpackJson(this.#get('SELECT json FROM facts WHERE name = ?', name).json as Uint8Array));
    return this.#facts.get(name) as Value;
  }

  #get(sql: string, ...values: (string | number)[]): Record<string, unknown> {
    const statement = this.#statements.get(sql) ?? this.#database.prepare(sql);
    this.#statements.set(sql, statement);
    return statement.get(...values) as Record<string, unknown>;
  }

  [Symbol.dispose](): void {
    if (this.#database.isOpen) this.#database.close();
  }
}
