import type { Totals } from '../kinds.ts';
import type { Tree } from '../output/output.ts';
import { assignPaths, escapePath, relativePath, START_PAGE } from '../paths.ts';
import type { Locate } from '../relink/body.ts';
import type { File, Site } from '../site.ts';
import { Sprites } from '../sprites.ts';
import { forwardingPage, listingPage } from './pages.ts';

/** Leads each reference to a stored file there, by way of `hrefOf`. */
export function locateIn(site: Site, hrefOf: (file: File) => string): Locate {
  return (reference) => {
    const found = reference.role === 'address' ? undefined : site.find(reference);
    return found && hrefOf(found.file) + found.fragment;
  };
}

export function totalsOf({ files }: Site): Totals {
  const pages = files.values().reduce((sum, { isPage }) => sum + Number(isPage), 0);
  return { pages, assets: files.size - pages };
}

/** For a copy in which no URL has become `index.html`. */
export function startPage(site: Site, hrefOf: (file: File) => string): string {
  const { home, files, stored } = site;
  if (home?.isPage) return forwardingPage(hrefOf(home));
  return listingPage(stored.homeUrl, new Map(files.values().map((file) => [file.url, hrefOf(file)])));
}

/** Files that name each other by relative paths, and so work from a disk. */
export async function writeMirror(site: Site, tree: Tree): Promise<Totals> {
  const paths = assignPaths(site.files.values(), { homeUrl: site.stored.homeUrl });
  const pathOf = ({ url }: File): string => paths.get(url) as string;
  const hrefFrom = (path: string) => (file: File) => escapePath(relativePath(path, pathOf(file)));
  if (!paths.values().some((path) => path === START_PAGE)) await tree.add(START_PAGE, startPage(site, hrefFrom('')));
  const sprites = new Sprites(site);
  for await (const [file, stored] of site.contents())
    await tree.add(pathOf(file), await sprites.relink(file, stored, locateIn(site, hrefFrom(pathOf(file)))));
  return totalsOf(site);
}
