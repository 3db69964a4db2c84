import { setInterval } from 'node:timers/promises';
import { startGeneration } from '../crawl/control.ts';
import {
  ACTIVE_STATUSES,
  type Crawl,
  type CrawlStatus,
  isActive,
  readCrawl,
  STAGES,
  type Stage,
  updateCrawl,
} from '../crawl/record.ts';
import { waitForTurn } from '../crawl/site-turn.ts';
import { tidyCrawl } from '../crawl/tidy.ts';
import { postToken } from '../crawl/wave-board.ts';
import { SiteRobots } from '../plan/site-robots.ts';
import type { Ports } from '../ports/ports.ts';
import { recover, stageToRedo } from '../recovery/recover.ts';
import { originOf } from '../url/resolve.ts';
import type { RunState } from './run-state.ts';

/** The first step of each execution. */
export async function prepare(ports: Ports, { crawlId, generation }: RunState): Promise<void> {
  const crawl = await readCrawl(ports.table, crawlId);
  if (crawl.generation !== generation) return;
  if (crawl.isHandedOver) await updateCrawl(ports.table, crawlId, { isHandedOver: false });
  else await recover(ports, crawl);
  if (crawl.wave === 0 && crawl.stage === 'fetch' && crawl.status === 'running' && crawl.listedUrls === 0)
    await readFirstRobots(ports, crawl);
}

/** Reads the start URL's robots.txt before the first wave is planned. That can take minutes, so it heeds a command. */
async function readFirstRobots(ports: Ports, crawl: Crawl): Promise<void> {
  const over = new AbortController();
  const untilStopped = async (): Promise<void> => {
    for await (const _ of setInterval(ports.capacity.heartbeatMs, null, { signal: over.signal })) {
      if ((await readCrawl(ports.table, crawl.id)).status !== 'running') return;
    }
  };
  const both = [new SiteRobots(ports, crawl, over.signal).of(originOf(crawl.config.start_url)), untilStopped()];
  try {
    await Promise.race(both);
  } finally {
    over.abort();
    await Promise.allSettled(both);
  }
}

export function awaitWave(ports: Ports, state: RunState, token: string): Promise<void> {
  return postToken(ports, state, token);
}

/** A command that came before the token was stored found nobody to wake, so this side checks too. */
export async function awaitResume(ports: Ports, state: RunState, token: string): Promise<void> {
  const crawl = await storeToken(ports, state, token);
  if (crawl?.status !== 'paused') await ports.workflow.wake(token);
}

export async function awaitTurn(ports: Ports, state: RunState, token: string): Promise<void> {
  const crawl = await storeToken(ports, state, token);
  if (crawl?.status !== 'running' || !(await waitForTurn(ports, crawl, token))) await ports.workflow.wake(token);
}

function storeToken(
  { table }: Ports,
  { crawlId, generation }: RunState,
  wakeToken: string,
): Promise<Crawl | undefined> {
  return updateCrawl(table, crawlId, { wakeToken }, { generation: [generation] });
}

export async function handOver(ports: Ports, { crawlId, generation }: RunState): Promise<void> {
  await updateCrawl(ports.table, crawlId, { isHandedOver: true }, { generation: [generation] });
  await startGeneration(ports, crawlId, generation + 1);
}

/** Runs one stage after fetching, unless the crawl is past it. A cancelled crawl goes through them without the work. */
export async function runStage(
  ports: Ports,
  { crawlId }: RunState,
  stage: Stage,
  work: (crawl: Crawl) => Promise<void>,
): Promise<void> {
  const crawl = await readCrawl(ports.table, crawlId);
  if (crawl.stage !== stage) return;
  if (!isCancelled(crawl)) await work(crawl);
  await updateCrawl(
    ports.table,
    crawlId,
    { stage: STAGES[STAGES.indexOf(stage) + 1], revivals: 0 },
    { stage: [stage], wave: [crawl.wave] },
  );
}

/** Frees what only a running crawl needs, and then lets the crawl be seen as ended. */
export async function finish(ports: Ports, { crawlId, generation }: RunState): Promise<void> {
  const crawl = await readCrawl(ports.table, crawlId);
  if (crawl.stage !== 'finish' || !isActive(crawl)) return;
  // A new execution begins by mending what is damaged.
  if (await stageToRedo(ports, crawl)) return startGeneration(ports, crawlId, generation + 1);
  const status: CrawlStatus = isCancelled(crawl)
    ? 'cancelled'
    : crawl.endReason === 'start_url_failed'
      ? 'failed'
      : 'done';

  await tidyCrawl(ports, crawlId, status === 'done' && crawl.deletedAt === null ? 'work' : 'all');
  const endReason = status === 'cancelled' ? 'user_cancelled' : crawl.endReason;
  await updateCrawl(
    ports.table,
    crawlId,
    {
      status,
      endReason,
      error: status === 'failed' ? crawl.error : null,
      endedAt: Date.now(),
      wakeToken: null,
      isWaiting: false,
    },
    { status: ACTIVE_STATUSES },
  );
}

function isCancelled({ status }: Crawl): boolean {
  return status === 'cancelling';
}
