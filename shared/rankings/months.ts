import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Storage } from '../ports/ports.ts';
import { getParquet } from '../ports/stored.ts';
import type { Database } from '../query/database.ts';
import { literal, literals, PARQUET, readParquet } from '../query/sql.ts';
import { FORMAT_VERSION } from '../version.ts';
import type { Day } from './days.ts';
import { DIMENSIONS, type Part, partKey } from './parts.ts';
import { COLUMN_NAMES, type RowFile } from './rows.ts';
import { rankingFolder } from './table.ts';

/** A day as Search Console lists it. */
export interface Listed {
  readonly day: Day;
  readonly isFinal: boolean;
  /** It changes whenever the day is worth reading again. */
  readonly stamp: string;
}

/** The part that holds what was synced of a month. */
export interface Month extends Part {
  readonly version: number;
  /** Each day's, from when it was read. */
  readonly stamps: Readonly<Record<Day, string>>;
}

export function monthName(day: Day): string {
  return `month-${day.slice(0, 7)}`;
}

export function isMonth(part: Part): part is Month {
  return part.fileId === null;
}

/**
 * Writes a month anew, with these days' rows in the place of any that it had for them. One record then switches to it,
 * unless another sync has got there first. The version before is kept for the queries that are under way.
 */
export async function storeMonth(
  { table, blobs }: Storage,
  database: Database,
  { projectId, name, before }: { projectId: number; name: string; before: Month | undefined },
  read: readonly Listed[],
  rows: RowFile,
): Promise<void> {
  const folderOf = (version: number): string => `${rankingFolder(projectId)}${name}/${version}/`;
  const days = read.map(({ day }) => day);
  const scratch = join(database.folder, randomUUID());
  const kept = before
    ? `UNION ALL SELECT ${COLUMN_NAMES} FROM ${readParquet(await getParquet(blobs, before.key, scratch))} WHERE date NOT IN ${literals(days)}`
    : '';
  const path = `${scratch}.parquet`;
  await database.run(
    `COPY (SELECT ${COLUMN_NAMES} FROM ${rows.source()} ${kept} ORDER BY date) TO ${literal(path)} (${PARQUET})`,
  );
  const version = (before?.version ?? 0) + 1;
  const stamps = { ...before?.stamps, ...Object.fromEntries(read.map(({ day, stamp }) => [day, stamp])) };
  const month: Month = {
    name,
    key: `${folderOf(version)}${randomUUID()}.parquet`,
    fileId: null,
    dimensions: DIMENSIONS,
    hasCounts: true,
    days: Object.keys(stamps).sort(),
    provisional: [
      ...(before?.provisional ?? []).filter((day) => !days.includes(day)),
      ...read.flatMap(({ day, isFinal }) => (isFinal ? [] : day)),
    ],
    isTotal: false,
    version,
    stamps,
  };
  await blobs.putFile(month.key, path);
  if (version > 2) await blobs.deleteFolder(folderOf(version - 2));
  const key = partKey(projectId, name);
  await (before
    ? table.update(key, { set: { ...month }, when: { version: [before.version] } })
    : table.create({ ...key, format: FORMAT_VERSION, ...month }));
  for (const one of [scratch, path]) await rm(one, { recursive: true, force: true });
}
