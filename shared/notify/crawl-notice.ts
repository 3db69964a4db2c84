import { type Crawl, END_REASONS } from '../crawl/record.ts';
import { ALERT_SEVERITIES, type Review } from '../monitor/alerts.ts';
import { reviewOf } from '../monitor/crawl-alerts.ts';
import type { Blobs } from '../ports/blobs.ts';
import { unlessDamaged } from '../ports/stored.ts';
import { type Overview, readOverview } from '../report/overview.ts';
import { counted } from '../text/strings.ts';
import { isAlarming, type Notice, type NoticeAlert } from './notice.ts';

/** An ended crawl, and what it found. */
export interface Outcome {
  readonly crawl: Crawl;
  readonly overview: Overview | undefined;
  readonly review: Review | undefined;
}

export async function outcomeOf(blobs: Blobs, crawl: Crawl): Promise<Outcome> {
  const overview = crawl.status === 'done' ? await readOverview(blobs, crawl.id).catch(unlessDamaged) : undefined;
  return { crawl, overview, review: await reviewOf(blobs, crawl) };
}

/** A crawl that is cancelled once it has begun goes through every stage. */
export function failedToStart({ status, stage }: Crawl): boolean {
  return status === 'cancelled' && stage === 'fetch';
}

export function whyEnded({ error, endReason }: Crawl): string {
  const reason = END_REASONS[endReason ?? 'ok'];
  return error ?? `${reason.charAt(0).toUpperCase()}${reason.slice(1)}.`;
}

/** "1 critical alert, 2 warnings", or nothing if all are notes. */
export function tallyOf(alerts: readonly NoticeAlert[]): string {
  const [critical = 0, warning = 0] = ALERT_SEVERITIES.map(
    (severity) => alerts.filter((alert) => alert.severity === severity).length,
  );
  return [critical && counted(critical, 'critical alert'), warning && counted(warning, 'warning')]
    .filter(Boolean)
    .join(', ');
}

export function figuresOf({ totals, health_score, partial }: Overview): string {
  const score =
    health_score === null
      ? 'no health score'
      : `health score ${health_score}${partial ? ' for a part of the site' : ''}`;
  return `${counted(totals.fetched_urls, 'URL')} fetched, ${score}`;
}

/** In the words of the REST API. */
export function factsOf({ crawl, overview, review }: Outcome): Record<string, unknown> {
  const text = (id: number | null | undefined): string | null => (id ? String(id) : null);
  return {
    id: String(crawl.id),
    config_id: text(crawl.configId),
    state: crawl.status,
    end_reason: crawl.endReason,
    error: crawl.error,
    created_at: crawl.createdAt,
    ended_at: crawl.endedAt,
    fetched_urls: overview?.totals.fetched_urls ?? null,
    health_score: overview?.health_score ?? null,
    score_version: overview?.score_version ?? null,
    verdict: overview?.verdict ?? null,
    partial: overview?.partial ?? null,
    baseline_id: text(review?.baselineId),
  };
}

type Gist = Pick<Notice, 'event' | 'title' | 'lines' | 'isAlarming'>;

function gistOf({ crawl, overview, review }: Outcome): Gist {
  if (crawl.status === 'interrupted') {
    const lines = [whyEnded(crawl), 'It has lost nothing, and waits for you to resume it.'];
    return { event: 'crawl.interrupted', title: 'the crawl was interrupted', lines, isAlarming: true };
  }
  if (failedToStart(crawl)) {
    const title = 'the scheduled crawl did not start';
    return { event: 'crawl.failed_to_start', title, lines: [whyEnded(crawl)], isAlarming: true };
  }
  const event = 'crawl.ended';
  if (crawl.status === 'failed') return { event, title: 'the crawl failed', lines: [], isAlarming: true };
  if (overview === undefined && crawl.status === 'done')
    return { event, title: 'the crawl is done, but its results are damaged', lines: [], isAlarming: true };
  if (overview === undefined) return { event, title: 'the crawl was cancelled', lines: [], isAlarming: false };
  const alerts = review?.alerts ?? [];
  const isStalled = crawl.endReason === 'stopped_progressing';
  const { verdict, partial, health_score } = overview;
  const isFirst = !review?.baselineId;
  const lines = [
    ...(verdict === null ? [] : [verdict]),
    `${figuresOf(overview)}.`,
    ...(crawl.endReason === 'ok' ? (partial === null ? [] : [partial]) : [whyEnded(crawl)]),
    ...(review?.baselineId === null && health_score !== null ? ['There is no earlier crawl to compare it with.'] : []),
  ];
  const grave = health_score === null ? 'the site could not be judged' : verdict && 'the site has a grave fault';
  const calm = isStalled ? 'the crawl stopped early' : isFirst ? 'the crawl is done' : 'all clear';
  // A fault that the baseline had too has been told of already.
  const isNews = health_score === null || (verdict !== null && isFirst);
  return {
    event,
    title: tallyOf(alerts) || grave || calm,
    lines,
    isAlarming: isNews || isStalled || isAlarming(alerts),
  };
}

/** For a crawl that has ended, could not start, or is interrupted. */
export function crawlNotice(projectName: string, outcome: Outcome): Notice {
  const { id, createdAt, status, generation, config } = outcome.crawl;
  const gist = gistOf(outcome);
  return {
    ...gist,
    // With the time, so that two servers that call one webhook never share an id.
    key: `crawl ${id} ${createdAt}${status === 'interrupted' ? ` interrupted ${generation}` : ''}`,
    crawlId: id,
    title: `${projectName}: ${gist.title}`,
    lines: [`Crawl ${id} of ${config.start_url}`, ...gist.lines],
    alerts: outcome.review?.alerts ?? [],
    path: `/crawls/${id}`,
    facts: { crawl: { ...factsOf(outcome), start_url: config.start_url } },
  };
}
