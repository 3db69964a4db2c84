/** What a crawl can tell of a site beyond its audit. Each answer's code is loaded when it is first wanted. */
import * as z from 'zod';
import { between, httpUrl, label } from '../input.ts';
import { DesignReport } from './design/report.ts';
import { DuplicateReport, readDuplicates } from './duplicates.ts';
import { KeywordReport } from './keywords/report.ts';
import type { Reading } from './reading.ts';
import { StructuredReport } from './structured/report.ts';
import { TechnologyReport } from './technologies/report.ts';

export const MAX_ITEMS = 1000;

/** As a query string has it. */
export const Paging = z.object({
  limit: z.preprocess(Number, between(1, MAX_ITEMS)).default(100),
  offset: z.preprocess(Number, between(0, 1_000_000_000)).default(0),
});

export const StructuredQuery = Paging.extend({
  url: httpUrl.optional().describe('Only this page.'),
  type: label.optional().describe('`json-ld`, `microdata`, `rdfa`, `table`, or a type such as `Product`, in any case.'),
});
export type StructuredQuery = z.infer<typeof StructuredQuery>;

export interface Insight<Report, Query> {
  readonly summary: string;
  readonly query: z.ZodType<Query>;
  readonly report: z.ZodType<Report>;
  read(reading: Reading, query: Query): Promise<Report>;
}

function insight<Report, Query>(definition: Insight<Report, Query>): Insight<Report, Query> {
  return definition;
}

const NO_QUERY = z.strictObject({});

export const INSIGHTS = {
  technologies: insight({
    summary: 'What the site is made with, and the signals that show it',
    query: NO_QUERY,
    report: TechnologyReport,
    read: async (reading) => (await import('./technologies/survey.ts')).readTechnologies(reading),
  }),
  design: insight({
    summary: "The site's colours, type, spacing, breakpoints and components",
    query: NO_QUERY,
    report: DesignReport,
    read: async (reading) => (await import('./design/survey.ts')).readDesign(reading),
  }),
  keywords: insight({
    summary: "The site's commonest words and phrases, and the groups that occur together",
    query: NO_QUERY,
    report: KeywordReport,
    read: async (reading) => (await import('./keywords/survey.ts')).readKeywords(reading),
  }),
  duplicates: insight({
    summary: 'Groups of exact copies, and of near duplicates with their similarity',
    query: NO_QUERY,
    report: DuplicateReport,
    read: readDuplicates,
  }),
  structured_data: insight({
    summary: 'JSON-LD, microdata, RDFa and tables, of one `url` or all, and of one `type` or all',
    query: StructuredQuery.strict(),
    report: StructuredReport,
    read: async (reading, query) => (await import('./structured/survey.ts')).readStructuredData(reading, query),
  }),
};

export type InsightName = keyof typeof INSIGHTS;
