import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Caller } from '../accounts/access.ts';
import { crawlFolder, resultKey } from '../crawl/keys.ts';
import type { Crawl } from '../crawl/record.ts';
import type { Ports } from '../ports/ports.ts';
import { getParquet, wholeParquet } from '../ports/stored.ts';
import type { Table } from '../ports/table.ts';
import { requireLive } from '../projects/archive.ts';
import { getFinishedCrawl } from '../projects/crawls.ts';
import { listSegmentations, type Segmentation, segmentFields } from '../projects/segments.ts';
import { hashHex } from '../text/hash.ts';
import { fieldsOf, type TableName } from './catalogue.ts';
import { Database, type Turns } from './database.ts';
import type { Field } from './field.ts';
import { numbered, readStored, withFields } from './results.ts';
import { readParquet } from './sql.ts';

/** Where Blobs are remote, this many crawls or other sources keep their copies on the local disk. */
const KEPT_SOURCES = 3;

/** One table of a finished crawl that a caller may read. */
export interface Subject {
  readonly crawl: Crawl;
  readonly table: TableName;
  readonly fields: readonly Field[];
}

/** That table, ready to be queried. */
export interface Dataset {
  readonly database: Database;
  /** For a `FROM`: a column for each field, and `ROW_NUMBER`, the row's place in the stored table. */
  readonly from: string;
  /** Set if its rows come in any order, unless they are sorted. */
  readonly isUnordered?: boolean;
}

/** Reads no results, so a bad query can be refused before they are fetched. */
export async function subjectOf(records: Table, caller: Caller, crawlId: number, table: TableName): Promise<Subject> {
  const crawl = await getFinishedCrawl(records, caller, crawlId);
  return subjectIn(crawl, table, table === 'pages' ? await listSegmentations(records, caller, crawl.projectId) : []);
}

/** The caller vouches that the crawl is finished, and may be read. Only `pages` has segmentations. */
export function subjectIn(crawl: Crawl, table: TableName, segmentations: readonly Segmentation[] = []): Subject {
  const fields = fieldsOf(table, crawl);
  return { crawl, table, fields: [...fields, ...segmentFields(segmentations, fields)] };
}

/** Opens results for queries. They never change, so a process fetches each file once, and only when it is asked for. */
export class QueryEngine implements AsyncDisposable {
  readonly #ports: Pick<Ports, 'blobs' | 'capacity'>;
  readonly #turns: Turns | undefined;
  /** The least recently used comes first. */
  readonly #sources = new Map<string, Map<string, string>>();
  #database: Promise<Database> | undefined;

  /** `turns` is for an engine that users share. */
  constructor(ports: Pick<Ports, 'blobs' | 'capacity'>, turns?: Turns) {
    this.#turns = turns;
    this.#ports = ports;
  }

  open({ crawl, table }: Subject): Promise<Dataset> {
    return this.openTable(crawl, table);
  }

  /** For our own queries. The caller vouches that the crawl is finished, and may be read. */
  async openTable(crawl: Crawl, table: TableName): Promise<Dataset> {
    const { database, from } = await this.openStored(crawl, table);
    return { database, from: numbered(table, crawl, from) };
  }

  /** Like `openTable`, with the stored columns in the place of the fields. */
  async openStored(crawl: Crawl, table: TableName | 'responses'): Promise<Dataset> {
    requireLive(crawl, table === 'responses' ? 'pages' : table);
    const { database, paths } = await this.fetch(crawlFolder(crawl.id), [resultKey(crawl.id, `${table}.parquet`)]);
    return { database, from: readStored(table, paths[0] as string) };
  }

  /** A Parquet file of the source whose folder this is, with these fields. */
  async openFile(folder: string, key: string, fields: readonly Field[]): Promise<Dataset> {
    const { database, paths } = await this.fetch(folder, [key]);
    return { database, from: withFields(fields, readParquet(...paths)) };
  }

  /** The paths of a source's objects, which must never change, and the database to read them with. */
  async fetch(folder: string, keys: readonly string[]): Promise<{ database: Database; paths: string[] }> {
    this.#database ??= Database.open(this.#ports.capacity, this.#turns).catch((error: unknown) => {
      this.#database = undefined;
      throw error;
    });
    const database = await this.#database;
    const copiesOf = (source: string): string => join(database.folder, hashHex(source));
    const known = this.#sources.get(folder) ?? new Map<string, string>();
    this.#sources.delete(folder);
    this.#sources.set(folder, known);
    for (const source of [...this.#sources.keys()].slice(0, -KEPT_SOURCES)) {
      this.#sources.delete(source);
      await rm(copiesOf(source), { recursive: true, force: true });
    }
    const pathOf = async (key: string): Promise<string> => {
      const kept = known.get(key);
      // Whatever has become of it since, asking for it afresh says so.
      const whole = kept && (await wholeParquet(key, kept).catch(() => undefined));
      const path = whole ?? (await getParquet(this.#ports.blobs, key, copiesOf(folder)));
      known.set(key, path);
      return path;
    };
    return { database, paths: await Promise.all(keys.map(pathOf)) };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await (await this.#database)?.[Symbol.asyncDispose]();
  }
}
