import { setTimeout as sleep } from 'node:timers/promises';
import { CRAWLS, isResumable, readCrawl } from '../../shared/crawl/record.ts';
import { beginIteration, endIteration, endLoop, lastCrawlOf } from '../../shared/loop/iterations.ts';
import { LOOPS, type Loop } from '../../shared/loop/record.ts';
import type { Ports } from '../../shared/ports/ports.ts';
import { drive } from '../cli/drive.ts';
import { watchInterrupts } from '../cli/interrupt.ts';
import { dataFlag } from '../cli/options.ts';
import { tellOfEnd } from '../cli/tell.ts';
import { notify, printable } from '../cli/terminal.ts';
import { lock } from '../lock.ts';
import type { Store } from '../store.ts';
import { describeIteration, describeStart, describeWait } from './view.ts';

/** Runs a new loop in the foreground, until it ends or the user interrupts. `onNews` hears of each iteration's end. */
export async function runLoop(
  store: Store & Pick<Ports, 'outlets'>,
  draft: Loop,
  onNews: (loop: Loop) => Promise<void>,
): Promise<Loop> {
  const interrupt = watchInterrupts();
  let loop = await LOOPS.create(store.table, draft);
  while (loop.status !== 'ended') {
    const waitMs = loop.notBefore - Date.now();
    if (waitMs > 0) console.log(describeWait(waitMs));
    while (loop.notBefore > Date.now() && !interrupt.aborted)
      await sleep(loop.notBefore - Date.now(), null, { signal: interrupt }).catch(() => {});
    // A server on the same data folder may have been told to stop it.
    const stored = await LOOPS.find(store.table, loop.id);
    const goesOn = stored?.status === 'running' && !interrupt.aborted;
    loop = await (goesOn ? iterate(store, loop) : endLoop(store.table, loop, 'stopped'));
    await onNews(loop);
  }
  const last = await CRAWLS.find(store.table, lastCrawlOf(loop));
  if (last !== undefined && !interrupt.aborted) await tellOfEnd(store, last, notify);
  return loop;
}

async function iterate(store: Store, loop: Loop): Promise<Loop> {
  const { table } = store;
  console.log(describeStart(loop));
  using _lock = lock(store, loop.crawlId);
  await drive(store, await beginIteration(store, loop));
  const crawl = await readCrawl(table, loop.crawlId);
  if (crawl.status === 'interrupted') return endLoop(table, loop, 'error', { error: crawl.error });
  if (isResumable(crawl)) {
    notify(`Crawl ${crawl.id} is paused. Finish it with: gossamer resume ${crawl.id}${dataFlag(store.folder)}`);
    return endLoop(table, loop, 'stopped');
  }
  const judged = await endIteration(store, loop, crawl);
  const iteration = judged.iterations[loop.iterations.length];
  if (iteration !== undefined) console.log(printable(describeIteration(iteration)));
  return judged;
}
