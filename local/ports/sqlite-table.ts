import { DatabaseSync, type StatementSync } from 'node:sqlite';
import type { Change, Item, Key, Table } from '../../shared/ports/table.ts';

const BUSY_TIMEOUT_MS = 30_000;

/**
 * The Table port on one SQLite file. Each thread and process opens its own. A write is on the disk when it returns, since what
 * follows relies on it: an id is put to use, a reply says that a token is revoked, a crawl's working files are deleted.
 */
export class SqliteTable implements Table {
  readonly #database: DatabaseSync;
  readonly #statements: Record<'get' | 'create' | 'put' | 'list' | 'delete', StatementSync>;

  constructor(path: string) {
    const database = new DatabaseSync(path, { timeout: BUSY_TIMEOUT_MS });
    database.exec(`
      PRAGMA journal_mode = WAL;
      PRAGMA synchronous = FULL;
      PRAGMA fullfsync = ON;
      CREATE TABLE IF NOT EXISTS items (pk TEXT NOT NULL, sk TEXT NOT NULL, item TEXT NOT NULL, PRIMARY KEY (pk, sk)) STRICT`);
    this.#database = database;
    this.#statements = {
      get: database.prepare('SELECT item FROM items WHERE pk = ? AND sk = ?'),
      create: database.prepare('INSERT OR IGNORE INTO items VALUES (?, ?, ?)'),
      put: database.prepare('INSERT INTO items VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET item = excluded.item'),
      list: database.prepare('SELECT item FROM items WHERE pk = ? AND sk >= ? ORDER BY sk'),
      delete: database.prepare('DELETE FROM items WHERE pk = ? AND sk = ?'),
    };
  }

  async get(key: Key): Promise<Item | undefined> {
    return this.#read(key);
  }

  async create(item: Item): Promise<boolean> {
    return this.#statements.create.run(item.pk, item.sk, JSON.stringify(item)).changes === 1;
  }

  async update(key: Key, { set, when }: Change): Promise<Item | undefined> {
    return this.#transaction(() => {
      const item = this.#read(key);
      const holds = ([name, values]: [string, readonly unknown[]]): boolean => values.includes(item?.[name]);
      if (when !== undefined && (item === undefined || !Object.entries(when).every(holds))) return undefined;
      return this.#write({ ...item, ...set, ...key });
    });
  }

  async nextNumber(key: Key): Promise<number> {
    return this.#transaction(() => {
      const item = this.#read(key) ?? { ...key, value: 0 };
      const value = Number(item.value ?? 0) + 1;
      this.#write({ ...item, value });
      return value;
    });
  }

  async add(key: Key, amounts: Readonly<Record<string, number>>): Promise<void> {
    this.#transaction(() => {
      const item = this.#read(key);
      const sums = Object.entries(amounts).map(([name, amount]) => [name, Number(item?.[name] ?? 0) + amount]);
      if (item !== undefined) this.#write({ ...item, ...Object.fromEntries(sums) });
    });
  }

  async list(pk: string, from = ''): Promise<Item[]> {
    return this.#statements.list.all(pk, from).map(({ item }) => JSON.parse(item as string));
  }

  async delete(keys: readonly Key[]): Promise<void> {
    this.#transaction(() => {
      for (const { pk, sk } of keys) this.#statements.delete.run(pk, sk);
    });
  }

  close(): void {
    this.#database.close();
  }

  #read({ pk, sk }: Key): Item | undefined {
    const row = this.#statements.get.get(pk, sk);
    return row && JSON.parse(row.item as string);
  }

  #write(item: Item): Item {
    this.#statements.put.run(item.pk, item.sk, JSON.stringify(item));
    return item;
  }

  #transaction<Result>(work: () => Result): Result {
    this.#database.exec('BEGIN IMMEDIATE');
    try {
      const result = work();
      this.#database.exec('COMMIT');
      return result;
    } finally {
      if (this.#database.isTransaction) this.#database.exec('ROLLBACK');
    }
  }
}
