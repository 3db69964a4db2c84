import { resultKey } from '../crawl/keys.ts';
import type { CrawlOrder, StartFailure } from '../crawl/record.ts';
import type { Audience } from '../notify/targets.ts';
import { Records } from '../ports/records.ts';
import type { ExitReason, Iteration } from './report.ts';
import type { Goal } from './verdict.ts';

/** Crawls of one site, each continuing the last, until enough of it is downloaded. */
export interface Loop extends Goal {
  readonly id: number;
  readonly ownerId: number;
  readonly projectId: number;
  /** For the next crawl, with the adjustments so far. */
  readonly order: Omit<CrawlOrder, 'id' | 'sealedChannels'>;
  /** Who hears of the crawl that it ends with. */
  readonly audience: Audience | null;
  readonly status: 'running' | 'stopping' | 'ended';
  /** The crawl of the iteration that is under way, or is to begin at `notBefore`. */
  readonly crawlId: number;
  readonly notBefore: number;
  /** Those that have ended. */
  readonly iterations: readonly Iteration[];
  /** The last of their crawls that has results. */
  readonly resultId: number | null;
  /** Set if the last of them has none. */
  readonly startFailure: StartFailure | null;
  readonly frameworks: readonly string[];
  readonly exitReason: ExitReason | null;
  readonly error: string | null;
  readonly createdAt: number;
  readonly endedAt: number | null;
}

export const LOOPS_PARTITION = 'loops';
export const LOOPS = new Records<Loop>('loop', LOOPS_PARTITION);

export function surveyKey(crawlId: number): string {
  return resultKey(crawlId, 'survey.json');
}

export function failedUrlsKey(crawlId: number): string {
  return resultKey(crawlId, 'failed-urls.zst');
}
