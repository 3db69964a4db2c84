import { storeLogins } from '../connectors/stored-logins.ts';
import { DISK_FULL, isDiskFull, Refusal } from '../errors.ts';
import { awaitEnd } from '../notify/awaited.ts';
import type { Ports, Storage } from '../ports/ports.ts';
import type { Table } from '../ports/table.ts';
import type { Execution } from '../ports/workflow.ts';
import { clip } from '../text/strings.ts';
import { usageKey } from '../usage/usage.ts';
import {
  CRAWLS,
  type Crawl,
  type CrawlOrder,
  type CrawlStatus,
  isActive,
  readCrawl,
  type Stage,
  updateCrawl,
} from './record.ts';
import { NOT_STARTED } from './tally.ts';
import { storeUrlList } from './url-list.ts';
import { watch } from './watch-list.ts';

type ControlPorts = Pick<Ports, 'table' | 'workflow'>;

/** Records a crawl. Nothing is fetched until `keepRunning`. Safe to repeat. */
export async function createCrawl(
  { table, blobs }: Storage,
  { sealedChannels, sealedLogins, ...order }: CrawlOrder,
  state: Partial<Crawl> = {},
): Promise<Crawl> {
  const { url_list } = order.config;
  await watch(table, order.id, 'started');
  if (order.loopId === undefined) await awaitEnd(table, order.id, { ...order, sealedChannels });
  if (sealedLogins) await storeLogins(table, order.id, sealedLogins);
  await table.create({ ...usageKey(order.id) });
  if (url_list.length > 0) await storeUrlList(blobs, order.id, url_list);
  return CRAWLS.create(table, {
    ...order,
    config: { ...order.config, url_list: [] },
    listedUrls: url_list.length,
    createdAt: Date.now(),
    endedAt: null,
    deletedAt: null,
    status: 'running',
    interruptedWhile: null,
    stage: 'fetch',
    generation: 1,
    revivals: 0,
    revivedAt: 0,
    wave: 0,
    site: null,
    isWaiting: false,
    endReason: null,
    error: null,
    wakeToken: null,
    throttle: null,
    tally: NOT_STARTED,
    shelf: 'live',
    shelvedAt: null,
    ...state,
  });
}

export function executionOf({ id, generation }: Crawl): Execution {
  return { crawlId: id, generation };
}

/** Safe to repeat: a generation's number is its identity. */
export async function startGeneration(ports: ControlPorts, crawlId: number, generation: number): Promise<void> {
  const claimed = await updateCrawl(ports.table, crawlId, { generation }, { generation: [generation - 1, generation] });
  if (claimed !== undefined) await ports.workflow.start({ crawlId, generation });
}

/**
 * Sees to it that an execution is at work on an active crawl, wherever its stored state stands. A generation that is
 * claimed but not yet started, as in a hand-over, is started under the same name, so there are never two.
 */
export async function keepRunning(ports: ControlPorts, crawl: Crawl): Promise<void> {
  const state = await ports.workflow.stateOf(executionOf(crawl));
  if (state !== 'running') await startGeneration(ports, crawl.id, crawl.generation + (state === 'unknown' ? 0 : 1));
}

/** The crawl keeps all that it has, and what its user last wished, so that it can go on once the cause is gone. */
export async function interruptCrawl(table: Table, { crawlId, generation }: Execution, cause: string): Promise<void> {
  for (;;) {
    const crawl = await CRAWLS.find(table, crawlId);
    if (crawl?.generation !== generation || !isActive(crawl)) return;
    const set = {
      status: 'interrupted',
      interruptedWhile: crawl.status,
      error: crawl.error ?? (isDiskFull(cause) ? DISK_FULL : clip(cause, 1000)),
    } as const;
    if (await updateCrawl(table, crawlId, set, { status: [crawl.status], generation: [generation] })) return;
  }
}

/** Gives an interrupted crawl a status again, and an execution. Undefined if someone else was first. */
export async function restartCrawl(ports: ControlPorts, crawl: Crawl, set: Partial<Crawl>): Promise<Crawl | undefined> {
  const error = crawl.endReason === 'start_url_failed' ? crawl.error : null;
  const restarted = await updateCrawl(
    ports.table,
    crawl.id,
    { ...set, error, interruptedWhile: null, generation: crawl.generation + 1 },
    { status: ['interrupted'], generation: [crawl.generation] },
  );
  if (restarted !== undefined) await ports.workflow.start(executionOf(restarted));
  return restarted;
}

const STOPPABLE = ['running', 'pausing', 'paused', 'interrupted'] as const;
const COMMAND_RULES = {
  pause: { from: ['running'], stages: ['fetch'], to: 'pausing' },
  resume: {
    from: ['pausing', 'paused', 'interrupted'],
    stages: ['fetch', 'analyse', 'audit', 'report', 'finish'],
    to: 'running',
  },
  terminate: { from: STOPPABLE, stages: ['fetch'], to: 'terminating' },
  cancel: { from: [...STOPPABLE, 'terminating'], stages: ['fetch', 'analyse', 'audit', 'report'], to: 'cancelling' },
} as const satisfies Record<string, { from: readonly CrawlStatus[]; stages: readonly Stage[]; to: CrawlStatus }>;

export type Command = keyof typeof COMMAND_RULES;
export const COMMANDS = Object.keys(COMMAND_RULES) as Command[];

export function allows({ status, stage }: Pick<Crawl, 'status' | 'stage'>, command: Command): boolean {
  const { from, stages } = COMMAND_RULES[command];
  return from.some((one) => one === status) && stages.some((one) => one === stage);
}

/** Stores the user's wish, and has the state machine look at it. Refused if the crawl's state does not allow it. */
export async function pilotCrawl(ports: ControlPorts, crawlId: number, command: Command): Promise<Crawl> {
  for (;;) {
    const crawl = await readCrawl(ports.table, crawlId);
    if (!allows(crawl, command)) {
      const state =
        crawl.status === 'running' && crawl.stage !== 'fetch' ? 'has finished fetching' : `is ${crawl.status}`;
      throw new Refusal('conflict', `Cannot ${command} crawl ${crawlId}: it ${state}.`);
    }
    const steered = await steer(ports, crawl, command);
    if (steered !== undefined) return steered;
  }
}

async function steer(ports: ControlPorts, crawl: Crawl, command: Command): Promise<Crawl | undefined> {
  const { to } = COMMAND_RULES[command];
  if (crawl.status === 'interrupted') {
    const wish = crawl.interruptedWhile;
    const status = wish === 'cancelling' || (wish === 'terminating' && command === 'resume') ? wish : to;
    return restartCrawl(ports, crawl, { status, revivals: 0, repairs: 0 });
  }
  const steered = await updateCrawl(
    ports.table,
    crawl.id,
    { status: to },
    { status: [crawl.status], stage: [crawl.stage] },
  );
  if (steered === undefined) return undefined;
  if (steered.wakeToken !== null) await ports.workflow.wake(steered.wakeToken);
  await keepRunning(ports, steered);
  return steered;
}
