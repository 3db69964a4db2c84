import { setTimeout as sleep } from 'node:timers/promises';
import { allows, keepRunning, pilotCrawl } from '../crawl/control.ts';
import { CRAWLS, type Crawl, isResumable } from '../crawl/record.ts';
import { Refusal } from '../errors.ts';
import type { Ports } from '../ports/ports.ts';
import { beginIteration, endIteration, endLoop } from './iterations.ts';
import { LOOPS, type Loop } from './record.ts';
import { MAX_WAIT_MS } from './verdict.ts';

type LoopPorts = Pick<Ports, 'table' | 'blobs' | 'workflow'>;

/** How long a crawl's last step stays to begin the next. A longer wait is left to the sweep. */
const PATIENCE_MS = 10_000;
/** A command that has begun no crawl for this long has been killed. */
const ABANDONED_MS = 2 * MAX_WAIT_MS;

/** Takes a loop as far as its stored state allows, waiting up to `patienceMs` for an iteration's time. Safe at any time. */
export async function advanceLoop(ports: LoopPorts, loopId: number, patienceMs = 0): Promise<Loop | undefined> {
  const { table } = ports;
  for (;;) {
    const loop = await LOOPS.find(table, loopId);
    if (loop === undefined || loop.status === 'ended') return loop;
    const crawl = await CRAWLS.find(table, loop.crawlId);
    if (crawl !== undefined && isResumable(crawl)) {
      if (loop.status === 'stopping') await halt(ports, crawl);
      return loop;
    }
    const waitMs = loop.notBefore - Date.now();
    if (crawl !== undefined) await endIteration(ports, loop, crawl);
    else if (loop.status === 'stopping') await endLoop(table, loop, 'stopped');
    else if (waitMs > patienceMs) return loop;
    else if (waitMs > 0) await sleep(waitMs);
    else return launch(ports, loop);
  }
}

async function launch(ports: LoopPorts, loop: Loop): Promise<Loop | undefined> {
  const crawl = await beginIteration(ports, loop);
  await keepRunning(ports, crawl);
  // It may have been stopped or deleted by someone who found no crawl to end.
  const now = await LOOPS.find(ports.table, loop.id);
  if (now?.status !== 'running') await halt(ports, crawl);
  return now;
}

/** A first crawl keeps what it has fetched. A later one would have less than the one before it. */
async function halt(ports: LoopPorts, crawl: Crawl): Promise<void> {
  const command = crawl.continues === undefined ? 'terminate' : 'cancel';
  if (crawl.stage !== 'fetch' || !allows(crawl, command)) return;
  await pilotCrawl(ports, crawl.id, command).catch((error: unknown) => {
    // It ended meanwhile.
    if (!(error instanceof Refusal)) throw error;
  });
}

/** For a crawl's last step. A command takes its own loop on. */
export async function afterCrawl(ports: LoopPorts, { loopId, attended }: Crawl): Promise<Loop | undefined> {
  const loop = loopId === undefined || attended ? undefined : await LOOPS.find(ports.table, loopId);
  return loop?.order.attended === false ? advanceLoop(ports, loop.id, PATIENCE_MS) : undefined;
}

/** For the sweep. `isGivenUp` says that the crawl will not go on by itself. True if its loop needs another look. */
export async function tendLoop(ports: LoopPorts, crawl: Crawl, isGivenUp: boolean, now: number): Promise<boolean> {
  const loop = crawl.loopId === undefined ? undefined : await LOOPS.find(ports.table, crawl.loopId);
  if (loop === undefined || loop.status === 'ended') return false;
  const { attended } = loop.order;
  if (crawl.id === loop.crawlId && (isGivenUp || (attended && crawl.status === 'interrupted'))) {
    await endLoop(ports.table, loop, 'error', { error: crawl.error });
  } else if (!attended) {
    await advanceLoop(ports, loop.id);
  } else if (now > (crawl.endedAt ?? now) + ABANDONED_MS) {
    const isLatest = crawl.id === loop.crawlId || (await CRAWLS.find(ports.table, loop.crawlId)) === undefined;
    if (isLatest && now > loop.notBefore + ABANDONED_MS)
      await endLoop(ports.table, loop, 'error', { error: 'The command that ran it has ended.' });
  }
  return true;
}
