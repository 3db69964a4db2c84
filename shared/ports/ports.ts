import type { Reach } from '../http/address-guard.ts';
import type { Blobs } from './blobs.ts';
import type { Browser, SingleVisits } from './browser.ts';
import type { UserBuckets } from './buckets.ts';
import type { Downloads } from './downloads.ts';
import type { Drops } from './drops.ts';
import type { Jobs } from './jobs.ts';
import type { Outlets } from './outlets.ts';
import type { Queue } from './queue.ts';
import type { Scheduler } from './scheduler.ts';
import type { Table } from './table.ts';
import type { Vault } from './vault.ts';
import type { Workflow } from './workflow.ts';

/** What the place where we run can afford. These change how fast a crawl goes, never what it finds. */
export interface Capacity {
  readonly maxLanes: number;
  /** URLs a second that one fetcher is trusted with. */
  readonly laneSpeed: number;
  /** How many pages of one crawl are rendered at a time. */
  readonly renderers: number;
  /** A fetcher starts no request after this long, and hands the rest back. */
  readonly batchMs: number;
  /** How long a crawl keeps a site for which another user is waiting. */
  readonly turnMs: number;
  /** A crash loses this much fetching. */
  readonly checkpointMs: number;
  /** How often a fetcher reports progress and looks for a pause. */
  readonly heartbeatMs: number;
  /** What DuckDB is given, and the most that it gets if that is not enough. */
  readonly analysisMemoryMb: number;
  readonly maxAnalysisMemoryMb: number;
  readonly analysisThreads: number;
  /** The analysis sorts this many pages at a time, in memory. */
  readonly pagesPerRun: number;
  /** An export of more cells than this would outlast a request, and becomes a job. */
  readonly inlineExportCells: number;
  /** Private to this process, and not kept between steps. */
  readonly scratchFolder: string;
  /** The function that this is, which its usage is priced by. Null on a laptop. */
  readonly lambda: { readonly memoryMb: number; readonly cpu: 'x64' | 'arm64' } | null;
}

/** The same everywhere, so that the order of a large crawl's pages is too. */
export const PAGES_PER_RUN = 25_000;

/**
 * For work on a crawl of this many URLs. DuckDB cannot share out a statement on a small table, and its caller spins while
 * another thread runs it. So each statement of a small crawl stays on its caller's thread, and several run side by side.
 */
export function sizedFor(capacity: Capacity, urls: number): Capacity {
  return urls > capacity.pagesPerRun ? capacity : { ...capacity, analysisThreads: 1 };
}

/** All that a crawl knows of the world. */
export interface Ports {
  readonly table: Table;
  readonly blobs: Blobs;
  readonly queue: Queue;
  readonly workflow: Workflow;
  readonly capacity: Capacity;
  readonly reach: Reach;
  readonly vault: Vault;
  readonly outlets: Outlets;
}

/** What the API and the upkeep need. They start and steer crawls, and send no batches. */
export interface ServicePorts extends Omit<Ports, 'queue'> {
  readonly scheduler: Scheduler;
  readonly downloads: Downloads;
  readonly drops: Drops;
  readonly jobs: Jobs;
  /** Where copies of sites go. Without one they are downloads. */
  readonly exportFolder?: string;
  /** 0 is never. */
  readonly archiveAfterDays: number;
  /** The server is one person's own, and every account on it is an admin. */
  readonly isLocal?: boolean;
}

export interface JobPorts extends ServicePorts {
  readonly putInUserBucket: UserBuckets;
  readonly browser: SingleVisits;
}

export type Storage = Pick<Ports, 'table' | 'blobs'>;
/** A fetcher sends no messages: what it cannot finish goes back to the planner. */
export type FetcherPorts = Storage &
  Pick<Ports, 'capacity' | 'vault'> & { readonly workflow: Pick<Workflow, 'wake'>; readonly browser: Browser };
