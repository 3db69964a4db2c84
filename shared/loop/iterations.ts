import { createContinuation } from '../continuation/continue.ts';
import { createCrawl } from '../crawl/control.ts';
import { CRAWLS, type Crawl, nextCrawlId } from '../crawl/record.ts';
import { awaitFor } from '../notify/awaited.ts';
import type { Storage } from '../ports/ports.ts';
import { readJson } from '../ports/stored.ts';
import type { Table } from '../ports/table.ts';
import { adjusted, flagsFor } from './adjustments.ts';
import { coverageOf, failedCount, isPassing, type Survey, surveyOfStart } from './gaps.ts';
import { LOOPS, type Loop, surveyKey } from './record.ts';
import { type ExitReason, type Iteration, timingsOf } from './report.ts';
import { judge, type Verdict } from './verdict.ts';

/** Records the crawl of the loop's next iteration. Nothing is fetched until `keepRunning`. Safe to repeat. */
export async function beginIteration(storage: Storage, loop: Loop): Promise<Crawl> {
  const order = { ...loop.order, id: loop.crawlId };
  const earlier = loop.resultId === null ? undefined : await CRAWLS.find(storage.table, loop.resultId);
  return earlier === undefined
    ? createCrawl(storage, order)
    : createContinuation(storage, order, earlier, { urls: [], failures: true });
}

/** Judges the loop's crawl, which has ended, and stores what follows. Returns the loop as it then stands. Safe to repeat. */
export async function endIteration({ table, blobs }: Storage, loop: Loop, crawl: Crawl): Promise<Loop> {
  if (crawl.status === 'cancelled' || crawl.deletedAt !== null) return endLoop(table, loop, 'stopped');
  const startFailure = crawl.status === 'done' ? null : (crawl.startFailure ?? null);
  if (crawl.status !== 'done' && startFailure === null) return endLoop(table, loop, 'error', { error: crawl.error });
  const survey: Survey = startFailure ? surveyOfStart(startFailure) : await readJson(blobs, surveyKey(crawl.id));
  const { exitReason, notBefore, adjustments } = verdictOn(loop, crawl, survey);
  const iteration: Iteration = {
    iteration: loop.iterations.length + 1,
    crawlId: crawl.id,
    discovered: survey.downloaded + failedCount(survey),
    downloaded: survey.downloaded,
    failed: failedCount(survey),
    localized: survey.localized,
    skipped: survey.skipped,
    coverage: coverageOf(survey),
    failures: survey.failures,
    adjustments: [...adjustments],
    ...timingsOf(crawl.createdAt, crawl.endedAt ?? Date.now()),
  };
  const learnt = {
    iterations: [...loop.iterations, iteration],
    startFailure,
    ...(startFailure === null && { resultId: crawl.id, frameworks: survey.frameworks }),
  };
  if (exitReason !== null) return endLoop(table, loop, exitReason, { ...learnt, error: crawl.error });
  const order = { ...loop.order, config: adjusted(loop.order.config, adjustments) };
  return change(table, loop, { ...learnt, order, notBefore, crawlId: await nextCrawlId({ table, blobs }) });
}

function verdictOn(loop: Loop, crawl: Crawl, survey: Survey): Verdict {
  const verdict = judge(loop, loop.iterations, survey, crawl.config, crawl.endedAt ?? Date.now());
  const stop = (exitReason: ExitReason): Verdict => ({
    exitReason,
    notBefore: 0,
    adjustments: flagsFor(survey, crawl.config, loop.renderingBar),
  });
  if (crawl.startFailure && !isPassing(crawl.startFailure)) return stop('error');
  const isStopped = crawl.endReason === 'user_requested' || (loop.status === 'stopping' && verdict.exitReason === null);
  return isStopped ? stop('stopped') : verdict;
}

/** Does nothing if the loop has moved on. Its audience then awaits its last crawl, for `announceEnd` or the sweep to tell. */
export async function endLoop(
  table: Table,
  loop: Loop,
  exitReason: ExitReason,
  more: Partial<Loop> = {},
): Promise<Loop> {
  const order = { ...loop.order, sealed: null, sealedLogins: null };
  const last = lastCrawlOf({ ...loop, ...more });
  if (loop.audience !== null) await awaitFor(table, last, loop.audience);
  return change(table, loop, { ...more, order, audience: null, status: 'ended', exitReason, endedAt: Date.now() });
}

export function lastCrawlOf({ resultId, iterations, crawlId }: Loop): number {
  return resultId ?? iterations.at(-1)?.crawlId ?? crawlId;
}

/** Of several that judge one iteration, the first stands. */
async function change(table: Table, loop: Loop, set: Partial<Loop>): Promise<Loop> {
  const changed = await LOOPS.update(table, loop.id, set, { crawlId: [loop.crawlId], status: ['running', 'stopping'] });
  return changed ?? (await LOOPS.find(table, loop.id)) ?? { ...loop, status: 'ended', exitReason: 'stopped' };
}
