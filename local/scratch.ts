import { randomBytes } from 'node:crypto';
import { existsSync, lstatSync, mkdirSync, readdirSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lockFile } from './lock-file.ts';

const LOCK = '.lock';
/** The first release's folders have no lock, and one of its processes may still be using a new one. */
const UNLOCKED_KEPT_MS = 86_400_000;

export interface Scratch extends Disposable {
  readonly path: string;
}

/**
 * A folder under `root` for this process alone, which goes when it is disposed of or the process exits. A lock marks it as in
 * use, so the next process to come can tell what a killed one left, and removes that.
 */
export function claimScratch(root: string): Scratch {
  const path = join(root, `${process.pid}-${randomBytes(4).toString('hex')}`);
  const held = lockIn(root, path);
  mkdirSync(path, { mode: 0o700 });
  for (const entry of readdirSync(root, { withFileTypes: true }))
    if (entry.isDirectory() && join(root, entry.name) !== path) quietly(() => removeIfLeft(join(root, entry.name)));
  const release = (): void => {
    if (!claimed.delete(release)) return;
    quietly(() => remove(path, held));
    quietly(() => rmdirSync(root));
  };
  if (!process.listeners('exit').includes(releaseAll)) process.on('exit', releaseAll);
  claimed.add(release);
  return { path, [Symbol.dispose]: release };
}

/** The same in the system's temporary folder, for work that has no data folder to write in. */
export function claimSystemScratch(): Scratch {
  const user = process.getuid?.();
  const root = join(tmpdir(), `gossamer-scratch-${user ?? 'user'}`);
  const found = lstatSync(root, { throwIfNoEntry: false });
  // Anyone can make a folder of that name there.
  const isOurs = found === undefined || (found.isDirectory() && (user === undefined || found.uid === user));
  return claimScratch(isOurs ? root : `${root}-${randomBytes(6).toString('hex')}`);
}

/** The same beside a command's output, which can then be renamed into its place. */
export function claimOutputScratch(folder: string): Scratch {
  return claimScratch(join(folder, '.gossamer-scratch'));
}

const claimed = new Set<() => void>();

function releaseAll(): void {
  for (const release of claimed) release();
}

/** The last process to leave removes `root`, perhaps just as this one comes. */
function lockIn(root: string, path: string, tries = 3): Disposable | undefined {
  try {
    mkdirSync(root, { recursive: true, mode: 0o700 });
    return lockFile(path + LOCK, 0);
  } catch (error) {
    if (tries === 1) throw error;
    return lockIn(root, path, tries - 1);
  }
}

function removeIfLeft(path: string): void {
  if (!existsSync(path + LOCK)) {
    if (Date.now() - statSync(path).mtimeMs > UNLOCKED_KEPT_MS) remove(path, undefined);
    return;
  }
  const held = lockFile(path + LOCK, 0);
  if (held !== undefined) remove(path, held);
}

function remove(path: string, held: Disposable | undefined): void {
  {
    using _lock = held;
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  }
  rmSync(path + LOCK, { force: true });
}

/** What cannot be removed now is left for the next process. */
function quietly(work: () => void): void {
  try {
    work();
  } catch {}
}
