import { hashHex } from '../text/hash.ts';
import { mediaTypeOf, missingExtension } from './media.ts';
import { clipBytes, foldName, MAX_NAME_BYTES, safeName, unescaped } from './names.ts';

/** With the folder that it is put in, a path should stay under the 260 characters of Windows. */
export const MAX_PATH_BYTES = 200;
/** Folders that lie deeper than this become one. */
const MAX_FOLDER_BYTES = 140;
const MARK_LENGTH = 8;
/** The start URL's host has the top folder, and each other host a folder in this one. */
const OTHER_HOSTS = '_hosts';

export const START_PAGE = 'index.html';

export interface SiteFile {
  readonly url: string;
  readonly contentType: string | null;
  /** It takes no name that another file wants. */
  readonly isSpare?: boolean;
}

export interface Layout {
  /** Where the start URL's redirects ended. */
  readonly homeUrl: string;
  /** The page `/about` is `about/index.html`, which a static host serves at that path, and not `about.html`. */
  readonly isForHosting?: boolean;
  /** For a list of pages that become files of another kind, such as `.md`. */
  readonly pageExtension?: string;
  /** Names in the top folder that no URL may have.  */
  readonly reserved?: readonly string[];
}

interface Folder {
  /** Empty, or ending in `/`. */
  readonly path: string;
  /** By what URLs call them. */
  readonly children: Map<string, Folder>;
  readonly taken: Set<string>;
}

interface Wish {
  readonly url: string;
  readonly folders: readonly string[];
  readonly name: string;
  /** The lowest chooses first. */
  readonly rank: number;
}

/**
 * A relative path with `/` for each URL. No two are the same file on Windows, macOS or Linux, none leaves its folder,
 * and each ends as its type requires. The order of `files` makes no difference.
 */
export function assignPaths(files: Iterable<SiteFile>, layout: Layout): Map<string, string> {
  const home = new URL(layout.homeUrl);
  const all = [...files];
  // A static host passes over a query, so a URL that is alone at its path needs none in its name.
  const atPath = Map.groupBy(layout.isForHosting ? all : [], ({ url }) => withoutQuery(url));
  const isAlone = ({ url }: SiteFile): boolean => atPath.get(withoutQuery(url))?.length === 1;
  const wishes = all
    .map((file) => wishOf(file, home, layout, isAlone(file)))
    .sort((one, other) => one.rank - other.rank || (one.url < other.url ? -1 : 1));
  const root = folderAt('', [START_PAGE, ...(layout.reserved ?? [])]);
  // Folders come first, since a name that one of them loses is lost to all that is in it.
  const folders = wishes.map((wish) => enter(root, wish.folders));
  const start = wishes.find(({ name }, at) => name === START_PAGE && folders[at] === root);
  const paths = new Map(start && [[start.url, START_PAGE]]);
  for (const [at, { url, name }] of wishes.entries()) {
    const folder = folders[at] as Folder;
    const room = Math.min(MAX_NAME_BYTES, MAX_PATH_BYTES - Buffer.byteLength(folder.path));
    if (!paths.has(url)) paths.set(url, folder.path + claim(folder, name, url, room));
  }
  return paths;
}

function withoutQuery(url: string): string {
  return url.split(/[?#]/, 1)[0] as string;
}

function folderAt(path: string, taken: readonly string[] = []): Folder {
  return { path, children: new Map(), taken: new Set(taken.map(foldName)) };
}

function wishOf(
  { url, contentType, isSpare = false }: SiteFile,
  home: URL,
  { isForHosting, pageExtension }: Layout,
  isAlone: boolean,
): Wish {
  const { host, protocol, pathname, search, hash } = new URL(url);
  const type = mediaTypeOf(url, contentType);
  const folders = [...(host === home.host ? [] : [OTHER_HOSTS, host]), ...pathname.split('/').slice(1).map(unescaped)];
  const last = folders.pop() as string;
  const query = clipBytes(unescaped(search + hash).replace(/[^\p{L}\p{N}=-]+/gu, '_'), 60);
  const isFolder = isForHosting && type === 'text/html' && last !== '' && missingExtension(last, type) !== '';
  if (isFolder) folders.push(last);
  const plain = last === '' || isFolder ? 'index' : safeName(last);
  const gained = missingExtension(plain, type);
  const [stem, extension] = splitName(plain + gained);
  const faults = [
    isSpare,
    query !== '',
    protocol !== home.protocol,
    last !== '' && safeName(last) !== last,
    last !== '' && gained !== '',
    /\p{Lu}/u.test(unescaped(pathname)),
    last !== '',
  ];
  return {
    url,
    folders,
    name: stem + (isAlone ? '' : query) + (pageExtension ?? extension),
    rank: faults.reduce((sum, is) => sum * 2 + Number(is), 0),
  };
}

function splitName(name: string): [stem: string, extension: string] {
  const [extension = ''] = /\.[a-z\d]{1,11}$/i.exec(name) ?? [];
  return [name.slice(0, name.length - extension.length), extension];
}

function enter(root: Folder, names: readonly string[]): Folder {
  let folder = root;
  for (const [at, name] of names.entries()) {
    const room = MAX_FOLDER_BYTES - Buffer.byteLength(folder.path);
    const isLast = room < Math.min(MAX_NAME_BYTES, Buffer.byteLength(safeName(name))) + MARK_LENGTH + 2;
    const key = isLast ? names.slice(at).join('/') : name;
    let child = folder.children.get(key);
    if (child === undefined) {
      const own = claim(folder, key, key, Math.min(MAX_NAME_BYTES, Math.max(room, 24)));
      child = folderAt(`${folder.path}${own}/`);
      folder.children.set(key, child);
    }
    folder = child;
    if (isLast) break;
  }
  return folder;
}

/** The wanted name if it is free and fits. Else as much of it as does, with a mark that comes from `identity`. */
function claim({ taken }: Folder, wanted: string, identity: string, room: number): string {
  let name = safeName(wanted);
  const [stem, extension] = splitName(name);
  for (let round = 0; Buffer.byteLength(name) > room || taken.has(foldName(name)); round++) {
    const ending = `-${hashHex(`${round} ${identity}`).slice(0, MARK_LENGTH)}${extension}`;
    name = safeName(clipBytes(stem, room - ending.length - 1) + ending);
  }
  taken.add(foldName(name));
  return name;
}

/** A path as a URL writes it. Nothing in it means anything to HTML, CSS, `srcset` or a script's string. */
export function escapePath(path: string): string {
  return path.replace(/[^\w/.~@=+-]/gu, (sign) =>
    Buffer.from(sign).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

/** The way from one file to another. */
export function relativePath(from: string, to: string): string {
  const [here, there] = [from.split('/').slice(0, -1), to.split('/')];
  let shared = 0;
  while (shared < here.length && shared < there.length - 1 && here[shared] === there[shared]) shared++;
  return '../'.repeat(here.length - shared) + there.slice(shared).join('/');
}
