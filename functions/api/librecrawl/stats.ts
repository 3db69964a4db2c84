import { freemem, totalmem } from 'node:os';
import { fetchedPages } from '../../../shared/crawl/counts.ts';
import { tallyOf } from '../../../shared/crawl/progress.ts';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { kindOf } from '../../../shared/crawl/wave.ts';
import type { Table } from '../../../shared/ports/table.ts';
import { isHalted, isUnderWay } from '../../../shared/projects/desk.ts';

export interface Stats {
  readonly discovered: number;
  readonly crawled: number;
  readonly queued: number;
  readonly depth: number;
  readonly speed: number;
  readonly start_time: number | null;
  readonly baseUrl?: string;
}

export const NO_STATS: Stats = { discovered: 0, crawled: 0, queued: 0, depth: 0, speed: 0, start_time: null };

/** Clients poll until `completed`, so a crawl that failed must say that too. */
export function statusOf(crawl: Crawl): 'running' | 'paused' | 'completed' {
  if (!isUnderWay(crawl)) return 'completed';
  return isHalted(crawl) ? 'paused' : 'running';
}

/** `listed` pages have been read already. A checkpoint can be ahead of its fetcher's report. */
export async function statsOf(table: Table, crawl: Crawl, listed = 0): Promise<Stats> {
  const { counts, queued, phase, lastDepth } = await tallyOf(table, crawl);
  const crawled = Math.max(listed, fetchedPages(counts) + counts.unfetched_exception);
  const waiting = isUnderWay(crawl) && crawl.stage === 'fetch' && kindOf(phase) === 'page' ? queued : 0;
  const seconds = Math.max(1, (crawl.endedAt ?? Date.now()) - crawl.createdAt) / 1000;
  return {
    discovered: crawled + waiting,
    crawled,
    queued: waiting,
    depth: lastDepth - 1,
    speed: Number((crawled / seconds).toFixed(2)),
    start_time: crawl.createdAt / 1000,
    baseUrl: new URL(crawl.config.start_url).origin,
  };
}

export function megabytes(bytes: number): number {
  return Number((bytes / 1024 / 1024).toFixed(2));
}

const START_BYTES = process.memoryUsage.rss();

/** Of the process that answers. */
export function memoryInUse(): object {
  const [current, total, free] = [process.memoryUsage.rss(), totalmem(), freemem()];
  return {
    process: {
      current_mb: megabytes(current),
      peak_mb: megabytes(Math.max(current, process.resourceUsage().maxRSS * 1024)),
      start_mb: megabytes(START_BYTES),
      delta_mb: megabytes(current - START_BYTES),
    },
    system: { total_mb: megabytes(total), available_mb: megabytes(free), used_mb: megabytes(total - free) },
  };
}
