import * as z from 'zod';
import { SEVERITIES } from '../../../shared/audit/rule.ts';
import { describeRule, rulesOf } from '../../../shared/audit/rule-book.ts';
import { RULES } from '../../../shared/audit/rules.ts';
import { getCrawl } from '../../../shared/projects/crawls.ts';
import { route } from './route.ts';

const WireRule = z
  .object({
    id: z.string(),
    category: z.string(),
    severity: z.enum(SEVERITIES),
    title: z.string(),
    why: z.string(),
    fix: z.string(),
    threshold: z.number().nullable(),
    unit: z.string().nullable(),
    is_about_links: z.boolean().describe('Whether its findings have an anchor and a placement.'),
    is_taste: z.boolean().describe('Whether all its findings are folded.'),
  })
  .meta({ id: 'Rule' });

const reply = z.object({ rules: z.array(WireRule) });

export const RULE_ROUTES = [
  route({
    method: 'GET',
    path: '/rules',
    summary: 'List the audit rules, with their defaults',
    scope: 'projects:read',
    reply,
    handle: async () => ({ rules: RULES.map(describeRule) }),
  }),
  route({
    method: 'GET',
    path: '/crawls/{crawl_id}/rules',
    summary: "List the rules as a crawl's configuration has them, its own included",
    scope: 'projects:read',
    reply,
    async handle({ table, caller, id }) {
      return { rules: rulesOf((await getCrawl(table, caller, id('crawl'))).config).map(describeRule) };
    },
  }),
];
