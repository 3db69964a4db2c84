import { mkdir, mkdtempDisposable } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../errors.ts';
import type { Storage } from '../ports/ports.ts';
import { mustGetFile } from '../ports/stored.ts';
import { projectRoot } from '../projects/keys.ts';
import { PROJECTS } from '../projects/projects.ts';
import { clip } from '../text/strings.ts';
import { deleteFile, isUnread, readerOf } from './files.ts';
import type { ReaderPorts } from './reader.ts';
import { USER_FILES, type UserFile, uploadFolder, uploadKey } from './record.ts';

const UNREAD = { status: ['UPLOADING', 'UPLOADED', 'PROCESSING'] } as const;

/** The job. The upload itself is not kept, since a log has visitors' addresses. */
export async function readUpload(ports: ReaderPorts, id: number): Promise<void> {
  const { table, blobs, capacity } = ports;
  const file = await USER_FILES.find(table, id);
  if (file !== undefined && isUnread(file)) {
    await USER_FILES.update(table, id, { status: 'PROCESSING' }, UNREAD);
    await mkdir(capacity.scratchFolder, { recursive: true });
    await using scratch = await mkdtempDisposable(join(capacity.scratchFolder, 'upload-'));
    await readFileAt(ports, file, await mustGetFile(blobs, uploadKey(file), scratch.path));
  }
  await blobs.deleteFolder(uploadFolder({ id }));
}

/** What its user can put right marks the file as an ERROR; anything else is thrown. Undefined if it was deleted meanwhile. */
export async function readFileAt(ports: ReaderPorts, file: UserFile, path: string): Promise<UserFile | undefined> {
  const outcome = await readerOf(file.kind)
    .read(ports, file, path)
    .then(
      (reading): Partial<UserFile> => ({ status: 'PROCESSED', reading }),
      (error: unknown): Partial<UserFile> => {
        if (error instanceof InputError) return { status: 'ERROR', error: clip(error.message, 2000) };
        throw error;
      },
    );
  const read =
    (await USER_FILES.update(ports.table, file.id, outcome, UNREAD)) ?? (await USER_FILES.find(ports.table, file.id));
  if (read !== undefined) return read;
  await ((await PROJECTS.find(ports.table, file.projectId))
    ? deleteFile(ports, { ...file, ...outcome })
    : ports.blobs.deleteFolder(projectRoot(file.projectId)));
  return undefined;
}

export async function failUpload({ table, blobs }: Storage, id: number): Promise<void> {
  const error = "It could not be read in three tries. Split it if it is large; the server's log has the cause.";
  await USER_FILES.update(table, id, { status: 'ERROR', error }, UNREAD);
  await blobs.deleteFolder(uploadFolder({ id }));
}
