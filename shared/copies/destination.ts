/** Where the API may have a copy put: inside its caller's own part of the export folder. */
import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import { ADMIN, type Caller, requireScope } from '../accounts/access.ts';
import { Refusal } from '../errors.ts';
import { quoted } from '../input.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { defaultName, type Form, fileTypeOf, formOf, isFolder } from './form.ts';
import type { CopyFormat } from './kinds.ts';
import { foldName } from './names.ts';
import { requireFree, statOf } from './output/place.ts';

const MAX_DESTINATION_BYTES = 500;
const MAX_PART_BYTES = 255;
/** The first user has the export folder itself, but for this, in which each other user has a folder. */
const USERS = '_users';

export interface Wish {
  readonly format: CopyFormat;
  /** By default it is named after the site's host. */
  readonly destination?: string;
  readonly isGzipped?: boolean;
  /** Even where there is an export folder, it is to be downloaded. */
  readonly isDownload?: boolean;
}

export interface Destination {
  readonly form: Form;
  /** Of its download. */
  readonly fileName: string;
  /** Absolute, in `root`. Both are null for a download. */
  readonly path: string | null;
  readonly root: string | null;
}

/** Refuses, with the cause, a wish that cannot be met. It writes nothing, so it can come before the crawl. */
export async function resolveDestination(
  { exportFolder }: Pick<ServicePorts, 'exportFolder'>,
  caller: Caller,
  startUrl: string,
  { format, destination, isGzipped, isDownload }: Wish,
): Promise<Destination> {
  if (destination !== undefined) requireWellFormed(destination);
  const form = formOf(format, destination, isGzipped);
  if (exportFolder === undefined || isDownload) {
    const zipped = { ...form, isZipped: isFolder(form) };
    return { form: zipped, fileName: downloadName(destination, startUrl, zipped), path: null, root: null };
  }
  requireScope(caller, 'projects:write');
  const root = caller.userId === ADMIN.userId ? exportFolder : join(exportFolder, USERS, String(caller.userId));
  const typed = (destination ?? '').replace(/^~(?:[/\\]+|$)/, '').replaceAll('\\', '/');
  let path = placeInside(root, isAbsolute(typed) ? typed : join(root, typed));
  const namesFolder = path === root || (!isFolder(form) && (typed.endsWith('/') || statOf(path)?.isDirectory()));
  if (namesFolder) path = placeInside(root, join(path, defaultName(startUrl, form)));
  await requireFree(path, isFolder(form));
  return { form, fileName: basename(path), path, root };
}

function refusal(cause: string): Refusal {
  return new Refusal('invalid', `The destination ${cause}.`, { code: 'invalid_destination' });
}

function requireWellFormed(destination: string): void {
  const parts = destination.split(/[/\\]/);
  if (destination.trim() === '') throw refusal('is empty');
  if (destination.includes('\0')) throw refusal('must not hold a NUL character');
  if (/\p{Cc}/u.test(destination) || !destination.isWellFormed()) throw refusal('must not hold control characters');
  if (parts.includes('..')) throw refusal('must not hold "..", which could lead outside the export folder');
  if (Buffer.byteLength(destination) > MAX_DESTINATION_BYTES)
    throw refusal(`is over ${MAX_DESTINATION_BYTES} bytes long`);
  if (parts.some((part) => Buffer.byteLength(part) > MAX_PART_BYTES))
    throw refusal(`has a name of over ${MAX_PART_BYTES} bytes`);
}

/** The same place, by a way under `root` that has no symbolic link. */
export function placeInside(root: string, path: string): string {
  const isInside = (way: string): boolean => way.split(sep)[0] !== '..' && !isAbsolute(way);
  const realRoot = realPathOf(root);
  const outside = `outside your export folder, ${root}`;
  if (![root, realRoot].some((top) => isInside(relative(top, path)))) throw refusal(`${quoted(path)} is ${outside}`);
  const way = relative(realRoot, realPathOf(path));
  if (!isInside(way)) throw refusal(`${quoted(path)} leads through a symbolic link to a place ${outside}`);
  // Windows passes over the dots and spaces that end a name.
  const names = way.split(sep).map((name) => foldName(name).replace(/[. ]+$/, ''));
  const kept = names[0] === USERS ? USERS : names.find((name) => name.startsWith('.gossamer-'));
  if (kept !== undefined) throw refusal(`must not use the name ${kept}, which the server keeps for itself`);
  return join(root, way);
}

/** Its end need not exist. */
function realPathOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    if (isLink(path)) throw refusal(`leads through the symbolic link ${quoted(path)}, which leads nowhere`);
    return path === dirname(path) ? path : join(realPathOf(dirname(path)), basename(path));
  }
}

function isLink(path: string): boolean {
  try {
    return statOf(path)?.isSymbolicLink() === true;
  } catch {
    return false;
  }
}

function downloadName(destination: string | undefined, startUrl: string, form: Form): string {
  const [extension = ''] = fileTypeOf(form) ?? [];
  const plain = (name: string): string => name.replace(/[^\w.-]+/g, '-').replace(/^[.-]+/, '');
  const stem = plain(destination?.split(/[/\\]/).at(-1) ?? '').replace(/(?:\.(?:zip|html?|warc))?(?:\.gz)?$/i, '');
  return stem === '' ? plain(defaultName(startUrl, form)) : stem.slice(0, 100) + extension;
}
