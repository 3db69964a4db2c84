import { join, resolve } from 'node:path';
import { handleJob } from '../functions/job.ts';
import { handleUpkeep, type UpkeepEvent } from '../functions/upkeep.ts';
import type { Job } from '../shared/ports/jobs.ts';
import type { JobPorts } from '../shared/ports/ports.ts';
import { FolderDrops } from './ports/folder-drops.ts';
import { lazyBrowser } from './ports/lazy-browser.ts';
import { SignedLinks } from './ports/signed-links.ts';
import { TimerScheduler } from './ports/timer-scheduler.ts';
import { type RuntimeOptions, startRuntime } from './runtime.ts';
import type { Store } from './store.ts';

export interface BackendOptions extends Pick<RuntimeOptions, 'reach' | 'outlets' | 'capacity' | 'warmFetchers'> {
  readonly archiveAfterDays?: number;
  /** By default `exports` in the data folder. */
  readonly exportFolder?: string;
  readonly isLocal?: boolean;
  /** Told of whatever fails on our side. */
  readonly onFault: (what: string, error: unknown) => void;
}

export interface Backend extends AsyncDisposable {
  readonly ports: JobPorts;
  readonly downloads: SignedLinks;
  /** Never rejects. */
  upkeep(event: UpkeepEvent): Promise<void>;
  /** Those that this process has begun and not ended. */
  runningJobs(): Job[];
}

/** All that stands behind the doors on one machine: crawls, jobs and alarms. Disposing of it waits for the jobs. */
export async function startBackend(store: Store, options: BackendOptions): Promise<Backend> {
  const { reach, capacity, warmFetchers, onFault } = options;
  await using parts = new AsyncDisposableStack();
  const runtime = parts.use(
    await startRuntime(store, {
      reach,
      outlets: options.outlets,
      capacity,
      warmFetchers,
      onBatchError: (error) => onFault('A batch of URLs failed, and will be tried again', error),
      onExecutionError: (error) => onFault('A crawl stopped, and will be started again', error),
    }),
  );
  const upkeep = (event: UpkeepEvent): Promise<void> =>
    handleUpkeep(ports, event).catch((error: unknown) => onFault('The upkeep failed', error));
  const downloads = new SignedLinks(store.blobs, capacity.scratchFolder);
  const scheduler = parts.use(new TimerScheduler((alarm) => void upkeep({ alarm })));
  const running = new Map<Promise<void>, Job>();
  parts.defer(async () => {
    while (running.size > 0) await Promise.all(running.keys());
  });
  const ports: JobPorts = {
    ...runtime,
    downloads,
    drops: new FolderDrops(store.folder),
    scheduler,
    browser: lazyBrowser(capacity.scratchFolder, reach),
    archiveAfterDays: options.archiveAfterDays ?? 0,
    exportFolder: resolve(options.exportFolder ?? join(store.folder, 'exports')),
    isLocal: options.isLocal,
    jobs: {
      async start(job): Promise<void> {
        const run = handleJob(ports, job)
          .catch((error: unknown) => onFault(`The ${job.kind} job ${job.id} failed`, error))
          .finally(() => running.delete(run));
        running.set(run, job);
      },
    },
    // The SDK is large, and few have a use for it.
    putInUserBucket: async (...args) => (await import('../shared/aws/user-buckets.ts')).putInUserBucket(...args),
  };
  const kept = parts.move();
  return {
    ports,
    downloads,
    upkeep,
    runningJobs: () => [...running.values()],
    [Symbol.asyncDispose]: () => kept.disposeAsync(),
  };
}
