import { DatabaseSync } from 'node:sqlite';

const SQLITE_BUSY = 5;

/** Undefined if someone else has it. The lock is the operating system's, taken through SQLite, so it ends with the process. */
export function lockFile(path: string, patienceMs: number): Disposable | undefined {
  const database = new DatabaseSync(path, { timeout: patienceMs });
  try {
    database.exec('PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE');
    return database;
  } catch (error) {
    database.close();
    if ((error as { errcode?: number }).errcode === SQLITE_BUSY) return undefined;
    throw error;
  }
}
