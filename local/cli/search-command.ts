import { SearchResults, showHits } from '../../functions/api/rest/search.ts';
import { ADMIN } from '../../shared/accounts/access.ts';
import { readCrawl, updateCrawl } from '../../shared/crawl/record.ts';
import { isWhole } from '../../shared/ports/stored.ts';
import { getFinishedCrawl } from '../../shared/projects/crawls.ts';
import { searchCrawl } from '../../shared/search/crawl-search.ts';
import { buildIndex } from '../../shared/search/index/build.ts';
import { openIndex } from '../../shared/search/index/open.ts';
import { Searcher } from '../../shared/search/searcher.ts';
import { showingFaults } from '../../shared/search/syntax/faults.ts';
import { parseQuery } from '../../shared/search/syntax/parser.ts';
import { SYNTAXES } from '../../shared/search/syntax/syntaxes.ts';
import { counted } from '../../shared/text/strings.ts';
import { newestInFolder, newestRemote } from '../query/sources.ts';
import { RemoteApi } from '../remote/api.ts';
import { localCapacity } from '../runtime.ts';
import { openToRead } from './folder.ts';
import type { PlaceFlags } from './options.ts';
import { notify, paint, printable } from './terminal.ts';

export interface SearchFlags extends PlaceFlags {
  readonly crawl?: number;
  readonly match: 'any' | 'most';
  readonly lang?: string;
  readonly limit: number;
  readonly json?: true;
}

export async function searchCommand(words: readonly string[], flags: SearchFlags): Promise<number> {
  const query = words.join(' ');
  showingFaults(query, () => parseQuery(query, SYNTAXES[flags.match]));
  const found = await (flags.remote === undefined
    ? searchFolder(query, flags)
    : searchRemote(flags.remote, query, flags));
  console.log(flags.json ? JSON.stringify(found, null, 2) : shown(found));
  return 0;
}

async function searchFolder(query: string, flags: SearchFlags): Promise<SearchResults> {
  using store = openToRead(flags);
  const crawl = await getFinishedCrawl(store.table, ADMIN, flags.crawl ?? (await newestInFolder(store)));
  const ports = { ...store, capacity: localCapacity(store), jobs: { start: async (): Promise<void> => {} } };
  if (
    crawl.index &&
    !(await isWhole(openIndex(store.blobs, crawl, store.scratchFolder).then((index) => index[Symbol.dispose]())))
  )
    await updateCrawl(store.table, crawl.id, { index: null });
  if (!(await readCrawl(store.table, crawl.id)).index) {
    notify(`Indexing crawl ${crawl.id}. This is done once.`);
    await buildIndex(ports, crawl.id);
  }
  await using searcher = new Searcher(ports);
  const search = { query, syntax: flags.match, language: flags.lang, limit: flags.limit, offset: 0 };
  return showHits(await searchCrawl(searcher, ADMIN, crawl.id, search));
}

async function searchRemote(
  url: string,
  q: string,
  { crawl, match, lang, limit }: SearchFlags,
): Promise<SearchResults> {
  const api = new RemoteApi(url);
  const query = new URLSearchParams({ q, match, limit: String(limit), ...(lang && { lang }) });
  return api.call('GET', `/crawls/${crawl ?? (await newestRemote(api))}/search?${query}`, SearchResults);
}

function shown({ total, partial, results }: SearchResults): string {
  const hits = results.map(({ url, title, excerpt }) => {
    const text = excerpt.map((part, at) => (at % 2 === 1 ? paint('bold', printable(part)) : printable(part))).join('');
    return [
      paint('bold', printable(title || '(no title)')),
      `  ${printable(url)}`,
      ...(text ? [`  ${text.trim()}`] : []),
    ].join('\n');
  });
  const count = total > results.length ? `${results.length} of ${counted(total, 'page')}` : counted(total, 'page');
  const note = partial ? ' The index has only the pages nearest to the start.' : '';
  return [...hits, `${total === 0 ? 'No page matches' : count}.${note}`].join('\n\n');
}
