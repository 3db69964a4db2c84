import type { Crawl } from '../crawl/record.ts';
import type { Checkpoints } from './checkpoints.ts';
import { hopsFrom, type ListedLink, type ListedPage, type Listing, MAX_SOURCES } from './listing.ts';

/** What a crawl that is under way has stored so far. */
export async function liveListing(checkpoints: Checkpoints, crawl: Crawl): Promise<Listing> {
  const { requests, isPartial } = await checkpoints.read(crawl);
  const known = new Map(requests.flatMap(({ page }) => (page ? [[page.url, page] as const] : [])));
  // Ids have no gaps, so a missing one is a request that is still open.
  const settled = requests.filter(({ id }, place) => id === place);
  return {
    crawlId: crawl.id,
    version: `${requests.length} requests`,
    isFinal: false,
    isPartial,
    settledPages: settled.filter(({ page }) => page).length,
    pages(): ListedPage[][] {
      const sources = new Map([...known.keys()].map((url) => [url, [] as string[]]));
      for (const { page, targets } of requests)
        for (const target of targets) {
          const list = sources.get(target);
          if (page && list && list.length < MAX_SOURCES) list.push(page.url);
        }
      const listed = (page: Omit<ListedPage, 'hops'>): ListedPage => ({
        ...page,
        sources: sources.get(page.url),
        hops: hopsFrom(page.url, known),
      });
      return [[...known.values()].map(listed)];
    },
    *links(): Generator<ListedLink[]> {
      for (const { links } of requests)
        yield links.map((link) => ({ ...link, target_status: known.get(link.target)?.status_code ?? null }));
    },
    findings: () => [],
  };
}
