import { randomBytes, randomUUID } from 'node:crypto';
import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Storage } from '../../ports/ports.ts';
import { getParquet } from '../../ports/stored.ts';
import type { Database } from '../../query/database.ts';
import { literal, PARQUET, readParquet } from '../../query/sql.ts';
import { CELLS } from '../rows.ts';
import { markForBin } from './bin.ts';
import { type Extent, type Segment, segmentFolder } from './ledger.ts';

/** Events in a file of our own. */
export interface Draft extends Extent {
  readonly path: string;
}

const LAYOUT = 'ROW_GROUP_SIZE 61440, DICTIONARY_SIZE_LIMIT 2048, WRITE_BLOOM_FILTER false';

/** The stored columns and no rows, for a `FROM`. */
export const NO_EVENTS = `(SELECT ${Object.entries({ ...CELLS, time: 'TIMESTAMP', file_id: 'BIGINT' }).map(
  ([name, type]) => `NULL::${type} AS ${name}`,
)} LIMIT 0)`;

export function segmentKey(projectId: number, { id }: Pick<Segment, 'id'>): string {
  return `${segmentFolder(projectId, id)}events.parquet`;
}

export async function writeDraft(database: Database, query: string): Promise<Draft> {
  const path = join(database.folder, `${randomUUID()}.parquet`);
  await database.run(`COPY (${query}) TO ${literal(path)} (${PARQUET}, ${LAYOUT})`);
  const [extent] = await database.rows<Extent>(
    `SELECT count(*) AS rows, epoch_ms(min(time)) AS "from", epoch_ms(max(time)) AS "to",
      min(file_id) AS firstFileId, max(file_id) AS lastFileId FROM ${readParquet(path)}`,
  );
  return { ...(extent as Extent), path };
}

/** Stores a draft, which stays. Unless the ledger soon names it, it is deleted again. */
export async function storeDraft(ports: Storage, projectId: number, { path, ...extent }: Draft): Promise<Segment> {
  const segment = { ...extent, id: randomBytes(12).toString('hex'), forgotten: [] };
  await markForBin(ports.table, projectId, [segment]);
  await copyFile(path, `${path}.copy`);
  await ports.blobs.putFile(segmentKey(projectId, segment), `${path}.copy`);
  return segment;
}

/** The events of the segments at these paths that are neither deleted nor before `from`, for a `FROM`. */
export function eventsIn(segments: readonly Segment[], paths: readonly string[], from: number, columns = '*'): string {
  const forgotten = new Set(segments.flatMap((segment) => segment.forgotten));
  const conditions = [
    ...(segments.some((segment) => segment.from < from) ? [`time >= epoch_ms(${from})`] : []),
    ...(forgotten.size > 0 ? [`file_id NOT IN (${[...forgotten]})`] : []),
  ];
  return `(SELECT ${columns} FROM ${readParquet(...paths)} WHERE ${conditions.join(' AND ') || 'true'})`;
}

/** The paths of segments, for one piece of work. */
export function fetchSegments(
  { blobs }: Pick<Storage, 'blobs'>,
  database: Database,
  projectId: number,
  segments: readonly Segment[],
): Promise<string[]> {
  return Promise.all(segments.map((segment) => getParquet(blobs, segmentKey(projectId, segment), database.folder)));
}
