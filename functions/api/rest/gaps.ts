import * as z from 'zod';
import { crawlGaps } from '../../../shared/gaps/crawl-gaps.ts';
import { GAP_KINDS } from '../../../shared/gaps/gaps.ts';
import { MAX_COMPETITORS, MAX_GAPS } from '../../../shared/gaps/limits.ts';
import { GapReport } from '../../../shared/gaps/report.ts';
import { ID_PATTERN } from '../../../shared/input.ts';
import { queryNumber } from '../parameters.ts';
import { route } from './route.ts';

export const GAPS_ROUTE = route({
  method: 'GET',
  path: '/crawls/{crawl_id}/gaps',
  summary: "Rank the topics that competitors' crawls cover, and this one lacks or covers thinly",
  scope: 'projects:read',
  query: z.strictObject({
    competitors: z
      .string()
      .refine((ids) => ids.split(',').every((id) => ID_PATTERN.test(id)), 'must be ids with commas, such as 12,14')
      .describe(`The ids of up to ${MAX_COMPETITORS} finished crawls, with commas.`),
    kind: z.enum(GAP_KINDS).optional(),
    limit: queryNumber(1, MAX_GAPS).default(50),
    offset: queryNumber(0, MAX_GAPS).default(0),
  }),
  reply: GapReport,
  handle: ({ ports, caller, id, query: { competitors, ...rest } }) =>
    crawlGaps(ports, caller, { crawlId: id('crawl'), competitorIds: competitors.split(',').map(Number), ...rest }),
});
