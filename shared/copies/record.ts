import { crawlFolder } from '../crawl/keys.ts';
import type { Storage } from '../ports/ports.ts';
import { Records } from '../ports/records.ts';
import type { Table } from '../ports/table.ts';
import type { Destination } from './destination.ts';
import type { Outcome } from './kinds.ts';
import { dropDrafts } from './output/place.ts';

/** It is `waiting` for its crawl to end, or for its turn. */
export const COPY_STATUSES = ['waiting', 'running', 'done', 'failed'] as const;
export const UNFINISHED = { status: ['waiting', 'running'] } as const;

/** What a crawl has stored, written out by a job. */
export interface Copy extends Destination {
  readonly id: number;
  readonly ownerId: number;
  readonly crawlId: number;
  readonly createdAt: number;
  /** Its record and its download go then. What is in the export folder is its user's, and stays. */
  readonly expiresAt: number;
  readonly status: (typeof COPY_STATUSES)[number];
  /** The latest run of its job. Any earlier one stops. */
  readonly attempt: string | null;
  /** From 0 to 1. */
  readonly progress: number;
  readonly endedAt: number | null;
  readonly outcome: Outcome | null;
  readonly failure: string | null;
}

export const COPIES = new Records<Copy>('copy', 'copies');
/** The few that may be unfinished, which each sweep looks at. */
export const OPEN_COPIES = new Records<Pick<Copy, 'id' | 'crawlId' | 'createdAt'>>('open copy', 'copies#open');

export function isFinished({ status }: Copy): boolean {
  return status === 'done' || status === 'failed';
}

export function copyFolder({ crawlId, id }: Copy): string {
  return `${crawlFolder(crawlId)}exports/copy-${id}/`;
}

export async function copiedCrawls(table: Table): Promise<number[]> {
  return (await OPEN_COPIES.list(table)).map(({ crawlId }) => crawlId);
}

export async function endCopy(
  table: Table,
  id: number,
  end: Pick<Copy, 'outcome'> | { failure: string },
): Promise<void> {
  const how = 'outcome' in end ? ({ status: 'done', progress: 1 } as const) : ({ status: 'failed' } as const);
  await COPIES.update(table, id, { ...end, ...how, endedAt: Date.now() }, UNFINISHED);
  await OPEN_COPIES.delete(table, id);
}

export async function dropCopy({ table, blobs }: Storage, copy: Copy): Promise<void> {
  if (copy.path === null) await blobs.deleteFolder(copyFolder(copy));
  else if (copy.status !== 'done') await dropDrafts(copy.path, (name) => name.startsWith(`${copy.id}-`));
  await COPIES.delete(table, copy.id);
  await OPEN_COPIES.delete(table, copy.id);
}

export async function dropCopiesOf(storage: Storage, crawlIds: readonly number[]): Promise<void> {
  for (const copy of await COPIES.list(storage.table))
    if (crawlIds.includes(copy.crawlId)) await dropCopy(storage, copy);
}
