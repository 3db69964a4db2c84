import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Caller } from '../accounts/access.ts';
import { InputError } from '../errors.ts';
import type { JobPorts } from '../ports/ports.ts';
import { aggregateInto, aggregateOf } from '../query/aggregate.ts';
import { type Dataset, QueryEngine, subjectOf } from '../query/engine.ts';
import type { Field } from '../query/field.ts';
import { ownFields, type Selection, STORED_ORDER, selectionOf } from '../query/search.ts';
import { type SlicedTable, sliceFilter, withReadings } from '../query/slice.ts';
import { findTable } from '../query/sources.ts';
import { exportFolder, fileNameOf } from './exports.ts';
import { exportRows } from './files.ts';
import { contentTypeOf } from './formats.ts';
import { type DataExport, EXPORTS } from './record.ts';
import { putInBucket } from './targets.ts';
import { zipFile } from './zip.ts';

const UNFINISHED = { status: ['REQUESTED', 'EXPORTING'] } as const;
/** Of a job's 15 minutes. */
const AGGREGATE_SECONDS = 600;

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

function ownerOf({ ownerId }: DataExport): Caller {
  return { userId: ownerId, tier: 'user', scopes: ['projects:read'] };
}

/** An export that names no fields has those that the catalogue lists. One of a crawl may name others, and be of a slice. */
async function selectionFor(
  ports: JobPorts,
  engine: QueryEngine,
  record: DataExport,
  all: readonly Field[],
): Promise<Selection> {
  const { address, slice } = record;
  const query = { ...record.query, fields: record.query.fields ?? ownFields(all).map(({ name }) => name) };
  if (address.source !== 'crawl') return selectionOf(query, all);
  const pages = withReadings(await subjectOf(ports.table, ownerOf(record), address.id, 'pages'));
  const selection = selectionOf(query, address.table === 'pages' ? pages.fields : all);
  if (slice === undefined) return selection;
  const inSlice = await sliceFilter(engine, pages, address.table as SlicedTable, slice);
  return {
    ...selection,
    filter: { kind: 'and', filters: [inSlice, selection.filter] },
    sort: [...selection.sort, ...STORED_ORDER],
  };
}

async function rowsFor(
  ports: JobPorts,
  engine: QueryEngine,
  record: DataExport,
): Promise<{ dataset: Dataset; selection: Selection; headings?: readonly string[] }> {
  const table = await findTable(ports, ownerOf(record), record.address);
  if (record.aggregate === undefined) {
    const selection = await selectionFor(ports, engine, record, table.fields);
    return { dataset: await table.open(engine, selection), selection, headings: record.headings };
  }
  const query = aggregateOf(record.aggregate, table.fields);
  const source = await table.open(engine, query);
  const path = join(source.database.folder, 'buckets');
  const { dataset, fields } = await aggregateInto(path, source, query, AGGREGATE_SECONDS);
  return { dataset, selection: selectionOf({}, fields), headings: query.columns };
}

async function write(ports: JobPorts, record: DataExport): Promise<Pick<DataExport, 'rows' | 'bytes'>> {
  const { form, target } = record;
  await using engine = new QueryEngine(ports);
  const { dataset, selection, headings } = await rowsFor(ports, engine, record);
  const fileName = fileNameOf(record);
  const path = join(dataset.database.folder, fileName);
  const plainName = fileNameOf({ ...record, form: { format: form.format } });
  const plainPath = join(dataset.database.folder, plainName);
  const rows = await exportRows(dataset, selection, form, plainPath, headings);
  if (form.isZipped) await zipFile(plainPath, plainName, path);
  const { size } = await stat(path);
  if (target.kind === 'download_center') await ports.blobs.putFile(exportFolder(record) + fileName, path);
  else await putInBucket(ports, target, fileName, { path, contentType: contentTypeOf(form) });
  return { rows, bytes: size };
}
