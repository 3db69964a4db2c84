import { availableParallelism, totalmem } from 'node:os';
import type { Reach } from '../shared/http/address-guard.ts';
import type { Outlets } from '../shared/ports/outlets.ts';
import { type Capacity, PAGES_PER_RUN, type Ports } from '../shared/ports/ports.ts';
import { FetcherPool } from './fetcher-pool.ts';
import { MemoryQueue } from './ports/memory-queue.ts';
import type { Store } from './store.ts';

export interface Runtime extends Ports, AsyncDisposable {}

export interface RuntimeOptions {
  readonly reach: Reach;
  /** By default there is no mailer, and channels are within `reach`. */
  readonly outlets?: Outlets;
  /** How many fetchers to start at once. More start when there is work for them. */
  readonly warmFetchers: number;
  /** A batch failed on every delivery. The planner will send it again. */
  readonly onBatchError: (error: unknown) => void;
  /** An execution failed, and could not even record that in its crawl. */
  readonly onExecutionError: (error: unknown) => void;
  readonly capacity: Capacity;
}

export function localCapacity({ scratchFolder }: Pick<Store, 'scratchFolder'>): Capacity {
  return {
    maxLanes: Math.min(8, availableParallelism()),
    laneSpeed: 100,
    renderers: Math.min(8, availableParallelism() + 1),
    batchMs: 60_000,
    turnMs: 15_000,
    checkpointMs: 3000,
    heartbeatMs: 250,
    // With this, a million pages stay under 2 GB in all.
    analysisMemoryMb: Math.min(700, Math.floor(totalmem() / 2 ** 20 / 3)),
    maxAnalysisMemoryMb: Math.floor(totalmem() / 2 ** 20 / 2),
    analysisThreads: Math.min(4, availableParallelism()),
    pagesPerRun: PAGES_PER_RUN,
    inlineExportCells: Number.POSITIVE_INFINITY,
    scratchFolder,
    lambda: null,
  };
}

/** A crawl's ports on one machine: the store, a queue that feeds worker threads, and the state machine. */
export async function startRuntime(store: Store, options: RuntimeOptions): Promise<Runtime> {
  const { capacity, reach } = options;
  const pool = new FetcherPool({ folder: store.folder, capacity, reach }, (token) => void workflow.wake(token));
  pool.warm(options.warmFetchers);
  // These load while the threads do.
  const [{ MachineRunner }, { FolderWorkflow }, { handleStep }] = await Promise.all([
    import('./ports/machine-runner.ts'),
    import('./ports/folder-workflow.ts'),
    import('../functions/step.ts'),
  ]);
  const runner = new MachineRunner((event) => handleStep(runtime, event));
  const workflow = new FolderWorkflow(store, runner, options.onExecutionError);
  const queue = new MemoryQueue({
    handle: (record) => pool.handle(record),
    giveUp({ body }, error) {
      options.onBatchError(error);
      runner.wake(JSON.parse(body).crawlId);
    },
  });
  const runtime: Runtime = {
    table: store.table,
    blobs: store.blobs,
    vault: store.vault,
    queue,
    workflow,
    capacity,
    reach,
    outlets: options.outlets ?? { reach },
    async [Symbol.asyncDispose](): Promise<void> {
      queue.close();
      await Promise.all([workflow.close(), pool.close()]);
    },
  };
  return runtime;
}
