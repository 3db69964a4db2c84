import { setTimeout as sleep } from 'node:timers/promises';
import { allOwn, type Caller, own, requireRoom } from '../accounts/access.ts';
import { requireRoomToExport } from '../accounts/guests.ts';
import { Refusal } from '../errors.ts';
import type { ServicePorts } from '../ports/ports.ts';
import type { Table } from '../ports/table.ts';
import { aggregateOf } from '../query/aggregate.ts';
import { type DataTable, stemOf } from '../query/data-table.ts';
import { selectionOf } from '../query/search.ts';
import { enqueueJob } from '../upkeep/job-board.ts';
import { contentTypeOf } from './formats.ts';
import { type DataExport, EXPORTS, isFinished } from './record.ts';

export const KEPT_DAYS = 30;
export const MAX_UNFINISHED = 50;
const MAX_QUERY_BYTES = 300_000;
const POLL_MS = 250;

export function exportFolder({ folder, id }: DataExport): string {
  return `${folder}exports/${id}/`;
}

export function fileNameOf({ address, id, form, name }: DataExport): string {
  const stem = name?.replace(/[^\w.-]+/g, '-') ?? `${stemOf(address)}-${id}`;
  return `${stem}.${form.isZipped ? 'zip' : form.format}`;
}

export async function createExport(
  ports: ServicePorts,
  caller: Caller,
  { address, folder, fields, requireLive }: DataTable,
  wanted: Pick<DataExport, 'query' | 'aggregate' | 'slice' | 'headings' | 'name' | 'form' | 'target'>,
  keptDays = KEPT_DAYS,
): Promise<DataExport> {
  requireLive?.();
  selectionOf(wanted.query, fields);
  if (wanted.aggregate) aggregateOf(wanted.aggregate, fields);
  if (Buffer.byteLength(JSON.stringify(wanted.aggregate ?? wanted.query)) > MAX_QUERY_BYTES)
    throw new Refusal('invalid', 'The query is over the limit of 300,000 bytes for a job.');
  const others = await listExports(ports.table, caller);
  requireRoomToExport(caller, others);
  const unfinished = others.filter((one) => !isFinished(one));
  requireRoom(unfinished, MAX_UNFINISHED, 'unfinished exports');
  const requestedAt = Date.now();
  const record = await EXPORTS.create(ports.table, {
    ...wanted,
    id: await EXPORTS.nextId(ports.table),
    ownerId: caller.userId,
    address,
    folder,
    requestedAt,
    expiresAt: requestedAt + keptDays * 86_400_000,
    status: 'REQUESTED',
    endedAt: null,
    rows: null,
    bytes: null,
    failure: null,
  });
  await enqueueJob(ports, { kind: 'export', id: record.id }, record.ownerId);
  return record;
}

export function getExport(table: Table, caller: Caller, id: number): Promise<DataExport> {
  return own(table, caller, 'projects:read', EXPORTS, id);
}

export function listExports(table: Table, caller: Caller): Promise<DataExport[]> {
  return allOwn(table, caller, 'projects:read', EXPORTS);
}

export async function deleteExport(ports: ServicePorts, caller: Caller, id: number): Promise<void> {
  await dropExport(ports, await own(ports.table, caller, 'projects:write', EXPORTS, id));
}

export async function dropExport(
  { table, blobs }: Pick<ServicePorts, 'table' | 'blobs'>,
  record: DataExport,
): Promise<void> {
  await blobs.deleteFolder(exportFolder(record));
  await EXPORTS.delete(table, record.id);
}

/** Undefined unless it is done, and was not delivered elsewhere. */
export async function linkExport({ downloads }: ServicePorts, record: DataExport): Promise<string | undefined> {
  if (record.status !== 'DONE' || record.target.kind !== 'download_center') return undefined;
  const fileName = fileNameOf(record);
  return downloads.link({
    key: exportFolder(record) + fileName,
    fileName,
    contentType: contentTypeOf(record.form),
    bytes: record.bytes ?? undefined,
  });
}

/** A link to its file; undefined if it is still not done after `waitMs`. */
export async function awaitExport(
  ports: ServicePorts,
  caller: Caller,
  id: number,
  waitMs: number,
): Promise<string | undefined> {
  for (const deadline = Date.now() + waitMs; ; await sleep(POLL_MS)) {
    const record = await getExport(ports.table, caller, id);
    if (record.target.kind !== 'download_center')
      throw new Refusal('conflict', `Export ${id} goes to a bucket, and has no file here.`);
    if (record.status === 'FAILED') throw new Refusal('conflict', `Export ${id} failed: ${record.failure}`);
    if (record.status === 'DONE' || Date.now() >= deadline) return linkExport(ports, record);
  }
}
