import { assignPaths } from '../copies/paths.ts';
import type { Crawl } from '../crawl/record.ts';
import { readOverview } from '../report/overview.ts';
import { hasTables } from './lister.ts';
import { type Inspector, listRequests, MAX_LISTED_REQUESTS } from './requests/list.ts';

export interface SiteTree {
  /** Lines of ASCII art, with the names that a mirror gives the files. */
  readonly tree: string;
  readonly files: number;
  /** The crawl has more files than are drawn. */
  readonly isPartial: boolean;
}

type Folder = Map<string, Folder>;

/** The first files that a crawl has downloaded. The caller vouches that it may be read. */
export async function readSiteTree(inspector: Inspector, crawl: Crawl): Promise<SiteTree> {
  const query = { outcomes: ['ok', 'truncated'], offset: 0, limit: MAX_LISTED_REQUESTS } as const;
  const { total, requests, isPartial } = await listRequests(inspector, crawl, query);
  const homeUrl = hasTables(crawl)
    ? (await readOverview(inspector.ports.blobs, crawl.id)).home_url
    : (requests[0]?.url ?? crawl.config.start_url);
  const files = requests.map(({ url, content_type: contentType }) => ({ url, contentType }));
  const root: Folder = new Map();
  for (const path of assignPaths(files, { homeUrl }).values()) {
    let folder = root;
    for (const name of path.split('/')) {
      const child = folder.get(name) ?? new Map();
      folder.set(name, child);
      folder = child;
    }
  }
  return {
    tree: [`${new URL(homeUrl).host}/`, ...linesOf(root, '')].join('\n'),
    files: requests.length,
    isPartial: isPartial || total > requests.length,
  };
}

function linesOf(folder: Folder, indent: string): string[] {
  return [...folder]
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .flatMap(([name, child], at) => {
      const [branch, below] = at === folder.size - 1 ? ['`-- ', '    '] : ['|-- ', '|   '];
      return [indent + branch + name + (child.size > 0 ? '/' : ''), ...linesOf(child, indent + below)];
    });
}
