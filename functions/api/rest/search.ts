import * as z from 'zod';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { searchCrawl } from '../../../shared/search/crawl-search.ts';
import { MAX_HITS, type PageHits } from '../../../shared/search/pages.ts';
import { publicStanding } from '../../../shared/search/public/standing.ts';
import { MAX_OFFSET } from '../../../shared/search/ranking.ts';
import { queryNumber } from '../parameters.ts';
import { route, timestamp } from './route.ts';

export const SearchResults = z
  .object({
    total: z.number(),
    partial: z.boolean().describe('The crawl is too large for an index, which has the pages nearest to its start.'),
    results: z.array(
      z.object({
        url: z.string(),
        title: z.string(),
        description: z.string(),
        language: z.string().nullable(),
        score: z.number(),
        excerpt: z.array(z.string()).describe('Plain and matched text in turn. It is text, and not HTML.'),
      }),
    ),
  })
  .meta({ id: 'SearchResults' });
export type SearchResults = z.infer<typeof SearchResults>;

export function showHits({ total, isPartial, hits }: PageHits): SearchResults {
  const results = hits.map(({ url, title, description, language, score, excerpt }) => ({
    url,
    title,
    description,
    language,
    score,
    excerpt: [...excerpt],
  }));
  return { total, partial: isPartial, results };
}

export const SEARCH_ROUTE = route({
  method: 'GET',
  path: '/crawls/{crawl_id}/search',
  summary: "Search the text of a finished crawl's pages",
  scope: 'projects:read',
  query: z.strictObject({
    q: z.string(),
    match: z.enum(['any', 'most']).default('any').describe('Of several words, `any` needs one, and `most` two.'),
    lang: z.string().max(50).optional(),
    limit: queryNumber(1, MAX_HITS).default(20),
    offset: queryNumber(0, MAX_OFFSET).default(0),
  }),
  reply: SearchResults,
  handle: async ({ searcher, caller, id, query: { q, match, lang, limit, offset } }) =>
    showHits(
      await searchCrawl(searcher, caller, id('crawl'), { query: q, syntax: match, language: lang, limit, offset }),
    ),
});

const MAX_PASSED_OVER = 20;
const NAMED_CRAWL = { id: z.string(), created_at: timestamp };

function named({ id, createdAt }: Crawl): { id: string; created_at: number } {
  return { id: String(id), created_at: createdAt };
}

export const PUBLIC_SEARCH_ROUTE = route({
  method: 'GET',
  path: '/projects/{project_id}/public_search',
  summary: "Get the crawl that a project's visitors search, and why newer ones were passed over",
  scope: 'projects:read',
  reply: z.object({
    public_search: z.object({
      enabled: z.boolean(),
      crawl: z
        .object({
          ...NAMED_CRAWL,
          pages: z.number().nullable().describe('How many visitors can find. Null until the crawl has its index.'),
        })
        .nullable(),
      passed_over: z.array(z.object({ ...NAMED_CRAWL, reason: z.string() })).describe('The newest 20, newest first.'),
    }),
  }),
  async handle({ searcher, caller, id }) {
    const { isPublic, crawl, pages, passedOver } = await publicStanding(searcher, caller, id('project'));
    const passed = passedOver.slice(-MAX_PASSED_OVER).reverse();
    return {
      public_search: {
        enabled: isPublic,
        crawl: crawl === undefined ? null : { ...named(crawl), pages: pages ?? null },
        passed_over: passed.map((one) => ({ ...named(one.crawl), reason: one.reason })),
      },
    };
  },
});
