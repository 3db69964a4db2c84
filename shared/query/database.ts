import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { DuckDBConnection, DuckDBDataChunk, DuckDBInstance, DuckDBValue } from '@duckdb/node-api';
import { messageOf, Refusal } from '../errors.ts';
import type { Capacity } from '../ports/ports.ts';
import { literal, PARQUET, readParquet } from './sql.ts';

type Parameters = readonly DuckDBValue[];
const ROWS_PER_CHUNK = 2048;
const GROWTH = 1.5;

/** How long our own statements wait for their turn. */
const PATIENCE_MS = 20_000;

/** Says when a statement may run, in a database that users share. */
export interface Turns {
  /** Refused if `patience` aborts before the turn has come. It may call `stop` on work that has to give way. */
  run<Result>(patience: AbortSignal, stop: (reason: Error) => void, work: () => Promise<Result>): Promise<Result>;
}

const AT_ONCE: Turns = { run: (_patience, _stop, work) => work() };

export function overLimit(limit: 'time' | 'memory'): Refusal {
  return new Refusal('invalid', `The query is over its limit of ${limit}. Ask for less.`, { code: 'query_too_costly' });
}

/** A DuckDB of its own for one piece of work, and a folder for its files. Disposing of it removes both. */
export class Database {
  readonly folder: string;
  readonly #instance: DuckDBInstance;
  readonly #running = new Set<Promise<unknown>>();
  readonly #turns: Turns;
  #memoryMb: number;
  readonly #maxMemoryMb: number;

  private constructor(folder: string, instance: DuckDBInstance, capacity: Capacity, turns: Turns) {
    this.folder = folder;
    this.#turns = turns;
    this.#instance = instance;
    this.#memoryMb = capacity.analysisMemoryMb;
    this.#maxMemoryMb = capacity.maxAnalysisMemoryMb;
  }

  static async open(capacity: Capacity, turns = AT_ONCE): Promise<Database> {
    const { scratchFolder, analysisMemoryMb, analysisThreads } = capacity;
    // Loaded on first use, since planning and fetching never need it.
    const { DuckDBInstance } = await import('./duckdb.ts');
    await mkdir(scratchFolder, { recursive: true });
    const folder = await mkdtemp(join(scratchFolder, 'db-'));
    const instance = await DuckDBInstance.create(':memory:', {
      memory_limit: `${analysisMemoryMb}MB`,
      threads: String(analysisThreads),
      temp_directory: join(folder, 'spill'),
      // Lambda has no home directory.
      home_directory: folder,
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
    });
    const database = new Database(folder, instance, capacity, turns);
    // A large file's footer takes longer to read than a simple query's rows. No path is used for two contents.
    await database.run('SET GLOBAL parquet_metadata_cache = true');
    return database;
  }

  /** All of the statements, or none. */
  async run(sql: string): Promise<void> {
    await this.#growing((connection) => connection.run(`BEGIN; ${sql}; COMMIT`));
  }

  /** Keeps a query's rows in a file, which costs no memory. Returns it, for a `FROM`. Any order is much the faster. */
  async setAside(sql: string, path: string, order: 'in order' | 'in any order'): Promise<string> {
    const layout = 'ROW_GROUP_SIZE 16384, DICTIONARY_SIZE_LIMIT 1024, WRITE_BLOOM_FILTER false';
    await this.run(`COPY (${sql}) TO ${literal(path)} (${PARQUET}, ${layout}, PRESERVE_ORDER ${order === 'in order'})`);
    return readParquet(path);
  }

  /** Counts come back as numbers. The caller vouches for the type of a row. */
  async rows<Row>(sql: string, parameters: Parameters = []): Promise<Row[]> {
    const values = parameters.length === 0 ? undefined : [...parameters];
    const reader = await this.#growing((connection) => connection.runAndReadAll(sql, values));
    return reader.getRowObjectsJS().map(withoutBigInts) as Row[];
  }

  /** Like `rows`, and several times as fast where there are many. Each value is as JSON would have it. */
  async jsonRows<Row>(sql: string): Promise<Row[]> {
    const rows = await this.rows<{ json: string }>(`SELECT to_json(one) AS json FROM (${sql}) one`);
    return rows.map(({ json }) => JSON.parse(json));
  }

  /**
   * Like `rows`, for a query that a user wrote. It is refused this long after the call, or out of memory. DuckDB heeds an
   * interruption only between batches of rows, so the refusal does not wait for that, though the user's turn lasts.
   */
  async rowsWithin<Row>(seconds: number, sql: string, parameters: Parameters): Promise<Row[]> {
    const patience = new AbortController();
    const stopped = Promise.withResolvers<never>();
    let [isStarted, isStopped] = [false, false];
    const stop = (reason: Error): void => {
      isStopped = true;
      stopped.reject(reason);
    };
    using _limit = setTimeout(() => (isStarted ? stop(overLimit('time')) : patience.abort()), seconds * 1000);
    const query = this.#turns.run(patience.signal, stop, () => {
      isStarted = true;
      return this.#connected(async (connection) => {
        // Again and again, since one that comes between a query's steps is lost.
        using _timer = setInterval(() => isStopped && connection.interrupt(), 50);
        return await connection.runAndReadAll(sql, [...parameters]);
      });
    });
    const reader = await Promise.race([query, stopped.promise]).catch((error: unknown) => {
      throw isOutOfMemory(error) ? overLimit('memory') : error;
    });
    return reader.getRowObjectsJS().map(withoutBigInts) as Row[];
  }

  /** The one value that a query gives. */
  async number(sql: string, parameters: Parameters = []): Promise<number> {
    const reader = await this.#growing((connection) => connection.runAndReadAll(sql, [...parameters]));
    return Number(reader.value(0, 0));
  }

  /** Reads a result of any size, a few thousand rows at a time. */
  eachChunk(sql: string, visit: (chunk: DuckDBDataChunk) => void | Promise<void>): Promise<void> {
    return this.#connected(async (connection) => {
      for await (const chunk of await connection.stream(sql)) await visit(chunk);
    });
  }

  /** Streams a query for two `INTEGER` columns without NULLs. */
  async eachPair(sql: string, visit: (first: number, second: number) => void): Promise<void> {
    const { readIntegers } = await import('./duckdb.ts');
    await this.eachChunk(sql, (chunk) => {
      const [firsts, seconds] = [readIntegers(chunk, 0), readIntegers(chunk, 1)];
      for (let row = 0; row < firsts.length; row++) visit(firsts[row] as number, seconds[row] as number);
    });
  }

  /** Makes a small table. `columns` gives each one's SQL type. */
  async createFromRows(table: string, columns: Record<string, string>, rows: readonly object[]): Promise<void> {
    const shape = literal(JSON.stringify([columns]));
    const json = JSON.stringify(rows, (_, value: unknown) =>
      typeof value === 'string' ? value.toWellFormed() : value,
    );
    await this.rows(`CREATE TABLE ${table} AS SELECT unnest(from_json($1, ${shape}), max_depth := 2)`, [json]);
  }

  /** Makes a table of equally long arrays. */
  async createFromColumns(table: string, columns: Record<string, Int32Array | Float64Array>): Promise<void> {
    const { DOUBLE, DuckDBDataChunk, INTEGER, writeNumbers } = await import('./duckdb.ts');
    const arrays = Object.values(columns);
    const types = arrays.map((array) => (array instanceof Int32Array ? INTEGER : DOUBLE));
    await this.run(`CREATE TABLE ${table} (${Object.keys(columns).map((name, at) => `${name} ${types[at]}`)})`);
    await this.#connected(async (connection) => {
      const appender = await connection.createAppender(table);
      const length = arrays[0]?.length ?? 0;
      for (let start = 0; start < length; start += ROWS_PER_CHUNK) {
        const chunk = DuckDBDataChunk.create(types, Math.min(ROWS_PER_CHUNK, length - start));
        for (const [at, array] of arrays.entries())
          writeNumbers(chunk, at, array.subarray(start, start + ROWS_PER_CHUNK));
        appender.appendDataChunk(chunk);
      }
      appender.closeSync();
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    // When one of several parallel queries fails, the others are still at work.
    while (this.#running.size > 0) await Promise.allSettled(this.#running);
    this.#instance.closeSync();
    await rm(this.folder, { recursive: true, force: true });
  }

  /** DuckDB spills most of what does not fit, but not all. Work that it gives up on is done again with more, while there is. */
  async #growing<Result>(work: (connection: DuckDBConnection) => Promise<Result>): Promise<Result> {
    for (;;) {
      const given = this.#memoryMb;
      try {
        return await this.#turns.run(AbortSignal.timeout(PATIENCE_MS), ignore, () => this.#connected(work));
      } catch (error) {
        if (!isOutOfMemory(error) || given >= this.#maxMemoryMb) throw error;
        this.#memoryMb = Math.max(this.#memoryMb, Math.min(this.#maxMemoryMb, Math.ceil(given * GROWTH)));
        await this.#connected((connection) => connection.run(`SET memory_limit = '${this.#memoryMb}MB'`));
      }
    }
  }

  /** Each call has its own connection, so that calls can run side by side. DuckDB gives a small table one thread. */
  async #connected<Result>(work: (connection: DuckDBConnection) => Promise<Result>): Promise<Result> {
    const task = this.#instance.connect().then((connection) => work(connection).finally(() => connection.closeSync()));
    this.#running.add(task);
    try {
      return await task;
    } finally {
      this.#running.delete(task);
    }
  }
}

/** Our own statements are of a known cost, and are left to end. */
function ignore(): void {}

function isOutOfMemory(error: unknown): boolean {
  return messageOf(error).startsWith('Out of Memory');
}

function withoutBigInts(row: Record<string, unknown>): Record<string, unknown> {
  for (const [name, value] of Object.entries(row)) if (typeof value === 'bigint') row[name] = Number(value);
  return row;
}
