/** A site over time: trends, alerts and comparisons. */
import type { UseQueryResult } from '@tanstack/react-query';
import type { Severity } from '../../../shared/audit/rule.ts';
import type { ComparisonSummary } from '../../../shared/compare/record.ts';
import type { EndReason } from '../../../shared/crawl/record.ts';
import type { Alert } from '../../../shared/monitor/alerts.ts';
import type { Totals } from '../../../shared/report/overview.ts';
import { useRecords, useResults, WHOLE_LIST } from './cache.ts';
import { request } from './client.ts';
import { hasEnded, LIST_POLL_MS, LIVE_POLL_MS } from './crawls.ts';
import { useQuestion } from './data.ts';
import type { ProjectReply } from './types.ts';

export type AlertHead = Omit<Alert, 'urls'>;

export interface Review {
  readonly alerts: readonly Alert[];
  readonly baseline_crawl_id: string | null;
}

/** A crawl that is done or has failed. One that failed has no figures. */
export interface Point {
  readonly crawl_id: string;
  readonly created_at: number;
  readonly status: 'done' | 'failed';
  readonly end_reason: EndReason | null;
  readonly health_score: number | null;
  readonly score_version: number | null;
  readonly verdict: string | null;
  readonly partial: string | null;
  readonly totals: Totals | null;
  readonly findings: Readonly<Record<Severity, number>> | null;
  readonly rules: Readonly<Record<string, number | null>> | null;
  readonly alerts: readonly AlertHead[];
}

export interface Comparison {
  readonly id: string;
  readonly project_id: string;
  readonly previous_crawl_id: string;
  readonly current_crawl_id: string;
  readonly host_mapping: Readonly<Record<string, string>>;
  readonly created_at: number;
  readonly status: 'running' | 'done' | 'failed';
  readonly failure_reason: string | null;
}

export interface ComparisonReply {
  readonly crawl_over_crawl: Comparison;
  readonly summary: ComparisonSummary | null;
}

export type Pair = Pick<Comparison, 'previous_crawl_id' | 'current_crawl_id'>;

export function useReview(crawlId: string): UseQueryResult<Review> {
  return useResults(`/crawls/${crawlId}/alerts`);
}

/** Oldest first. It is asked for again whenever one of the project's crawls ends or goes. */
export function useTrend({ project, crawls }: ProjectReply, limit: number, configId?: string): UseQueryResult<Point[]> {
  const path = `/projects/${project.id}/trends?limit=${limit}${configId ? `&crawl_config_id=${configId}` : ''}`;
  return useQuestion(
    [path, ...crawls.filter(hasEnded).map(({ id }) => id)],
    async (signal) => (await request<{ trends: Point[] }>('GET', path, undefined, signal)).trends,
  );
}

export function useComparison(id: string): UseQueryResult<ComparisonReply> {
  return useRecords(`/crawl_over_crawls/${id}`, (reply) => reply.crawl_over_crawl.status === 'running' && LIVE_POLL_MS);
}

/** Newest first. */
export function useComparisons(projectId: string): UseQueryResult<{ crawl_over_crawls: readonly Comparison[] }> {
  return useRecords(
    `/crawl_over_crawls?${WHOLE_LIST}&filters[project_id]=${projectId}`,
    (reply) => reply.crawl_over_crawls.some(({ status }) => status === 'running') && LIST_POLL_MS,
  );
}

/** Gives the id of the comparison, which is made unless it is there already. */
export async function compare(crawl_over_crawl: Pair & Partial<Pick<Comparison, 'host_mapping'>>): Promise<string> {
  return (await request<ComparisonReply>('POST', '/crawl_over_crawls', { crawl_over_crawl })).crawl_over_crawl.id;
}
