import { NO_COUNTS } from '../crawl/counts.ts';
import { partsOfWave, voidParts } from '../crawl/parts.ts';
import { CRAWLS, type Crawl, type EndReason, isActive, updateCrawl } from '../crawl/record.ts';
import { pendingRewind } from '../crawl/rewinds.ts';
import { endTurn, passTurn, takeTurn } from '../crawl/site-turn.ts';
import { tallyAt } from '../crawl/tally.ts';
import { commitWave, endingOf, queuedAt, readWave, type Wave } from '../crawl/wave.ts';
import { openBoard, readBoard } from '../crawl/wave-board.ts';
import type { BatchMessage } from '../fetch/message.ts';
import { wantedProviders } from '../outside/gather.ts';
import { readVisited } from '../outside/visited.ts';
import type { Ports } from '../ports/ports.ts';
import { FORMAT_VERSION } from '../version.ts';
import type { RunState } from '../workflow/run-state.ts';
import { harvestWave, openBatches, sealWave } from './harvest.ts';
import { closingWave, nextWave, type Settled } from './next-wave.ts';
import { emptyFrontier, type RoundContext } from './rounds.ts';
import { FRESH_WAIT, isStalled, lookAgain } from './stalls.ts';
import { StartUrlError } from './start.ts';

/** Keeps an execution's history far below Step Functions' 25,000 events. */
export const TURNS_PER_EXECUTION = 500;

type Decision = Pick<RunState, 'next'> & Partial<RunState>;

/** The next wave needs the outside data, which another step must fetch. */
class NotGathered extends Error {}

/** One turn of the crawl loop. It trusts only stored state, so it may run twice, or after any crash. */
export async function plan(ports: Ports, state: RunState): Promise<RunState> {
  const crawl = await CRAWLS.find(ports.table, state.crawlId);
  if (crawl?.generation !== state.generation || !isActive(crawl)) return { ...state, next: 'end' };
  const decision = await decide(ports, crawl, state).catch((error: unknown): Decision | Promise<Decision> =>
    error instanceof NotGathered ? { next: 'gather', gatherings: state.gatherings + 1 } : refuse(ports, crawl, error),
  );
  if (decision.next === 'analyse' || decision.next === 'pause') await endTurn(ports, crawl);
  return { ...state, ...decision, turn: state.turn + 1 };
}

async function decide(ports: Ports, crawl: Crawl, state: RunState): Promise<Decision> {
  const { table, blobs } = ports;
  if (crawl.stage !== 'fetch') return { next: 'analyse' };
  if (state.turn >= TURNS_PER_EXECUTION) return { next: 'hand_over' };
  const rewind = pendingRewind(crawl);
  if (rewind !== undefined) await voidParts(table, crawl.id, rewind);
  const number = rewind?.kept ?? crawl.wave;
  const wave = number === 0 ? undefined : await readWave(blobs, crawl.id, number);
  const homeUrl = wave?.frontier.homeUrl ?? crawl.config.start_url;
  if (crawl.status === 'running' && !(await takeTurn(ports, crawl, homeUrl))) return { next: 'take_turn' };
  if (wave === undefined) return begin(ports, crawl, state);
  if (crawl.isInheriting) return { next: 'inherit' };

  let parts = await partsOfWave(table, crawl.id, wave.number);
  const open = rewind === undefined ? openBatches(wave, parts) : [];
  if (open.length > 0) {
    const { triedAt } = await readBoard(table, { crawlId: crawl.id, wave: wave.number });
    const wait = lookAgain(state, { wave: wave.number, parts: parts.length, triedAt });
    if (!isStalled(wait, crawl)) return { ...(await dispatch(ports, wave, open, state)), ...wait };
    parts = await sealWave(table, crawl.id, wave.number, wave.batches.length);
  }
  if (await pauses(ports, crawl)) return { next: 'pause' };
  if (open.length === 0 && (await passTurn(ports, crawl))) return { next: 'take_turn' };
  const last: Settled = { ...wave, ...(await harvestWave(ports, crawl.id, wave, parts)), number: crawl.wave };
  const stop = reasonToStop(crawl) ?? (open.length > 0 ? 'stopped_progressing' : undefined);
  return send(
    ports,
    crawl,
    stop === undefined ? await nextWave(planning(ports, crawl, state), crawl, last) : closingWave(last, stop),
    state,
  );
}

async function begin(ports: Ports, crawl: Crawl, state: RunState): Promise<Decision> {
  if (await pauses(ports, crawl)) return { next: 'pause' };
  const stop = reasonToStop(crawl);
  if (stop === undefined && crawl.isInheriting) return { next: 'inherit' };
  const nothing = {
    number: crawl.wave,
    frontier: emptyFrontier(crawl, crawl.wave + 1),
    counts: NO_COUNTS,
    cookies: [],
    backlog: [],
  };
  return send(
    ports,
    crawl,
    stop === undefined ? await nextWave(planning(ports, crawl, state), crawl, undefined) : closingWave(nothing, stop),
    state,
  );
}

function planning(ports: Ports, crawl: Crawl, { gatherings }: RunState): Ports & Pick<RoundContext, 'visited'> {
  const visited = async (): Promise<readonly string[]> => {
    if ((await wantedProviders(ports, crawl)).length === 0) return [];
    const urls = await readVisited(ports.blobs, crawl.id);
    if (urls === undefined && gatherings === 0) throw new NotGathered();
    return urls ?? [];
  };
  return { ...ports, visited };
}

async function pauses({ table }: Ports, { id, status }: Crawl): Promise<boolean> {
  if (status === 'pausing') await updateCrawl(table, id, { status: 'paused' }, { status: ['pausing'] });
  return status === 'pausing' || status === 'paused';
}

function reasonToStop({ status }: Crawl): EndReason | undefined {
  return status === 'terminating' ? 'user_requested' : status === 'cancelling' ? 'user_cancelled' : undefined;
}

/** Commits a wave, makes the one that stands the crawl's current one, and sends it. */
async function send(ports: Ports, crawl: Crawl, planned: Wave, state: RunState): Promise<Decision> {
  const [wave, { samples }] = await Promise.all([
    commitWave(ports.blobs, crawl.id, planned),
    readBoard(ports.table, { crawlId: crawl.id, wave: crawl.wave }),
  ]);
  const { frontier, endReason, batches } = wave;
  const ending = endReason === null ? {} : ({ stage: 'analyse', endReason, ending: endingOf(frontier) } as const);
  if (endReason === null) await openBoard(ports.table, { crawlId: crawl.id, wave: wave.number }, batches.length);
  // A planner that is late must not move the crawl backwards.
  await updateCrawl(
    ports.table,
    crawl.id,
    {
      wave: wave.number,
      tally: tallyAt(wave, queuedAt(wave), crawl.tally, samples),
      revivals: 0,
      ...ending,
      ...(wave.cookies.some(({ isLogin }) => !isLogin) && { hadCookies: true }),
    },
    { wave: [crawl.wave], stage: ['fetch'] },
  );
  if (endReason !== null) return { next: 'analyse' };
  return { ...(await dispatch(ports, wave, [...batches.keys()], state)), ...FRESH_WAIT, wave: wave.number };
}

async function dispatch(
  { queue }: Ports,
  wave: Wave,
  batches: number[],
  { crawlId, generation, turn }: RunState,
): Promise<Decision> {
  await queue.send(
    batches.map((batch) => ({
      group: `${crawlId}-${batch % wave.lanes}`,
      id: [crawlId, wave.number, batch, generation, turn].join('-'),
      body: JSON.stringify({ format: FORMAT_VERSION, crawlId, wave: wave.number, batch } satisfies BatchMessage),
    })),
  );
  return { next: 'wait' };
}

async function refuse({ table }: Ports, crawl: Crawl, error: unknown): Promise<Decision> {
  if (!(error instanceof StartUrlError)) throw error;
  await updateCrawl(
    table,
    crawl.id,
    {
      stage: 'finish',
      endReason: 'start_url_failed',
      error: error.message,
      ...(error.failure && { startFailure: error.failure }),
    },
    { stage: ['fetch'], wave: [crawl.wave] },
  );
  return { next: 'analyse' };
}
