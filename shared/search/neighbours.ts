import type { Blobs } from '../ports/blobs.ts';
import { findJson, unlessDamaged } from '../ports/stored.ts';
import type { Project } from '../projects/projects.ts';
import { searchDomainOf, withoutWww } from '../projects/search-settings.ts';
import type { SearchIndex } from './index/reader.ts';
import { type Outlink, outlinksKey } from './index/state.ts';
import type { Site } from './site.ts';

export const MAX_NEIGHBOURS = 100;

/** The links between a site's pages and its owner's other indexed sites, by row. */
export interface CrossLinks {
  readonly inward: ReadonlyMap<number, readonly string[]>;
  readonly outward: ReadonlyMap<number, readonly string[]>;
}

interface Neighbour {
  readonly hosts: readonly string[];
  /** The crawl of it that the audience searches. */
  readonly crawlId: number;
}

/** The last that were worked out for each audience, with what they were worked out from. */
const known = new WeakMap<SearchIndex, Record<string, { from: string; links: Promise<CrossLinks> }>>();

/** People link to a page without minding its scheme or its `www`. */
function looseUrl(url: string): string {
  return withoutWww(url.slice(url.indexOf('//') + 2));
}

export function looseHost(url: string): string {
  return looseUrl(url).split('/', 1)[0] as string;
}

function hostsOf(project: Project): string[] {
  return [looseHost(project.startUrl), withoutWww(searchDomainOf(project))];
}

/** The public sees links only between what it may search. */
export function crossLinksOf(blobs: Blobs, site: Site, crawlId: number, index: SearchIndex): Promise<CrossLinks> {
  const { project, audience } = site;
  const crawlOf = (one: Project): number =>
    (audience === 'owner' ? one.indexedCrawlId : one.publicSince && one.publicCrawlId) ?? 0;
  const neighbours = site.siblings
    .filter((one) => crawlOf(one) > 0 && looseHost(one.startUrl) !== looseHost(project.startUrl))
    .slice(-MAX_NEIGHBOURS)
    .map((one): Neighbour => ({ hosts: hostsOf(one), crawlId: crawlOf(one) }));
  const from = neighbours.map((one) => one.crawlId).join();
  const last = known.get(index) ?? {};
  known.set(index, last);
  if (last[audience]?.from === from) return last[audience].links;
  const read = async (id: number): Promise<Outlink[]> => {
    const stored = await findJson<Outlink[]>(blobs, outlinksKey(id)).catch(unlessDamaged);
    return (stored ?? []).filter(({ isPublic }) => isPublic || audience === 'owner');
  };
  const links = gather(index, crawlId, neighbours, read);
  last[audience] = { from, links };
  links.catch(() => known.delete(index));
  return links;
}

async function gather(
  index: SearchIndex,
  crawlId: number,
  neighbours: readonly Neighbour[],
  read: (crawlId: number) => Promise<Outlink[]>,
): Promise<CrossLinks> {
  if (neighbours.length === 0) return { inward: new Map(), outward: new Map() };
  const rows = new Map(
    index.column('url').flatMap((url, row) => (index.attribute('is_page', row) ? [[looseUrl(url), row] as const] : [])),
  );
  const byRow = (
    links: readonly Outlink[],
    ours: 'origin' | 'target',
    theirs: 'origin' | 'target',
  ): Map<number, string[]> => {
    const groups = Map.groupBy(links, (link) => rows.get(looseUrl(link[ours])) ?? -1);
    groups.delete(-1);
    return new Map([...groups].map(([row, its]) => [row, [...new Set(its.map((link) => link[theirs]))]]));
  };
  const hosts = new Set(neighbours.flatMap((one) => one.hosts));
  const toUs = async (one: Neighbour): Promise<Outlink[]> =>
    (await read(one.crawlId)).filter(({ target }) => rows.has(looseUrl(target)));
  return {
    inward: byRow((await Promise.all(neighbours.map(toUs))).flat(), 'target', 'origin'),
    outward: byRow(
      (await read(crawlId)).filter(({ target }) => hosts.has(looseHost(target))),
      'origin',
      'target',
    ),
  };
}
