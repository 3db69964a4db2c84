import { storeComparison } from '../compare/build.ts';
import { recordComparison } from '../compare/comparisons.ts';
import { originMapOf } from '../compare/hosts.ts';
import { pairPages } from '../compare/pairs.ts';
import { openSide } from '../compare/sides.ts';
import { crawlRoot } from '../crawl/keys.ts';
import { type Crawl, isActive, readCrawl } from '../crawl/record.ts';
import type { Ports } from '../ports/ports.ts';
import { Damaged } from '../ports/stored.ts';
import { Database } from '../query/database.ts';
import { readOverview } from '../report/overview.ts';
import { ALERT_SEVERITIES, ALERT_TYPES, type Alert, type Review, storeReview } from './alerts.ts';
import { findBaseline } from './baseline.ts';
import { errorAlerts, verdictAlerts } from './error-alerts.ts';
import { pageAlerts } from './page-alerts.ts';
import { robotsAlerts } from './robots-alert.ts';
import { thresholdAlerts } from './thresholds.ts';

type ReviewPorts = Pick<Ports, 'table' | 'blobs' | 'capacity' | 'vault'>;

function hasResults(crawl: Crawl): boolean {
  return (
    crawl.stage === 'finish' &&
    isActive(crawl) &&
    crawl.status !== 'cancelling' &&
    crawl.endReason !== 'start_url_failed'
  );
}

function worstFirst(alerts: Alert[]): Alert[] {
  const rank = ({ severity, type }: Alert): number =>
    ALERT_SEVERITIES.indexOf(severity) * ALERT_TYPES.length + ALERT_TYPES.indexOf(type);
  return alerts.sort((one, other) => rank(one) - rank(other));
}

/** Holds a crawl that is about to end against its baseline: stores its alerts, and with `trigger_coc` the whole comparison. */
export async function reviewCrawl(ports: ReviewPorts, crawlId: number): Promise<void> {
  const crawl = await readCrawl(ports.table, crawlId);
  if (!hasResults(crawl)) return;
  if (crawl.isUnjudged) return storeReview(ports.blobs, crawlId, await blindReview(ports, crawl));
  for (const damaged: number[] = []; ; ) {
    const baseline = await findBaseline(ports, crawl, ({ id }) => !damaged.includes(id));
    try {
      return await review(ports, crawl, baseline);
    } catch (error) {
      if (!(baseline && error instanceof Damaged && error.key.startsWith(crawlRoot(baseline.id)))) throw error;
      damaged.push(baseline.id);
    }
  }
}

/** What it did not see has not disappeared, so it is held against no other crawl. */
async function blindReview({ blobs }: ReviewPorts, { id }: Crawl): Promise<Review> {
  const { verdict, home_url } = await readOverview(blobs, id);
  const alert = {
    type: 'site_unreachable',
    severity: 'critical',
    message: verdict ?? '',
    count: 1,
    urls: [home_url],
  } as const;
  return { baselineId: null, alerts: [alert] };
}

async function review(ports: ReviewPorts, crawl: Crawl, baseline: Crawl | undefined): Promise<void> {
  const { table, blobs } = ports;
  const crawlId = crawl.id;
  if (baseline === undefined && crawl.config.alerts.thresholds.length === 0)
    return storeReview(blobs, crawlId, { baselineId: null, alerts: [] });
  await using database = await Database.open(ports.capacity);
  const current = await openSide(database, blobs, 'current', crawl);
  if (baseline === undefined)
    return storeReview(blobs, crawlId, {
      baselineId: null,
      alerts: worstFirst(await thresholdAlerts(database, current)),
    });

  const previous = await openSide(database, blobs, 'previous', baseline);
  const sides = { previous, current };
  const origins = originMapOf([previous.overview.home_url, current.overview.home_url]);
  await pairPages(database, sides, origins, crawl.config.trigger_coc ? 'in full' : 'for alerts');
  const alerts = [
    ...(await pageAlerts(database, sides, origins)),
    ...(await errorAlerts(database, sides, origins)),
    ...(await robotsAlerts(database, blobs, sides)),
    ...(await thresholdAlerts(database, current, previous, origins)),
  ];
  if (!alerts.some(({ severity }) => severity === 'critical')) alerts.push(...verdictAlerts(sides));
  await storeReview(blobs, crawlId, { baselineId: baseline.id, alerts: worstFirst(alerts) });
  if (!crawl.config.trigger_coc) return;
  const comparison = await recordComparison(table, baseline, crawl, origins);
  if (comparison.status === 'running') await storeComparison(ports, database, sides, comparison);
}
