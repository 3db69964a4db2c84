import { crawlFolder } from '../crawl/keys.ts';
import { Refusal } from '../errors.ts';
import { quoted } from '../input.ts';
import { requireLive } from '../projects/archive.ts';
import type { Dataset, QueryEngine, Subject } from './engine.ts';
import type { Field } from './field.ts';
import type { Filter } from './filter.ts';

export const SOURCE_NAMES = ['crawl', 'crawl_over_crawl', 'ranking_performance', 'log_monitoring'] as const;
export type SourceName = (typeof SOURCE_NAMES)[number];

/** Names a table that users can query. */
export interface TableAddress {
  readonly source: SourceName;
  readonly id: number;
  readonly table: string;
}

/** What is about to be asked of a table. A large one need open only what that takes. */
export interface Question {
  readonly filter: Filter<Field>;
  /** Those that it shows, buckets by or measures, in that order. */
  readonly fields: readonly Field[];
  /** Rows are sorted by any fields, and buckets by their own columns. */
  readonly sort?: readonly ({ readonly field: Field } | { readonly column: number })[];
}

/** A table that a caller may read, from whichever source. Searching, counting and exporting need no more than this. */
export interface DataTable {
  readonly address: TableAddress;
  /** Its source's folder in Blobs. Its exports are kept there, so that they go when the source does. */
  readonly folder: string;
  readonly fields: readonly Field[];
  /** Set if it has too many fields to give them all unasked. */
  readonly usualFields?: readonly string[];
  /** Refuses a table that is archived, without opening it. */
  requireLive?(): void;
  open(engine: QueryEngine, question: Question): Promise<Dataset>;
}

export function nameAmong<Name extends string>(names: readonly Name[], name: string): Name {
  const known = names.find((one) => one === name);
  if (known !== undefined) return known;
  throw new Refusal('not_found', `There is no data type ${quoted(name)}: they are ${names.join(', ')}.`);
}

export function crawlTable(subject: Subject): DataTable {
  const { crawl, table, fields } = subject;
  return {
    address: { source: 'crawl', id: crawl.id, table },
    folder: crawlFolder(crawl.id),
    fields,
    usualFields: table === 'pages' ? ['url', 'inrank', 'status_code', 'meta_robots', 'fetched'] : undefined,
    requireLive: () => requireLive(crawl, table),
    open: (engine) => engine.open(subject),
  };
}

/** How a file of its rows begins. */
export function stemOf({ source, id, table }: TableAddress): string {
  return `${source}-${id}-${table.replaceAll('/', '-')}`;
}
