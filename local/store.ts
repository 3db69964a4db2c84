import { accessSync, chmodSync, constants, copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DISK_FULL, InputError, isDiskFull, messageOf } from '../shared/errors.ts';
import { Vault } from '../shared/ports/vault.ts';
import { loadKey } from './key-file.ts';
import { type BlobFolders, FileBlobs } from './ports/file-blobs.ts';
import { SqliteTable } from './ports/sqlite-table.ts';
import { claimScratch, claimSystemScratch, type Scratch } from './scratch.ts';

const TABLE_FILE = 'gossamer.sqlite';

/** The Table and Blobs in a data folder. */
export interface Store extends Disposable {
  readonly folder: string;
  /** This process's own. It is in the data folder, since the system's is often held in memory. */
  readonly scratchFolder: string;
  readonly table: SqliteTable;
  readonly blobs: FileBlobs;
  readonly vault: Vault;
}

export function hasStore(folder: string): boolean {
  return existsSync(join(folder, TABLE_FILE));
}

/** Makes the store if there is none. A thread gives the `scratchFolder` of its process. */
export function openStore(folder: string, scratchFolder?: string): Store {
  return opening(folder, () => {
    if (isReadOnly(folder)) throw new Error('it is read-only, so it can only be queried.');
    // It holds a site's pages and cookies, which are for this user alone and do not belong in a repository.
    if (mkdirSync(folder, { recursive: true, mode: 0o700 })) writeFileSync(join(folder, '.gitignore'), '*\n');
    const scratch = scratchFolder
      ? { path: scratchFolder, [Symbol.dispose](): void {} }
      : claimScratch(join(folder, 'scratch'));
    return storeOf(folder, scratch, folder, { live: join(folder, 'blobs'), archive: join(folder, 'archive') });
  });
}

/**
 * For a command that only asks questions. If the folder is read-only, or its disk is full, the command works on a copy of the
 * Table, and what it builds, such as a search index, lasts only as long as it does.
 */
export function openStoreToRead(folder: string): Store {
  try {
    if (!isReadOnly(folder)) return openStore(folder);
  } catch (error) {
    if (!isDiskFull(error)) throw error;
  }
  return opening(folder, () => {
    const scratch = claimSystemScratch();
    // The log has whatever a killed process had not yet moved into the file.
    for (const name of [TABLE_FILE, `${TABLE_FILE}-wal`].filter((one) => existsSync(join(folder, one)))) {
      copyFileSync(join(folder, name), join(scratch.path, name));
      chmodSync(join(scratch.path, name), 0o600);
    }
    return storeOf(folder, scratch, scratch.path, {
      live: join(scratch.path, 'blobs'),
      readOnly: join(folder, 'blobs'),
    });
  });
}

function storeOf(folder: string, scratch: Scratch, tableFolder: string, blobFolders: BlobFolders): Store {
  const table = new SqliteTable(join(tableFolder, TABLE_FILE));
  return {
    folder,
    scratchFolder: scratch.path,
    table,
    blobs: new FileBlobs({ ...blobFolders, drafts: scratch.path }),
    vault: new Vault(() => loadKey(folder)),
    [Symbol.dispose](): void {
      table.close();
      scratch[Symbol.dispose]();
    },
  };
}

function opening(folder: string, open: () => Store): Store {
  try {
    return open();
  } catch (error) {
    throw new InputError(
      `Cannot use ${folder} as the data folder: ${isDiskFull(error) ? DISK_FULL : messageOf(error)}`,
    );
  }
}

function isReadOnly(folder: string): boolean {
  if (!hasStore(folder)) return false;
  try {
    for (const path of [folder, join(folder, TABLE_FILE)]) accessSync(path, constants.W_OK);
    return false;
  } catch {
    return true;
  }
}
