import { randomUUID } from 'node:crypto';
import { copyFile, mkdir, open, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { codeOf } from '../../shared/errors.ts';

/** Windows and some network disks cannot sync a folder. */
const NO_FOLDER_SYNC = ['EISDIR', 'EPERM', 'EACCES', 'EINVAL', 'ENOTSUP', 'EBADF'];

export async function syncFile(path: string): Promise<void> {
  await using file = await open(path, 'r+');
  await file.datasync();
}

async function syncFolder(path: string): Promise<void> {
  try {
    await using folder = await open(path, 'r');
    await folder.sync();
  } catch (error) {
    if (!NO_FOLDER_SYNC.includes(codeOf(error))) throw error;
  }
}

async function makeFolder(path: string): Promise<void> {
  const first = await mkdir(path, { recursive: true });
  for (let made = path; first !== undefined && made.length >= first.length; made = dirname(made))
    await syncFolder(dirname(made));
}

/**
 * Gives a synced file its name by `move`, and returns once that name is on the disk too. In that order, a power cut leaves
 * the whole file or none.
 */
export async function publish(
  from: string,
  to: string,
  move: (from: string, to: string) => Promise<void>,
): Promise<void> {
  try {
    await move(from, to).catch(async (error: unknown) => {
      if (codeOf(error) !== 'ENOENT') throw error;
      await makeFolder(dirname(to));
      await move(from, to);
    });
  } catch (error) {
    // A file cannot be renamed or linked from one disk to another.
    if (codeOf(error) !== 'EXDEV') throw error;
    await makeFolder(dirname(to));
    const copy = `${to}.${randomUUID()}.tmp`;
    try {
      await copyFile(from, copy);
      await syncFile(copy);
      await move(copy, to);
    } finally {
      await rm(copy, { force: true });
    }
  }
  await syncFolder(dirname(to));
}
