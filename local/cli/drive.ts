import { allows, type Command, keepRunning, pilotCrawl } from '../../shared/crawl/control.ts';
import type { Crawl } from '../../shared/crawl/record.ts';
import { isDiskFull, messageOf } from '../../shared/errors.ts';
import { isLockedElsewhere } from '../lock.ts';
import { COMMAND_REACH, outletsFrom } from '../outlets.ts';
import { localCapacity, startRuntime } from '../runtime.ts';
import type { Store } from '../store.ts';
import { follow } from './follow.ts';
import { type Glance, glanceAt } from './glance.ts';
import { watchInterrupts } from './interrupt.ts';
import { dataFlag } from './options.ts';
import { diskFull } from './outcome.ts';
import { ProgressView } from './progress-view.ts';
import { reachOf } from './reach.ts';
import { tellOfEnd } from './tell.ts';

const POLL_MS = 40;

/**
 * Gives a crawl in the data folder a command, or without one sets it going, and follows it until it comes to rest. It
 * runs here, unless another process has it.
 */
export async function drive(store: Store, crawl: Crawl, command?: Command): Promise<Glance> {
  const interrupt = watchInterrupts();
  const capacity = localCapacity(store);
  const runsHere = !isLockedElsewhere(store, crawl.id);
  const { max_speed } = crawl.config;
  const lanes = max_speed === 'max' ? capacity.maxLanes : Math.ceil(max_speed / capacity.laneSpeed);
  const broken = Promise.withResolvers<never>();
  using view = new ProgressView();
  const runtime = await startRuntime(store, {
    capacity,
    outlets: outletsFrom(process.env, COMMAND_REACH),
    reach: await reachOf(store.blobs, crawl),
    warmFetchers: runsHere && command === undefined ? lanes : 0,
    onBatchError: (error) =>
      isDiskFull(error)
        ? broken.reject(error)
        : view.sayOnce(`A batch of URLs failed, and will be tried again: ${messageOf(error)}`),
    onExecutionError: broken.reject,
  });
  if (command === undefined && !allows(crawl, 'resume')) await keepRunning(runtime, crawl);
  else await pilotCrawl(runtime, crawl.id, command ?? 'resume');
  const followed = {
    pollMs: POLL_MS,
    glance: () => glanceAt(store.table, crawl.id),
    pause: () => pilotCrawl(runtime, crawl.id, 'pause'),
  };
  const glance = await Promise.race([follow(followed, view, interrupt), broken.promise]).catch((error: unknown) => {
    throw isDiskFull(error) ? diskFull(`gossamer resume${dataFlag(store.folder)}`) : error;
  });
  // A step that is under way when the user leaves is not waited for: it is as safe to cut off as at a crash.
  if (interrupt.aborted) return glance;
  await runtime[Symbol.asyncDispose]();
  if (runsHere) await tellOfEnd(runtime, crawl, (text) => view.sayOnce(text));
  return glance;
}
