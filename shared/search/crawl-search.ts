import type { Caller } from '../accounts/access.ts';
import { getFinishedCrawl } from '../projects/crawls.ts';
import { type PageHits, type PageSearch, searchPages } from './pages.ts';
import type { Searcher } from './searcher.ts';
import { findSite, type Site } from './site.ts';

/** Searches one of the caller's finished crawls, whether or not it is its project's last. */
export async function searchCrawl(
  searcher: Searcher,
  caller: Caller,
  id: number,
  search: PageSearch,
): Promise<PageHits> {
  const { table } = searcher.ports;
  const crawl = await getFinishedCrawl(table, caller, id);
  return searchPages(searcher, (await findSite(table, caller, { id: crawl.projectId })) as Site, search, crawl);
}
