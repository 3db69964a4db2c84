import * as z from 'zod';
import { count } from '../../../shared/input.ts';
import { ALERT_SEVERITIES, ALERT_TYPES, MAX_ALERT_URLS } from '../../../shared/monitor/alerts.ts';
import { getReview } from '../../../shared/monitor/crawl-alerts.ts';
import { MAX_TREND_CRAWLS, readTrend, type TrendPoint } from '../../../shared/monitor/trends.ts';
import { route, timestamp, wireId } from './route.ts';

const AlertHead = z.object({
  type: z.enum(ALERT_TYPES),
  severity: z.enum(ALERT_SEVERITIES),
  message: z.string(),
  count: z.number(),
});
const WireAlert = AlertHead.extend({
  urls: z.array(z.string()).readonly().describe(`At most ${MAX_ALERT_URLS}, the most important first.`),
}).meta({ id: 'Alert' });

const counts = z.record(z.string(), z.number());
const WirePoint = z.object({
  crawl_id: z.string(),
  crawl_config_id: z.string().nullable(),
  created_at: timestamp,
  status: z.string(),
  end_reason: z.string().nullable(),
  damage: z.string().nullable().describe('What is missing, if its stored figures cannot be read.'),
  health_score: z.number().nullable(),
  totals: z.record(z.string(), z.number().nullable()).nullable().describe('Null if the site could not be crawled.'),
  findings: counts.nullable().describe('By severity.'),
  fixes: counts.nullable().describe('By severity. Null for score version 1.'),
  score_version: z.number().nullable().describe('Scores and findings of different versions cannot be compared.'),
  verdict: z.string().nullable().describe('One sentence, if most of the site is lost to search or there is no score.'),
  partial: z.string().nullable().describe('One sentence, if the score stands for only a part of the site.'),
  rules: z
    .record(z.string(), z.number().nullable())
    .nullable()
    .describe('The URLs that break each rule that any of these crawls breaks. Null where it was not run.'),
  alerts: z.array(AlertHead),
});

function showPoint(
  { crawl, overview, damage, alerts }: TrendPoint,
  rules: readonly string[],
): z.infer<typeof WirePoint> {
  const urlsOf = (id: string): number | null =>
    overview?.rules_checked.includes(id) ? (overview.problems.find(({ rule }) => rule === id)?.urls ?? 0) : null;
  return {
    crawl_id: String(crawl.id),
    crawl_config_id: crawl.configId === null ? null : String(crawl.configId),
    created_at: crawl.createdAt,
    status: crawl.status,
    end_reason: crawl.endReason,
    damage: damage ?? null,
    health_score: overview?.health_score ?? null,
    totals: overview ? { ...overview.totals } : null,
    findings: overview?.findings ?? null,
    fixes: overview?.fixes ?? null,
    score_version: overview?.score_version ?? null,
    verdict: overview?.verdict ?? null,
    partial: overview?.partial ?? null,
    rules: overview ? Object.fromEntries(rules.map((id) => [id, urlsOf(id)])) : null,
    alerts: alerts.map(({ urls: _, ...head }) => head),
  };
}

export const MONITORING_ROUTES = [
  route({
    method: 'GET',
    path: '/crawls/{crawl_id}/alerts',
    summary: 'What has broken or changed since the crawl before, worst first',
    scope: 'projects:read',
    reply: z.object({
      alerts: z.array(WireAlert).readonly(),
      baseline_crawl_id: z.string().nullable().describe('Null if it was held against no crawl.'),
    }),
    async handle({ ports, caller, id }) {
      const { alerts, baselineId } = await getReview(ports, caller, id('crawl'));
      return { alerts, baseline_crawl_id: baselineId === null ? null : String(baselineId) };
    },
  }),
  route({
    method: 'GET',
    path: '/projects/{project_id}/trends',
    summary: "The scores, totals and alerts of a project's latest crawls, oldest first",
    scope: 'projects:read',
    query: z.strictObject({
      crawl_config_id: wireId.optional(),
      limit: count(MAX_TREND_CRAWLS)
        .refine((limit) => limit > 0, 'must be at least 1')
        .default(50),
    }),
    reply: z.object({ trends: z.array(WirePoint) }),
    async handle({ ports, caller, id, query: { crawl_config_id: configId, limit } }) {
      const points = await readTrend(ports, caller, id('project'), { configId, limit });
      const rules = [...new Set(points.flatMap(({ overview }) => overview?.problems.map(({ rule }) => rule) ?? []))];
      return { trends: points.map((point) => showPoint(point, rules)) };
    },
  }),
];
