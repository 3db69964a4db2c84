import { openAsBlob } from 'node:fs';
import { stat } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { COLLECTIONS, FileReply, showFile, UploadReply, type WireFile } from '../../functions/api/rest/user-files.ts';
import { ADMIN } from '../../shared/accounts/access.ts';
import { InputError } from '../../shared/errors.ts';
import { announceFile, deleteFile, type FileWish } from '../../shared/uploads/files.ts';
import { readFileAt } from '../../shared/uploads/read.ts';
import { describeFetchError, type RemoteApi } from '../remote/api.ts';
import { localCapacity } from '../runtime.ts';
import type { Store } from '../store.ts';

const POLL_MS = 500;

export type Import = Pick<FileWish, 'projectId' | 'kind' | 'options'> & { readonly path: string };

export async function sizeOf(path: string): Promise<number> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile())
    throw new InputError(`Cannot read ${path}: ${found ? 'it is not a file' : 'there is no such file'}.`);
  if (found.size === 0) throw new InputError(`${path} is empty.`);
  return found.size;
}

/** Reads the file where it lies. */
export async function importHere(store: Store, { path, ...wish }: Import): Promise<WireFile> {
  const ports = { ...store, capacity: localCapacity(store) };
  const file = await announceFile(store, ADMIN, { ...wish, name: path, size: await sizeOf(path) });
  const read = await readFileAt(ports, file, path).catch(async (error: unknown) => {
    await deleteFile(ports, file);
    throw error;
  });
  if (read === undefined) throw new InputError(`${path} was deleted from the project while it was being read.`);
  return showFile(read);
}

/** Sends the file by a signed link, and waits until it has been read. */
export async function importThere(api: RemoteApi, { path, projectId, kind, options }: Import): Promise<WireFile> {
  const collection = `/projects/${projectId}/${COLLECTIONS[kind]}`;
  const user_file = { name: path.replace(/^.*[/\\]/, ''), size: await sizeOf(path), kind, options };
  const upload = await api.call('POST', `${collection}/uploads`, UploadReply, { user_file });
  try {
    const { ok, status } = await fetch(upload.upload_url, {
      method: 'PUT',
      body: await openAsBlob(path),
      redirect: 'error',
    });
    if (!ok) throw new Error(`status ${status}`);
  } catch (error) {
    throw new InputError(`Cannot upload ${path}: ${describeFetchError(error)}.`);
  }
  const at = `${collection}/${upload.user_file.id}`;
  let file = (await api.call('POST', `${at}/complete`, FileReply, {})).user_file;
  while (file.status !== 'PROCESSED' && file.status !== 'ERROR') {
    await sleep(POLL_MS);
    file = (await api.call('GET', at, FileReply)).user_file;
  }
  return file;
}
