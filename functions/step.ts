import * as z from 'zod';
import { analyse } from '../shared/analysis/analyse.ts';
import { audit } from '../shared/audit/audit.ts';
import { inherit } from '../shared/continuation/inherit.ts';
import { interruptCrawl } from '../shared/crawl/control.ts';
import { CRAWLS, type Crawl, updateCrawl } from '../shared/crawl/record.ts';
import { afterCrawl } from '../shared/loop/advance.ts';
import { lastCrawlOf } from '../shared/loop/iterations.ts';
import { reviewCrawl } from '../shared/monitor/review.ts';
import { announceEnd, PROMPT_RETRIES_MS } from '../shared/notify/announce.ts';
import { gatherOutside } from '../shared/outside/gather.ts';
import { plan } from '../shared/plan/plan.ts';
import type { Ports } from '../shared/ports/ports.ts';
import { writeReport } from '../shared/report/report.ts';
import { Meter } from '../shared/usage/meter.ts';
import {
  FAILURE_STEP,
  HEAVY_STEPS,
  transitionsOf,
  WAIT_STEPS,
  WORK_STEPS,
  type WorkStep,
} from '../shared/workflow/definition.ts';
import { RunState } from '../shared/workflow/run-state.ts';
import { awaitResume, awaitTurn, awaitWave, finish, handOver, prepare, runStage } from '../shared/workflow/steps.ts';
import { RENDERERS } from '../web/report/renderers.ts';

const StepEvent = z.discriminatedUnion('step', [
  z.object({ step: z.enum(WORK_STEPS), state: RunState }),
  z.object({ step: z.enum(WAIT_STEPS), state: RunState, token: z.string() }),
  z.object({
    step: z.literal(FAILURE_STEP),
    state: RunState.extend({ failure: z.object({ Error: z.string(), Cause: z.unknown().optional() }) }),
  }),
]);

const WORK: Record<Exclude<WorkStep, 'Plan'>, (ports: Ports, state: RunState) => Promise<void>> = {
  Prepare: prepare,
  Inherit: (ports, { crawlId }) => inherit(ports, crawlId),
  HandOver: handOver,
  Gather: (ports, { crawlId }) => gatherOutside(ports, crawlId),
  Analyse: (ports, state) => runStage(ports, state, 'analyse', (crawl) => analyse(ports, crawl)),
  Audit: (ports, state) => runStage(ports, state, 'audit', (crawl) => audit(ports, crawl)),
  Report: (ports, state) => runStage(ports, state, 'report', (crawl) => report(ports, crawl)),
  Compare: (ports, state) => reviewCrawl(ports, state.crawlId),
  Finish: finish,
  Notify: notify,
};

async function report(ports: Ports, crawl: Crawl): Promise<void> {
  const { health_score } = await writeReport(ports, crawl, RENDERERS);
  if (health_score === null) await updateCrawl(ports.table, crawl.id, { isUnjudged: true });
  if (crawl.loopId !== undefined) await (await import('../shared/loop/survey.ts')).storeSurvey(ports, crawl);
}

async function notify(ports: Ports, { crawlId }: RunState): Promise<void> {
  const crawl = await CRAWLS.find(ports.table, crawlId);
  const loop = crawl && (await afterCrawl(ports, crawl));
  await announceEnd(ports, loop?.status === 'ended' ? lastCrawlOf(loop) : crawlId, PROMPT_RETRIES_MS);
}

/** Every task of the state machine. It returns the state for the next one. */
export async function handleStep(ports: Ports, input: unknown): Promise<RunState> {
  const event = StepEvent.parse(input);
  await using meter = new Meter(ports, event.state.crawlId, HEAVY_STEPS.includes(event.step) ? 'analyst' : 'planner');
  meter.used.transitions = transitionsOf(event.step);
  return await runStep({ ...ports, table: meter.table, blobs: meter.blobs, queue: meter.counting(ports.queue) }, event);
}

async function runStep(ports: Ports, event: z.infer<typeof StepEvent>): Promise<RunState> {
  switch (event.step) {
    case 'Plan':
      return plan(ports, event.state);
    case 'AwaitWave':
      await awaitWave(ports, event.state, event.token);
      break;
    case 'AwaitResume':
      await awaitResume(ports, event.state, event.token);
      break;
    case 'AwaitTurn':
      await awaitTurn(ports, event.state, event.token);
      break;
    case FAILURE_STEP:
      await interruptCrawl(ports.table, event.state, describe(event.state.failure));
      break;
    default:
      await WORK[event.step](ports, event.state);
  }
  return event.state;
}

/** For a function that threw, the cause is the error as JSON. */
function describe(failure: { Error: string; Cause?: unknown }): string {
  const text = typeof failure.Cause === 'string' ? failure.Cause : JSON.stringify(failure.Cause ?? failure.Error);
  try {
    return z.object({ errorMessage: z.string() }).parse(JSON.parse(text)).errorMessage;
  } catch {
    return text;
  }
}
