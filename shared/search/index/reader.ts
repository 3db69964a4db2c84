import { unpack, unpackJson } from '../../text/zstd.ts';
import type { StoredAttributes, TextField } from '../fields.ts';
import { Vocabulary } from '../vocabulary.ts';
import type { Details } from './document.ts';
import { DatabaseSync, type StatementSync } from './sqlite.ts';

/** Scores cross to JavaScript as whole numbers of this many to one. */
const PRECISION = 10_000;

/** Of a field, in words. */
export interface Lengths {
  /** By row. */
  readonly words: Int32Array;
  /** How many have any, and their mean. */
  readonly rows: number;
  readonly mean: number;
}

/** An index that is open for searching. */
export class SearchIndex implements Disposable {
  /** How many rows it has. */
  readonly size: number;
  readonly path: string;
  readonly #database: DatabaseSync;
  readonly #statements = new Map<string, StatementSync>();
  readonly #facts = new Map<string, unknown>();

  readonly #lengths = new Map<TextField, Lengths>();

  constructor(path: string) {
    this.path = path;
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

  lengthsOf(field: TextField): Lengths {
    let lengths = this.#lengths.get(field);
    if (lengths === undefined) {
      const words = Int32Array.from(this.#read<number[]>(`lengths of ${field}`));
      const rows = words.filter(Boolean).length;
      lengths = { words, rows, mean: words.reduce((sum, length) => sum + length, 0) / (rows || 1) };
      this.#lengths.set(field, lengths);
    }
    return lengths;
  }

  /** `expression` is in FTS5's syntax, and must be made by us. */
  rowsMatching(field: TextField, expression: string): number[] {
    return this.#numbers(`SELECT rowid AS number FROM ${field}(?)`, expression);
  }

  /** The row of each of a word's first `limit` occurrences, in order. It is five times as fast as FTS5's own BM25. */
  occurrences(field: TextField, word: string, limit: number): number[] {
    return this.#numbers(`SELECT doc AS number FROM ${field}_words WHERE term = ? LIMIT ${limit}`, word);
  }

  /**
   * The part of BM25 that comes from a phrase's frequency in a row and the row's length, for each of the `count` rows
   * that match it. FTS5's part for its rarity is divided out, since that is all but zero for what half the rows have.
   * https://sqlite.org/fts5.html#the_bm25_function
   */
  strengths(field: TextField, phrase: string, count: number): number[] {
    const rarity = Math.log((this.lengthsOf(field).rows - count + 0.5) / (count + 0.5));
    const sql = `SELECT CAST(rank * ? AS INTEGER) AS number FROM ${field}(?)`;
    return this.#numbers(sql, -PRECISION / (rarity > 0 ? rarity : 1e-6), phrase).map((scaled) => scaled / PRECISION);
  }

  document(row: number): { details: Details; text(): string } {
    const { details, text } = this.#get('SELECT details, text FROM documents WHERE row = ?', row);
    return {
      details: JSON.parse(String(details)),
      text: () => (text === null ? '' : unpack(text as Uint8Array).toString()),
    };
  }

  /** One text is many times cheaper to hand over than a row for each. */
  #numbers(sql: string, ...values: (string | number)[]): number[] {
    return JSON.parse(`[${this.#get(`SELECT group_concat(number) AS list FROM (${sql})`, ...values).list ?? ''}]`);
  }

  #fact<Value>(name: string): Value {
    if (!this.#facts.has(name)) this.#facts.set(name, this.#read(name));
    return this.#facts.get(name) as Value;
  }

  #read<Value>(name: string): Value {
    return unpackJson(this.#get('SELECT json FROM facts WHERE name = ?', name).json as Uint8Array);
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
