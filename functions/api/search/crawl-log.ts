import { tallyOf } from '../../../shared/crawl/progress.ts';
import { type Crawl, END_REASONS, isActive } from '../../../shared/crawl/record.ts';
import type { ServicePorts } from '../../../shared/ports/ports.ts';
import { hasIndexFailed, orderIndex } from '../../../shared/search/index/state.ts';

/** In UTC, which this API does not say. */
export function shownTime(time: number): string {
  return new Date(time).toISOString().slice(0, 19);
}

/** Newest first. The last finished crawl is `completed` only when it can be searched. */
export async function crawlLog(ports: ServicePorts, crawls: readonly Crawl[], limit: number): Promise<object[]> {
  const latest = crawls.findLast(({ status }) => status === 'done');
  const isIndexing = latest !== undefined && (await orderIndex(ports, latest));
  const entryOf = async (crawl: Crawl): Promise<object> => {
    const { counts } = await tallyOf(ports.table, crawl);
    const isRunning = isActive(crawl) || (crawl === latest && isIndexing);
    const lacksIndex = !crawl.index && hasIndexFailed(crawl);
    const hasFailed = !isRunning && (crawl.status !== 'done' || lacksIndex);
    const cause = lacksIndex ? 'its search index could not be built' : crawl.endReason && END_REASONS[crawl.endReason];
    return {
      id: crawl.id,
      started_at: shownTime(crawl.createdAt),
      finished_at: isRunning || crawl.endedAt === null ? null : shownTime(crawl.endedAt),
      pages_crawled: counts.fetched_2xx,
      pages_failed: counts.fetched_4xx + counts.fetched_5xx + counts.unfetched_exception,
      status: isRunning ? 'running' : hasFailed ? 'failed' : 'completed',
      ...(hasFailed && { error: crawl.error ?? cause }),
    };
  };
  return Promise.all(crawls.slice(-limit).reverse().map(entryOf));
}
