/** Puts a copy in its place on a disk. It never overwrites or deletes what we did not write. */
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmdirSync,
  type Stats,
  unlinkSync,
} from 'node:fs';
import { mkdir, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { codeOf, InputError, messageOf, Refusal } from '../../errors.ts';
import { quoted } from '../../input.ts';
import { digestOf, LEDGER, type Ledger, readLedger, writeLedger } from './folder.ts';
import { isOurFile } from './signature.ts';

const DRAFT = '.gossamer-draft-';
/** A desktop leaves these wherever somebody has looked. */
const LITTER = /^(?:\.DS_Store|Thumbs\.db|desktop\.ini)$/;
const DISK_FAULTS = /^E(?:NOSPC|DQUOT|ACCES|PERM|ROFS|NAMETOOLONG|NOTDIR|FBIG|LOOP)$/;

/** Two copies for one place take turns. */
let lastMove: Promise<unknown> = Promise.resolve();

export function statOf(path: string): Stats | undefined {
  return lstatSync(path, { throwIfNoEntry: false });
}

/** Refuses a place that has anything but an earlier copy, or an empty folder. */
export async function requireFree(path: string, isFolder: boolean): Promise<void> {
  const cause = await obstacleAt(path, isFolder).catch((error: unknown) => {
    if (!DISK_FAULTS.test(codeOf(error))) throw error;
    return codeOf(error) === 'ENOTDIR' ? 'lies under a file' : `cannot be used (${codeOf(error)})`;
  });
  if (cause !== undefined) throw new Refusal('invalid', `The destination ${quoted(path)} ${cause}. Choose another.`);
}

async function obstacleAt(path: string, isFolder: boolean): Promise<string | undefined> {
  const found = statOf(path);
  if (found === undefined) {
    let above = dirname(path);
    while (!existsSync(above) && above !== dirname(above)) above = dirname(above);
    return statOf(above)?.isFile() ? 'lies under a file' : undefined;
  }
  if (!isFolder) return found.isFile() && (await isOurFile(path)) ? undefined : 'exists, and is not a copy of ours';
  if (!found.isDirectory()) return 'exists, and is not a folder';
  const names = await readdir(path);
  const isFree = names.includes(LEDGER) || names.every((name) => LITTER.test(name) || name.startsWith(DRAFT));
  return isFree ? undefined : 'is a folder with files that are not a copy of ours';
}

/**
 * Has `write` make the copy under another name, and then moves it to `path`. `name` tells its draft from those of
 * other copies and attempts.
 */
export async function place<Result>(
  path: string,
  isFolder: boolean,
  name: string,
  write: (draft: string) => Promise<Result>,
): Promise<Result> {
  await requireFree(path, isFolder);
  // Inside a folder that exists, since that may be a disk of its own, or the only place where we may write.
  const drafts = join(isFolder && existsSync(path) ? path : dirname(path), DRAFT + name);
  const draft = join(drafts, basename(path));
  try {
    await mkdir(drafts, { recursive: true });
    const result = await write(draft);
    const move = lastMove.then(async () => {
      await requireFree(path, isFolder);
      await (isFolder && existsSync(path) ? replaceFiles(draft, path) : rename(draft, path));
    });
    lastMove = move.catch(() => {});
    await move;
    return result;
  } catch (error) {
    throw explainDiskFault(error);
  } finally {
    await rm(drafts, { recursive: true, force: true }).catch(() => {});
  }
}

export function explainDiskFault(error: unknown): unknown {
  return DISK_FAULTS.test(codeOf(error))
    ? new InputError(`The copy could not be written: ${messageOf(error)}.`)
    : error;
}

/** What a process left when it died, of the drafts for `path` whose names `isLeft` knows. */
export async function dropDrafts(path: string, isLeft: (name: string) => boolean): Promise<void> {
  for (const folder of [dirname(path), path])
    for (const name of await readdir(folder).catch(() => []))
      if (name.startsWith(DRAFT) && isLeft(name.slice(DRAFT.length)))
        await rm(join(folder, name), { recursive: true, force: true });
}

/** What somebody has added or edited stays. If this is cut off, the ledger still has all that is ours. */
async function replaceFiles(draft: string, folder: string): Promise<void> {
  const fresh = (await readLedger(draft)) as Ledger;
  const ours: Ledger = new Map();
  // On a disk that ignores case, a new path may name an old file.
  const identities = new Set<string>();
  let looked = 0;
  for (const [path, digests] of (await readLedger(folder)) ?? []) {
    if (++looked % 200 === 0) await breathe();
    const file = join(folder, path);
    const isFile = firstNonFolder(folder, path) === path && statOf(file)?.isFile();
    if (!isFile || !digests.includes(digestOf(readFileSync(file)))) continue;
    ours.set(path, digests);
    identities.add(realpathSync.native(file));
  }
  const ourFolders = new Set([...ours.keys()].flatMap(foldersOf));
  for (const path of fresh.keys()) {
    const met = firstNonFolder(folder, path);
    const isInTheWay =
      met === undefined
        ? !ourFolders.has(path) || !(await holdsOnly(ours, folder, path))
        : !ours.has(met) && isOthers(join(folder, met), identities);
    if (isInTheWay)
      throw new InputError(
        `The copy would overwrite ${quoted(join(folder, met ?? path))}, which somebody has added or changed. Move that, or choose another destination.`,
      );
  }
  const both = new Map(ours);
  for (const [path, digests] of fresh) both.set(path, [...digests, ...(ours.get(path) ?? [])]);
  await writeLedger(folder, both, draft);
  for (const path of ours.keys()) unlinkSync(join(folder, path));
  for (const path of [...ourFolders].sort().reverse())
    if ((await readdir(join(folder, path))).length === 0) rmdirSync(join(folder, path));
  for (const path of fresh.keys()) {
    if (++looked % 200 === 0) await breathe();
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    renameSync(join(draft, path), join(folder, path));
  }
  await writeLedger(folder, fresh, draft);
}

function isOthers(path: string, ours: ReadonlySet<string>): boolean {
  const found = statOf(path);
  return found !== undefined && !(found.isFile() && ours.has(realpathSync.native(path)));
}

function foldersOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}

/** The shortest start of a path that is missing, a file or a link. */
function firstNonFolder(root: string, path: string): string | undefined {
  return [...foldersOf(path), path].find((part) => !statOf(join(root, part))?.isDirectory());
}

async function holdsOnly(ours: Ledger, root: string, folder: string): Promise<boolean> {
  for (const entry of await readdir(join(root, folder), { withFileTypes: true })) {
    const path = `${folder}/${entry.name}`;
    if (!(entry.isDirectory() ? await holdsOnly(ours, root, path) : ours.has(path))) return false;
  }
  return true;
}
