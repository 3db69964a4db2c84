import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { lockFile } from './lock-file.ts';
import type { Store } from './store.ts';

/** A process that was just killed may take a moment to let go. */
const PATIENCE_MS = 500;

const held = new Map<string, { file: Disposable; holders: number }>();

/** Claims a crawl, or the serving of a data folder, for this process; undefined if another has it. */
export function lock({ folder }: Store, what: number | 'server', patienceMs = PATIENCE_MS): Disposable | undefined {
  const path = join(folder, 'locks', String(what));
  const entry = held.get(path) ?? acquire(path, patienceMs);
  if (entry === undefined) return undefined;
  entry.holders++;
  held.set(path, entry);
  return {
    [Symbol.dispose](): void {
      if (--entry.holders > 0) return;
      held.delete(path);
      entry.file[Symbol.dispose]();
    },
  };
}

export function isLockedElsewhere(store: Store, crawlId: number): boolean {
  using probe = lock(store, crawlId, 0);
  return probe === undefined;
}

function acquire(path: string, patienceMs: number): { file: Disposable; holders: number } | undefined {
  mkdirSync(dirname(path), { recursive: true });
  const file = lockFile(path, patienceMs);
  return file && { file, holders: 0 };
}
