import type { Caller } from '../accounts/access.ts';
import type { Crawl } from '../crawl/record.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { Damaged } from '../ports/stored.ts';
import { listCrawls } from '../projects/crawls.ts';
import { withReport } from '../recovery/report.ts';
import { type Overview, readOverview } from '../report/overview.ts';
import type { Alert } from './alerts.ts';
import { reviewOf } from './crawl-alerts.ts';

export const MAX_TREND_CRAWLS = 200;
const AT_ONCE = 25;

export interface TrendPoint {
  readonly crawl: Crawl;
  /** Undefined if the site could not be crawled, or with `damage`. */
  readonly overview: Overview | undefined;
  readonly damage?: string;
  readonly alerts: readonly Alert[];
}

/** A project's latest crawls that are done or have failed, oldest first. Archived ones are among them. */
export async function readTrend(
  ports: Pick<ServicePorts, 'table' | 'blobs' | 'jobs'>,
  caller: Caller,
  projectId: number,
  { configId, limit }: { configId?: number; limit: number },
): Promise<TrendPoint[]> {
  const { table, blobs } = ports;
  const crawls = (await listCrawls(table, caller, projectId))
    .filter(({ status }) => status === 'done' || status === 'failed')
    .filter((crawl) => configId === undefined || crawl.configId === configId)
    .slice(-limit);
  const pointOf = async (crawl: Crawl): Promise<TrendPoint> => {
    const point = { crawl, overview: undefined, alerts: (await reviewOf(blobs, crawl))?.alerts ?? [] };
    if (crawl.status !== 'done') return point;
    try {
      return { ...point, overview: await withReport(ports, crawl, () => readOverview(blobs, crawl.id)) };
    } catch (error) {
      if (error instanceof Damaged) return { ...point, damage: error.message };
      throw error;
    }
  };
  const points: TrendPoint[] = [];
  for (let at = 0; at < crawls.length; at += AT_ONCE)
    points.push(...(await Promise.all(crawls.slice(at, at + AT_ONCE).map(pointOf))));
  return points;
}
