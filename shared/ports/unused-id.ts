import type { Storage } from './ports.ts';
import type { Records } from './records.ts';

/**
 * The next id that has no files. A Table that was restored from a backup, or lost its last writes, gives ids out again, and
 * what lies under those may be another user's. It is left where it is.
 */
export async function nextUnusedId(
  { table, blobs }: Storage,
  records: Pick<Records<{ id: number }>, 'nextId'>,
  folderOf: (id: number) => string,
): Promise<number> {
  for (;;) {
    const id = await records.nextId(table);
    if ((await blobs.list(folderOf(id))).size === 0) return id;
  }
}
