import * as z from 'zod';
import { CATEGORIES, type Category, SEVERITIES } from '../../../shared/audit/rule.ts';
import { parseInput } from '../../../shared/input.ts';
import { readFindings } from '../../../shared/insight/findings.ts';
import { INSIGHTS, MAX_ITEMS, Paging, StructuredQuery } from '../../../shared/insight/insight.ts';
import { type Reading, readingOf } from '../../../shared/insight/reading.ts';
import { type Call, currentCrawl, type Route } from './route.ts';

/** One name or several with commas, in any case. */
function namesOf<Name extends string>(names: readonly Name[]): z.ZodOptional<z.ZodType<Name[]>> {
  const known = (name: string): name is Name => names.some((one) => one === name);
  return z
    .string()
    .transform((text) => text.split(',').map((name) => name.trim().toLowerCase()))
    .refine((given) => given.every(known), `must be one of ${names.join(', ')}`)
    .transform((given) => given.filter(known))
    .optional();
}

const FindingsQuery = Paging.extend({
  severity: namesOf(SEVERITIES),
  category: namesOf(Object.keys(CATEGORIES) as Category[]),
});

/** As in this API's lists of URLs, a page is as long as it may be. */
function queryOf({ query }: Call): object {
  return { limit: MAX_ITEMS, ...query };
}

async function reading(call: Call): Promise<Reading> {
  return readingOf(call.ports, call.engine, await currentCrawl(call));
}

export const INTELLIGENCE_ROUTES: readonly Route[] = [
  { method: 'GET', path: '/tech-stack', handle: async (call) => INSIGHTS.technologies.read(await reading(call), {}) },
  {
    method: 'GET',
    path: '/seo-findings',
    async handle(call): Promise<object> {
      const { severity: severities, category: categories, ...paging } = parseInput(FindingsQuery, queryOf(call));
      const { next_offset, ...page } = await readFindings(await reading(call), { severities, categories, ...paging });
      return { ...page, ...paging, nextOffset: next_offset };
    },
  },
  {
    method: 'GET',
    path: '/design-intel',
    async handle(call): Promise<object> {
      const design = await INSIGHTS.design.read(await reading(call), {});
      const { line_heights: lineHeights, font_faces: fontFaces, ...typography } = design.typography;
      return { ...design, typography: { ...typography, lineHeights, fontFaces } };
    },
  },
  {
    method: 'GET',
    path: '/keyword-intel',
    async handle(call): Promise<object> {
      const { keywords, phrases, groups, words, ...rest } = await INSIGHTS.keywords.read(await reading(call), {});
      return { topKeywords: keywords, topPhrases: phrases, coOccurringGroups: groups, totalWords: words, ...rest };
    },
  },
  {
    method: 'GET',
    path: '/duplicate-content',
    async handle(call): Promise<object> {
      const { exact, near, ...rest } = await INSIGHTS.duplicates.read(await reading(call), {});
      return { exactDuplicates: exact, nearDuplicates: near, ...rest };
    },
  },
  {
    method: 'GET',
    path: '/structured-data',
    async handle(call): Promise<object> {
      const query = parseInput(StructuredQuery, queryOf(call));
      const { items, total, next_offset, pages } = await INSIGHTS.structured_data.read(await reading(call), query);
      const [jsonLd, tables, microdata, rdfa] = ['json-ld', 'table', 'microdata', 'rdfa'].map((wanted) =>
        items.filter(({ format }) => format === wanted),
      );
      const { offset, limit } = query;
      return { jsonLd, tables, microdata, rdfa, total, offset, limit, nextOffset: next_offset, pages };
    },
  },
];
