import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { ADMIN } from '../../shared/accounts/access.ts';
import type { CrawlConfig } from '../../shared/crawl/config.ts';
import { CRAWLS, isResumable, readCrawl } from '../../shared/crawl/record.ts';
import { messageOf } from '../../shared/errors.ts';
import type { RenderingBar } from '../../shared/loop/adjustments.ts';
import { beginIteration, endIteration, endLoop, lastCrawlOf } from '../../shared/loop/iterations.ts';
import { draftLoop, readReport } from '../../shared/loop/loops.ts';
import { LOOPS, type Loop } from '../../shared/loop/record.ts';
import type { LoopReport } from '../../shared/loop/report.ts';
import type { Ports } from '../../shared/ports/ports.ts';
import { vetConfig } from '../../shared/projects/configs.ts';
import { projectOfSite } from '../../shared/projects/projects.ts';
import { findChromium } from '../../shared/render/find-chromium.ts';
import { drive } from '../cli/drive.ts';
import { watchInterrupts } from '../cli/interrupt.ts';
import { dataFlag } from '../cli/options.ts';
import { tellOfEnd } from '../cli/tell.ts';
import { notify, printable } from '../cli/terminal.ts';
import { lock } from '../lock.ts';
import { type LoginFlags, withLogin } from '../logins/log-in.ts';
import { COMMAND_REACH, outletsFrom } from '../outlets.ts';
import { openStore, type Store } from '../store.ts';
import type { LoopOrder, PlacedLoop } from './place.ts';
import { describeIteration, describeStart, describeWait } from './view.ts';

export async function loopHere(data: string, { config, target }: LoopOrder, flags: LoginFlags): Promise<PlacedLoop> {
  const goal = { ...target, renderingBar: renderingBar(config) };
  const store = { ...openStore(resolve(data)), outlets: outletsFrom(process.env, COMMAND_REACH) };
  const loggedIn = await withLogin(store, config, flags);
  const project = await projectOfSite(store.table, ADMIN, config.start_url);
  const vetted = await vetConfig(store, ADMIN, project.id, loggedIn);
  return {
    flag: dataFlag(store.folder),
    async run(onNews): Promise<LoopReport> {
      const draft = await draftLoop(store, vetted, goal, true);
      return readReport(store, await runLoop(store, draft, async (now) => onNews(await readReport(store, now))));
    },
    copier: async (crawlId) => (await import('../copies/copiers.ts')).folderCopier(store, crawlId),
  };
}

/** Throws if a browser is needed from the start, and there is none. */
function renderingBar({ js_rendering, cwv_sample_size }: CrawlConfig): RenderingBar {
  try {
    findChromium();
    return null;
  } catch (error) {
    if (js_rendering || cwv_sample_size > 0) throw error;
    return messageOf(error);
  }
}

async function runLoop(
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
  console.log(describeStart(loop.iterations, loop.resultId !== null));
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
