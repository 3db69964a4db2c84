import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../errors.ts';
import type { JobPorts } from '../ports/ports.ts';
import { QueryEngine, subjectOf } from '../query/engine.ts';
import { selectionOf } from '../query/search.ts';
import { exportFolder, fileNameOf } from './exports.ts';
import { exportRows } from './files.ts';
import { CONTENT_TYPES } from './formats.ts';
import { type DataExport, EXPORTS } from './record.ts';
import { putInBucket } from './targets.ts';

const UNFINISHED = { status: ['REQUESTED', 'EXPORTING'] } as const;

/** The job. What its user can put right fails the export; anything else is thrown, and tried again. */
export async function runExport(ports: JobPorts, id: number): Promise<void> {
  const record = await EXPORTS.update(ports.table, id, { status: 'EXPORTING' }, UNFINISHED);
  if (record === undefined) return;
  const outcome = await write(ports, record).catch((error: unknown) => ({ error }));
  // It was deleted meanwhile, perhaps with its crawl.
  if ((await EXPORTS.find(ports.table, id)) === undefined) return ports.blobs.deleteFolder(exportFolder(record));
  if (!('error' in outcome))
    await EXPORTS.update(ports.table, id, { ...outcome, status: 'DONE', endedAt: Date.now() }, UNFINISHED);
  else if (outcome.error instanceof InputError) await failExport(ports, id, outcome.error.message);
  else throw outcome.error;
}

export async function failExport(
  { table }: JobPorts,
  id: number,
  failure = "It failed three times. The server's log has the cause.",
): Promise<void> {
  await EXPORTS.update(table, id, { status: 'FAILED', failure, endedAt: Date.now() }, UNFINISHED);
}

async function write(ports: JobPorts, record: DataExport): Promise<Pick<DataExport, 'rows' | 'bytes'>> {
  const { ownerId, crawlId, table, query, form, target } = record;
  const subject = await subjectOf(
    ports.table,
    { userId: ownerId, tier: 'user', scopes: ['projects:read'] },
    crawlId,
    table,
  );
  await using engine = new QueryEngine(ports);
  const dataset = await engine.open(subject);
  const fileName = fileNameOf(record);
  const path = join(dataset.database.folder, fileName);
  const rows = await exportRows(dataset, selectionOf(query, subject.fields), form, path);
  const { size } = await stat(path);
  if (target.kind === 'download_center') await ports.blobs.putFile(exportFolder(record) + fileName, path);
  else await putInBucket(ports, target, fileName, { path, contentType: CONTENT_TYPES[form.format] });
  return { rows, bytes: size };
}
