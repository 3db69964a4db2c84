/** How a deployment on AWS is sized. A laptop knows this too, to estimate what a crawl would cost there. */

export const LAMBDA_PACE = { laneSpeed: 50, batchMs: 60_000, turnMs: 60_000, checkpointMs: 30_000, heartbeatMs: 1000 };
export const DEFAULT_FETCHERS = 4;
export const DEFAULT_RENDERERS = 4;

/** The analyst's is a default, and the most that a new account may have. */
export const MEMORY_MB = { fetcher: 1024, planner: 1769, analyst: 3008, renderer: 3008 };
export type Role = keyof typeof MEMORY_MB;

/** Of an upload in parts. With 10,000 at most, this allows 80 GB. */
export const PART_BYTES = 8 * 1024 * 1024;
