import * as z from 'zod';
import { xpathExpression } from '../../../shared/crawl/settings/custom-fields.ts';
import { EXTRAS, type ExtraName, type ExtrasOrder } from '../../../shared/extras/extras.ts';
import { between, listOf, regex } from '../../../shared/input.ts';
import { MAX_OFFSET } from '../../../shared/search/ranking.ts';
import { MAX_SITES, RESOURCE_TYPES, SORTS } from '../../../shared/search/resources.ts';
import { id, namesFrom, sift } from './arguments.ts';

export const MAX_RESULTS = 100;
export const MAX_THUMBNAILS = 10;
const MAX_EXPRESSIONS = 10;

export const FIELDS = [
  'id',
  'url',
  'site',
  'type',
  'status',
  'created',
  'modified',
  'size',
  'time',
  'headers',
  'content',
] as const;

const QUERY = `Empty for everything. Words are looked for in the URL, headers and content, and all must be there. \
Syntax: "a phrase", prefix*, AND, OR, NOT, (groups), and the fields id, url, type, status, size, headers and content. \
Types: ${RESOURCE_TYPES.join(', ')}. Examples: privacy NOT cookies; status: >=400; type: html AND url: /blog/*; \
content: "ld+json"; headers: no-store.`;

const EXTRAS_MEANING = `markdown: a page as Markdown, much shorter than content. snippets: up to 3 passages around \
the query's words, which are in **bold**. regex: the matches of extrasRegex. xpath: the matches of extrasXpath. \
thumbnails: the first ${MAX_THUMBNAILS} results of type img, as pictures that follow the JSON.`;

export const SearchInput = z.strictObject({
  sites: listOf(id, MAX_SITES)
    .default([])
    .describe(`Ids from webcrawl_sites; usually one. By default the newest ${MAX_SITES}.`),
  query: z.string().default('').describe(QUERY),
  fields: namesFrom(FIELDS).describe(
    `What to add to id, url, site, type and status: created, modified, size (bytes), time (ms), headers, content. \
content is the whole source: prefer an extra, or set a small limit.`,
  ),
  sort: z
    .enum(SORTS)
    .optional()
    .describe('By default the best match is first. + ascends, - descends, and ? is random, for a sample.'),
  limit: between(0, 1_000_000_000)
    .default(20)
    .meta({ maximum: MAX_RESULTS, description: 'The most results to give. With 0 they are only counted.' }),
  offset: between(0, MAX_OFFSET).default(0).describe('How many results to skip.'),
  extras: namesFrom(EXTRAS).describe(EXTRAS_MEANING),
  extrasRegex: listOf(regex, MAX_EXPRESSIONS)
    .default([])
    .describe('For the extra regex. RE2 syntax: no lookahead or backreferences, and (?i) ignores case.'),
  extrasXpath: listOf(xpathExpression, MAX_EXPRESSIONS)
    .default([])
    .describe('For the extra xpath. XPath 1.0, such as //h1/text() or //a/@href. An element comes as its HTML.'),
  contentOffset: between(0, 1_000_000_000)
    .default(0)
    .describe('How many characters of content and markdown to skip, to read on where a reply cut them.'),
});

export type SearchInput = z.output<typeof SearchInput>;

/** The extras that can be made, and a note on each thing that was asked for in vain. */
export function orderOf(input: SearchInput): ExtrasOrder & { readonly notes: string[] } {
  const { extrasRegex: patterns, extrasXpath: selectors } = input;
  const { names, notes } = sift('extra', input.extras, EXTRAS);
  const lacks: Partial<Record<ExtraName, string | false>> = {
    snippets: input.query.trim() === '' && 'a query',
    regex: patterns.length === 0 && 'extrasRegex',
    xpath: selectors.length === 0 && 'extrasXpath',
  };
  for (const name of names) if (lacks[name]) notes.push(`The extra ${name} needs ${lacks[name]}.`);
  if (patterns.length > 0 && !names.includes('regex')) notes.push('extrasRegex is unused, since extras lacks regex.');
  if (selectors.length > 0 && !names.includes('xpath')) notes.push('extrasXpath is unused, since extras lacks xpath.');
  if (input.contentOffset > 0 && !names.includes('markdown') && !input.fields.includes('content'))
    notes.push('contentOffset is unused, since neither content nor markdown is asked for.');
  return { names: names.filter((name) => !lacks[name]), patterns, selectors, notes };
}
