import { copiedCrawls } from '../copies/record.ts';
import { Records } from '../ports/records.ts';
import type { Table } from '../ports/table.ts';
import type { AggregateQuery } from '../query/aggregate.ts';
import type { TableAddress } from '../query/data-table.ts';
import type { Query } from '../query/search.ts';
import type { Slice } from '../query/slice.ts';
import type { FileForm } from './formats.ts';
import type { Target } from './targets.ts';

export const EXPORT_STATUSES = ['REQUESTED', 'EXPORTING', 'DONE', 'FAILED'] as const;

/** A selection of a table's rows, written to a file by a job. */
export interface DataExport {
  readonly id: number;
  readonly ownerId: number;
  readonly address: TableAddress;
  /** That of its table's source. */
  readonly folder: string;
  readonly query: Query;
  /** Set if the file is to have these buckets, in the place of the query's rows. */
  readonly aggregate?: AggregateQuery;
  /** Set if the query is asked of a part of the crawl only. */
  readonly slice?: Slice;
  /** What the query's fields are called in the file, in their order, if not by their names. */
  readonly headings?: readonly string[];
  /** The file's name without its extension, if its user chose one. */
  readonly name?: string;
  readonly form: FileForm;
  readonly target: Target;
  readonly requestedAt: number;
  /** Its record and our copy of its file go then. */
  readonly expiresAt: number;
  readonly status: (typeof EXPORT_STATUSES)[number];
  readonly endedAt: number | null;
  readonly rows: number | null;
  readonly bytes: number | null;
  readonly failure: string | null;
}

export const EXPORTS = new Records<DataExport>('data export', 'exports');

export function isFinished({ status }: DataExport): boolean {
  return status === 'DONE' || status === 'FAILED';
}

/** The ids of the crawls that an unfinished export or copy needs. */
export async function exportedCrawls(table: Table): Promise<Set<number>> {
  const unfinished = (await EXPORTS.list(table)).filter((one) => !isFinished(one));
  const ids = unfinished.flatMap(({ address }) => (address.source === 'crawl' ? address.id : []));
  return new Set([...ids, ...(await copiedCrawls(table))]);
}

/** Forgets the exports under folders that are being deleted. */
export async function dropExportsIn(table: Table, roots: readonly string[]): Promise<void> {
  const inside = (await EXPORTS.list(table)).filter(({ folder }) => roots.some((root) => folder.startsWith(root)));
  await EXPORTS.delete(table, ...inside.map(({ id }) => id));
}
