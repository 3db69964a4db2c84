import * as z from 'zod';
import { CATEGORIES, type Category, SEVERITIES } from '../../../shared/audit/rule.ts';
import { describeRule, rulesOf } from '../../../shared/audit/rule-book.ts';
import { Refusal } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/input.ts';
import { subjectOf } from '../../../shared/query/engine.ts';
import { search, selectionOf } from '../../../shared/query/search.ts';
import { readOverview } from '../../../shared/report/overview.ts';
import { finishedCrawl, finishedCrawlId, limit, offset } from './arguments.ts';
import { listing } from './budget.ts';
import { tool } from './tool.ts';

export const FINDING_TOOLS = [
  tool({
    name: 'list_findings',
    title: "List an audit's findings",
    description: `Gives a finished crawl's verdict, if something is gravely wrong, its health score from 0 to 100, and \
each audit rule that it breaks, with its URLs and the fixes that it takes. The worst come first. An error loses traffic \
or breaks a visit, and what is folded is a matter of taste. Use explain_finding for the pages and the fix.`,
    input: z.strictObject({
      crawl_id: finishedCrawlId,
      severity: z.enum(SEVERITIES).optional().describe('Only the rules of this severity.'),
      category: z
        .enum(Object.keys(CATEGORIES) as Category[])
        .optional()
        .describe('Only the rules on this subject.'),
      limit: limit(200, 200),
      offset,
    }),
    async run(call) {
      const { severity, category, limit, offset } = call.input;
      const crawl = await finishedCrawl(call);
      const { home_url, verdict, health_score, partial, fixes, totals, problems } = await readOverview(
        call.ports.blobs,
        crawl.id,
      );
      const wanted = problems.filter(
        (problem) =>
          problem.severity === (severity ?? problem.severity) && problem.category === (category ?? problem.category),
      );
      const head = {
        crawl_id: crawl.id,
        home_url,
        verdict,
        end_reason: crawl.endReason,
        health_score,
        partial,
        fixes,
        totals,
      };
      return { json: await listing({ ...head, total: wanted.length }, wanted.slice(offset, offset + limit), offset) };
    },
  }),
  tool({
    name: 'explain_finding',
    title: 'Explain a finding',
    description: `Says why an audit rule matters and how to fix it, and lists where a finished crawl breaks it: the \
url to fix, the evidence in details, and any other URL concerned in target. If checked is false, the crawl gathered \
too little to apply the rule. For all the findings of one page, use query_table on issues.`,
    input: z.strictObject({
      rule: z.string().describe('A rule from list_findings, such as broken_internal_link.'),
      crawl_id: finishedCrawlId,
      limit: limit(20, 500),
      offset,
    }),
    async run(call) {
      const { ports, engine, caller, input } = call;
      const { limit, offset } = input;
      const crawl = await finishedCrawl(call);
      const rule = rulesOf(crawl.config).find(({ id }) => id === input.rule);
      if (rule === undefined)
        throw new Refusal('not_found', `Crawl ${crawl.id} has no rule ${quoted(input.rule)}. See list_findings.`);
      const subject = await subjectOf(ports.table, caller, crawl.id, 'issues');
      const query = { oql: { field: ['rule', 'equals', rule.id] }, fields: ['url', 'details', 'target'], offset };
      const { total, rows } = await search(await engine.open(subject), {
        ...selectionOf(query, subject.fields),
        limit,
      });
      const checked = (await readOverview(ports.blobs, crawl.id)).rules_checked.includes(rule.id);
      return { json: await listing({ crawl_id: crawl.id, rule: describeRule(rule), checked, total }, rows, offset) };
    },
  }),
];
