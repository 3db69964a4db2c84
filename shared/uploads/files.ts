import { type Caller, notFound, requireRoom } from '../accounts/access.ts';
import { Refusal, refuseField } from '../errors.ts';
import { quoted } from '../input.ts';
import type { ServicePorts, Storage } from '../ports/ports.ts';
import type { Table } from '../ports/table.ts';
import { nextUnusedId } from '../ports/unused-id.ts';
import { ownPart, ownParts, type PartId } from '../projects/projects.ts';
import { clip, formatCount } from '../text/strings.ts';
import { enqueueJob } from '../upkeep/job-board.ts';
import type { FileReader, ReaderPorts } from './reader.ts';
import { READERS } from './readers.ts';
import { type FileKind, fileFolder, USER_FILES, type UserFile, uploadFolder, uploadKey } from './record.ts';

/** A file that is announced and not completed is forgotten after this. */
const UPLOAD_MS = 86_400_000;
const MAX_UNREAD = 200;

export type FileWish = Pick<UserFile, 'projectId' | 'kind' | 'name' | 'size' | 'options'>;

export function readerOf(kind: FileKind): FileReader {
  const reader = READERS[kind];
  if (reader === undefined) throw refuseField('kind', 'is not supported');
  return reader;
}

export function tooLarge(kind: FileKind): Refusal {
  const limit = `${formatCount(Math.floor(readerOf(kind).maxBytes / 2 ** 20))} MB`;
  return new Refusal('too_large', `The file is over the limit of ${limit}. Compress it, or split it.`);
}

function checkOptions({ kind, options }: FileWish): void {
  const known = readerOf(kind).options;
  for (const [name, value] of Object.entries(options)) {
    const allowed = Object.hasOwn(known, name) ? known[name] : undefined;
    if (allowed === undefined)
      throw refuseField(
        clip(name, 100),
        `is not an option for this file: it takes ${Object.keys(known).join(', ') || 'none'}`,
        'unknown',
      );
    if (value.length > 1000 || (allowed instanceof RegExp ? !allowed.test(value) : !allowed.includes(value)))
      throw refuseField(
        name,
        allowed instanceof RegExp ? `cannot be ${quoted(value)}` : `must be one of ${allowed.join(', ')}`,
      );
  }
}

/** Records a file whose bytes are still to come. */
export async function announceFile(storage: Storage, caller: Caller, wish: FileWish): Promise<UserFile> {
  const { table } = storage;
  const { projectId, kind, size } = wish;
  const others = await ownParts(table, caller, 'projects:write', USER_FILES, projectId);
  const { maxBytes, maxFiles } = readerOf(kind);
  checkOptions(wish);
  if (size === 0) throw refuseField('file', 'is empty');
  if (size > maxBytes) throw tooLarge(kind);
  const alike = others.filter((other) => other.kind === kind);
  requireRoom(alike, maxFiles, `${kind} files in a project`);
  requireRoom(others.filter(isUnread), MAX_UNREAD, 'files that wait to be read');
  return USER_FILES.create(table, {
    ...wish,
    name: clip(wish.name.replace(/^.*[/\\]|\p{Cc}/gsu, '').toWellFormed(), 200) || 'file',
    id: await nextUnusedId(storage, USER_FILES, (id) => uploadFolder({ id })),
    ownerId: caller.userId,
    createdAt: Date.now(),
    status: 'UPLOADING',
    error: null,
    reading: null,
  });
}

export function isUnread({ status }: UserFile): boolean {
  return status !== 'PROCESSED' && status !== 'ERROR';
}

/** Takes the file at `path`, which may be gone afterwards, and has it read. */
export async function addFile(ports: ServicePorts, caller: Caller, wish: FileWish, path: string): Promise<UserFile> {
  const file = await announceFile(ports, caller, wish);
  await ports.blobs.putFile(uploadKey(file), path);
  return completeUpload(ports, file);
}

/** Has a file read, now that its bytes are in place. Safe to repeat. */
export async function completeUpload(ports: ServicePorts, file: UserFile): Promise<UserFile> {
  if (file.status !== 'UPLOADING') return file;
  if ((await ports.blobs.get(uploadKey(file), { offset: 0, length: 1 })) === undefined)
    throw new Refusal('conflict', `File ${file.id} has not arrived. PUT it to its upload_url first.`);
  const uploaded = await USER_FILES.update(ports.table, file.id, { status: 'UPLOADED' }, { status: ['UPLOADING'] });
  await enqueueJob(ports, { kind: 'read', id: file.id }, file.ownerId);
  return uploaded ?? file;
}

/** A file of another kind is not found. */
export async function getFile(
  table: Table,
  caller: Caller,
  scope: 'projects:read' | 'projects:write',
  id: PartId,
  kinds: readonly FileKind[],
): Promise<UserFile> {
  const file = await ownPart(table, caller, scope, USER_FILES, id);
  if (!kinds.includes(file.kind)) throw notFound(USER_FILES.noun, id.id);
  return file;
}

export async function listFiles(
  table: Table,
  caller: Caller,
  projectId: number,
  kinds: readonly FileKind[],
): Promise<UserFile[]> {
  return (await ownParts(table, caller, 'projects:read', USER_FILES, projectId)).filter(({ kind }) =>
    kinds.includes(kind),
  );
}

/** The record goes last, so that this can be done again. */
export async function deleteFile(ports: ReaderPorts, file: UserFile): Promise<void> {
  await readerOf(file.kind).forget?.(ports, file);
  for (const folder of [uploadFolder(file), fileFolder(file)]) await ports.blobs.deleteFolder(folder);
  await USER_FILES.delete(ports.table, file.id);
}

/** For a project that is being deleted, with all that was made of them. */
export async function dropFilesOf({ table, blobs }: Storage, caller: Caller, projectId: number): Promise<void> {
  const files = await ownParts(table, caller, 'projects:write', USER_FILES, projectId);
  for (const file of files.filter(isUnread)) await blobs.deleteFolder(uploadFolder(file));
  await USER_FILES.delete(table, ...files.map(({ id }) => id));
}

/** Makes up for jobs that were lost, and forgets uploads that never came. */
export async function tendFiles(ports: ServicePorts, now: number): Promise<void> {
  for (const file of (await USER_FILES.list(ports.table)).filter(isUnread)) {
    if (file.status !== 'UPLOADING') await enqueueJob(ports, { kind: 'read', id: file.id }, file.ownerId);
    else if (now > file.createdAt + UPLOAD_MS) await deleteFile(ports, file);
  }
}
