import type { CrawlConfig } from '../../shared/crawl/config.ts';
import type { LoopReport } from '../../shared/loop/report.ts';
import type { Goal } from '../../shared/loop/verdict.ts';
import type { Copier } from '../copies/copiers.ts';

export type Target = Omit<Goal, 'renderingBar'>;

/** A loop that is ready to start, in the data folder or on a server. */
export interface PlacedLoop {
  /** What other commands need to find its crawls, with a space before it. */
  readonly flag: string;
  /** Until it ends or the user interrupts. `onNews` hears of each iteration's end. */
  run(onNews: (report: LoopReport) => void): Promise<LoopReport>;
  copier(crawlId: number): Promise<Copier>;
}

export interface LoopOrder {
  readonly config: CrawlConfig;
  readonly target: Target;
}
