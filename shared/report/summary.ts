import { type Crawl, type CrawlStatus, END_REASONS, type EndReason } from '../crawl/record.ts';
import { type Alert, readReview } from '../monitor/alerts.ts';
import type { Outside } from '../outside/outcome.ts';
import type { Ports } from '../ports/ports.ts';
import { priceUsage } from '../usage/prices.ts';
import { readUsage } from '../usage/usage.ts';
import { partialBecause } from '../verdict/wording.ts';
import { type Overview, readOverview, type Totals } from './overview.ts';

/** The content of summary.json. */
export interface Summary extends Totals, Omit<Overview, 'totals' | 'response_times'> {
  readonly crawl_id: number;
  readonly status: CrawlStatus;
  readonly end_reason: EndReason | null;
  readonly start_url: string;
  readonly started_at: string;
  readonly ended_at: string | null;
  /** Missing unless it was to be joined with outside data. */
  readonly outside?: Outside;
  readonly baseline_crawl_id: number | null;
  readonly alerts: readonly Alert[];
  readonly estimated_aws_cost_usd: number;
}

/** An overview of score version 1 does not say so itself. */
function stoppedEarly({ endReason }: Crawl): string | null {
  return endReason === null || endReason === 'ok'
    ? null
    : partialBecause(`the crawl stopped because ${END_REASONS[endReason]}`);
}

export async function readSummary(
  ports: Pick<Ports, 'table' | 'blobs' | 'capacity'>,
  crawl: Crawl,
  known?: Overview,
): Promise<Summary> {
  const overview = known ?? (await readOverview(ports.blobs, crawl.id));
  const {
    totals,
    response_times: _,
    home_url,
    verdict,
    health_score,
    score_version,
    partial,
    fixes,
    findings,
    ...lists
  } = overview;
  const review = await readReview(ports.blobs, crawl.id);
  return {
    crawl_id: crawl.id,
    status: crawl.status,
    end_reason: crawl.endReason,
    start_url: crawl.config.start_url,
    home_url,
    started_at: new Date(crawl.createdAt).toISOString(),
    ended_at: crawl.endedAt === null ? null : new Date(crawl.endedAt).toISOString(),
    verdict,
    health_score,
    score_version,
    partial: partial ?? (health_score === null ? null : stoppedEarly(crawl)),
    ...totals,
    fixes,
    findings,
    outside: crawl.outside,
    baseline_crawl_id: review?.baselineId ?? null,
    alerts: review?.alerts ?? [],
    estimated_aws_cost_usd: priceUsage(await readUsage(ports.table, crawl), ports.capacity).total_usd,
    ...lists,
  };
}
