import { searchResources } from '../../../shared/search/resources.ts';
import { sift } from './arguments.ts';
import { envelope } from './envelope.ts';
import { FIELDS, MAX_RESULTS, orderOf, SearchInput } from './search-input.ts';
import { SearchResults } from './search-results.ts';
import { tool } from './tool.ts';

export const SEARCH_TOOL = tool({
  name: 'webcrawl_search',
  title: 'Search crawled pages and files',
  description: `Searches the pages, images, scripts and other files in each site's last finished crawl, and reads \
them. To find where something is said, give a query and the extra snippets. To read one page, give the query \
"id: N" and the extra markdown. __meta__.results.total counts all matches, and __meta__.errors says what was \
left out or cut.`,
  input: SearchInput,
  async run(call) {
    const { searcher, caller, input, startedAt } = call;
    const { sites, query, sort, offset } = input;
    const limit = Math.min(input.limit, MAX_RESULTS);
    const order = orderOf(input);
    const found = await searchResources(searcher, caller, { siteIds: sites, query, sort, limit, offset });
    const notes = [...sift('field', input.fields, FIELDS).notes, ...order.notes, ...found.notes];
    if (limit < input.limit) notes.push(`limit is lowered to ${MAX_RESULTS}. Use offset for more.`);
    const results = new SearchResults(found.hits, { ...input, order, startedAt });
    const json = await envelope('webcrawl_search', call, {
      counts: { total: found.total, offset, limit },
      rows: results,
      notesOn: (count) => [...notes, ...results.notesOn(count)],
      remedy: 'Ask for one result with "id: N", and read on by raising contentOffset by the length that you got.',
    });
    return { json, images: results.imagesOf(json.results.length) };
  },
});
