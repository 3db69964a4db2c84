import { setImmediate as breathe } from 'node:timers/promises';
import { pack, packJson } from '../../text/zstd.ts';
import { EDGE, LABEL_FIELDS, PAGE_FIELDS, TEXT_FIELDS, type TextField } from '../fields.ts';
import { MAX_WORD_LENGTH } from '../vocabulary.ts';
import { indexable } from '../words.ts';
import type { Document } from './document.ts';
import { DatabaseSync, type StatementSync } from './sqlite.ts';

/**
 * Each field has a table of its own, since FTS5's BM25 would measure a title by the length of the whole page. `facts`
 * has what is read whole: each attribute and each field's lengths as a column, and the vocabulary.
 */
const SCHEMA = `
  PRAGMA page_size = 16384; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -65536;
  BEGIN;
  CREATE TABLE documents (row INTEGER PRIMARY KEY, details TEXT, text BLOB);
  CREATE TABLE facts (name TEXT PRIMARY KEY, json BLOB);
  ${TEXT_FIELDS.map(
    (field) => `CREATE VIRTUAL TABLE ${field} USING fts5(words, content = '', tokenize = 'ascii');
      CREATE VIRTUAL TABLE ${field}_words USING fts5vocab(${field}, instance);
      INSERT INTO ${field} (${field}, rank) VALUES ('hashsize', 33554432), ('automerge', 0), ('crisismerge', 1000), ('pgsz', 16000);`,
  ).join('')}`;

/** Writes an index to a file. Rows count from 0. */
export class IndexWriter implements Disposable {
  readonly #database: DatabaseSync;
  readonly #addDocument: StatementSync;
  readonly #tables: readonly { readonly field: TextField; readonly add: StatementSync }[];
  readonly #columns: Record<string, unknown[]> = {};
  #size = 0;

  constructor(path: string) {
    const database = new DatabaseSync(path);
    database.exec(SCHEMA);
    this.#database = database;
    this.#addDocument = database.prepare('INSERT INTO documents VALUES (?, ?, ?)');
    this.#tables = TEXT_FIELDS.map((field) => ({
      field,
      add: database.prepare(`INSERT INTO ${field} (rowid, words) VALUES (?, ?)`),
    }));
  }

  add({ attributes, details, texts, text }: Document): void {
    const row = this.#size++;
    this.#addDocument.run(row, JSON.stringify(details), text === '' ? null : pack(text));
    for (const [name, value] of Object.entries(attributes)) {
      this.#columns[name] ??= [];
      this.#columns[name].push(value);
    }
    for (const { field, add } of this.#tables) {
      const values = (texts[field] ?? []).map(indexable).filter((value) => /[a-z\d\x80-\uffff]/i.test(value));
      if (values.length === 0) continue;
      add.run(row, LABEL_FIELDS.includes(field) ? ['', ...values, ''].join(` ${EDGE} `) : values.join(' '));
    }
  }

  /** It works in short steps, since on a laptop the server shares its thread. */
  async finish(): Promise<void> {
    const database = this.#database;
    database.exec('COMMIT; BEGIN');
    const words = new Set<string>();
    for (const field of TEXT_FIELDS) {
      await this.#merge(field);
      if (PAGE_FIELDS.includes(field)) await this.#gatherWords(field, words);
    }
    words.delete(EDGE);
    const facts = {
      ...this.#columns,
      ...Object.fromEntries(TEXT_FIELDS.map((field) => [`lengths of ${field}`, this.#lengthsOf(field)])),
      rows: this.#size,
      vocabulary: [...words].sort(),
    };
    const addFact = database.prepare('INSERT INTO facts VALUES (?, ?)');
    for (const [name, value] of Object.entries(facts)) addFact.run(name, packJson(value));
    database.exec('COMMIT');
  }

  /** https://sqlite.org/fts5.html#the_merge_command */
  async #merge(field: TextField): Promise<void> {
    const merge = this.#database.prepare(`INSERT INTO ${field} (${field}, rank) VALUES ('merge', CAST(? AS INTEGER))`);
    const total = this.#database.prepare('SELECT total_changes() AS total');
    const changes = (): number => Number(total.get()?.total);
    for (let pages = -100, before = -2; changes() - before >= 2; pages = 100) {
      before = changes();
      merge.run(pages);
      await breathe();
    }
  }

  /** In words, by row. FTS5 has counted them, as varints: https://sqlite.org/fts5.html#document_sizes_table_docsize_table_ */
  #lengthsOf(field: TextField): number[] {
    const lengths = new Array<number>(this.#size).fill(0);
    for (const { id, sz } of this.#database.prepare(`SELECT id, sz FROM ${field}_docsize`).iterate())
      lengths[Number(id)] = (sz as Uint8Array).reduce((sum, byte) => sum * 128 + (byte & 127), 0);
    return lengths;
  }

  async #gatherWords(field: TextField, words: Set<string>): Promise<void> {
    this.#database.exec(`CREATE VIRTUAL TABLE temp.words_of_${field} USING fts5vocab(main, ${field}, row)`);
    let count = 0;
    for (const { term } of this.#database.prepare(`SELECT term FROM words_of_${field}`).iterate()) {
      if (String(term).length <= MAX_WORD_LENGTH) words.add(String(term));
      if (++count % 1000 === 0) await breathe();
    }
  }

  [Symbol.dispose](): void {
    this.#database.close();
  }
}
