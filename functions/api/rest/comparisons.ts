import * as z from 'zod';
import { SEVERITIES } from '../../../shared/audit/rule.ts';
import {
  compareCrawls,
  deleteComparison,
  getComparison,
  listComparisons,
  readManifest,
} from '../../../shared/compare/comparisons.ts';
import { hostMapping } from '../../../shared/compare/hosts.ts';
import { COMPARISON_STATUSES, type Comparison } from '../../../shared/compare/record.ts';
import type { Blobs } from '../../../shared/ports/blobs.ts';
import { listField, PageMeta, PageQuery, pageOf } from './paging.ts';
import { route, timestamp, wireId } from './route.ts';

/** Long enough for a small site, so that most callers need not ask again. */
const WAIT_MS = 5000;

const WireComparison = z
  .object({
    id: z.string(),
    project_id: z.string(),
    previous_crawl_id: z.string(),
    current_crawl_id: z.string(),
    host_mapping: z.record(z.string(), z.string()).describe('Origins, each with the one that it stands for.'),
    created_at: timestamp,
    status: z.enum(COMPARISON_STATUSES),
    failure_reason: z.string().nullable(),
  })
  .meta({ id: 'CrawlOverCrawl' });

const count = z.number();
const statusCounts = { new: count, fixed: count, open: count };
const Summary = z.object({
  health_score: z.object({ previous: count.nullable(), current: count.nullable() }),
  score_version: z
    .object({ previous: count, current: count })
    .optional()
    .describe('Scores of different versions cannot be compared.'),
  partial: z.object({ previous: z.string().nullable(), current: z.string().nullable() }).optional(),
  verdict: z.string().nullable().optional().describe('That of the current crawl.'),
  pages: z.object({ new: count, removed: count, changed: count, unchanged: count, not_reached: count }),
  changed_fields: z.array(z.object({ field: z.string(), pages: count })).readonly(),
  findings: z.object(statusCounts),
  rules: z
    .array(z.object({ rule: z.string(), title: z.string(), severity: z.enum(SEVERITIES), ...statusCounts }))
    .readonly(),
});

export const ComparisonReply = z.object({
  crawl_over_crawl: WireComparison,
  summary: Summary.nullable().describe('Null until it is done.'),
});
export type ComparisonReply = z.infer<typeof ComparisonReply>;

function showComparison(comparison: Comparison): z.infer<typeof WireComparison> {
  return {
    id: String(comparison.id),
    project_id: String(comparison.projectId),
    previous_crawl_id: String(comparison.previousId),
    current_crawl_id: String(comparison.currentId),
    host_mapping: comparison.origins,
    created_at: comparison.createdAt,
    status: comparison.status,
    failure_reason: comparison.failure,
  };
}

export async function comparisonReply(blobs: Blobs, comparison: Comparison): Promise<ComparisonReply> {
  const summary = comparison.status === 'done' ? (await readManifest(blobs, comparison)).summary : null;
  return { crawl_over_crawl: showComparison(comparison), summary };
}

const FIELDS = [
  ...['id', 'project_id', 'previous_crawl_id', 'current_crawl_id', 'status'].map((name) => listField(name, 'hash')),
  listField('created_at', 'datetime'),
];
const ALL = '/crawl_over_crawls';
const ONE = `${ALL}/{crawl_over_crawl_id}`;

export const COMPARISON_ROUTES = [
  route({
    method: 'GET',
    path: ALL,
    summary: 'List comparisons of two crawls',
    scope: 'projects:read',
    query: PageQuery,
    reply: z.object({ crawl_over_crawls: z.array(WireComparison), meta: PageMeta }),
    async handle({ table, caller, query }) {
      const [page, meta] = pageOf((await listComparisons(table, caller)).map(showComparison), FIELDS, query);
      return { crawl_over_crawls: page, meta };
    },
  }),
  route({
    method: 'POST',
    path: ALL,
    summary: 'Compare two finished crawls. Asking again gives the same comparison.',
    scope: 'projects:write',
    body: z.strictObject({
      crawl_over_crawl: z.strictObject({
        current_crawl_id: wireId,
        previous_crawl_id: wireId.optional().describe("By default, the current crawl's baseline."),
        host_mapping: hostMapping
          .optional()
          .describe("By default, the previous home page's host stands for the current one's."),
      }),
    }),
    reply: ComparisonReply,
    async handle({ ports, caller, body: { crawl_over_crawl: wanted } }) {
      const wish = {
        currentId: wanted.current_crawl_id,
        previousId: wanted.previous_crawl_id,
        hosts: wanted.host_mapping,
      };
      return comparisonReply(ports.blobs, await compareCrawls(ports, caller, wish, WAIT_MS));
    },
  }),
  route({
    method: 'GET',
    path: ONE,
    summary: 'Get a comparison, and its counts',
    scope: 'projects:read',
    reply: ComparisonReply,
    handle: async ({ ports, table, caller, id }) =>
      comparisonReply(ports.blobs, await getComparison(table, caller, id('crawl_over_crawl'))),
  }),
  route({
    method: 'DELETE',
    path: ONE,
    summary: 'Delete a comparison. Its crawls stay.',
    scope: 'projects:write',
    handle: ({ ports, caller, id }) => deleteComparison(ports, caller, id('crawl_over_crawl')),
  }),
];
