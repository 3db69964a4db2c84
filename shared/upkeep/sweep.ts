import { dropDepartedGuests } from '../accounts/administration.ts';
import { dropSpentAllowances } from '../accounts/allowance.ts';
import { dropEndedSessions } from '../accounts/sessions.ts';
import { haltIfSuspended } from '../accounts/suspension.ts';
import { dropComparisonsOf } from '../compare/comparisons.ts';
import { COMPARISONS } from '../compare/record.ts';
import { dropOldCopies, sweepCopies } from '../copies/copies.ts';
import { executionOf, interruptCrawl, keepRunning, restartCrawl } from '../crawl/control.ts';
import { CRAWLS, type Crawl, isResumable, updateCrawl } from '../crawl/record.ts';
import { tidyCrawl } from '../crawl/tidy.ts';
import { listWatches, unwatch, type Watch } from '../crawl/watch-list.ts';
import { dropExport } from '../export/exports.ts';
import { EXPORTS, isFinished } from '../export/record.ts';
import { LOGIN_REQUESTS } from '../logins/requests.ts';
import { dropStrayLedgers, sweepLogs } from '../logs/upkeep.ts';
import { tendLoop } from '../loop/advance.ts';
import { tendAwaited } from '../notify/announce.ts';
import { listAwaited } from '../notify/awaited.ts';
import { deliverDue } from '../notify/courier.ts';
import { postDigests } from '../notify/digest.ts';
import { dropOldDeliveries } from '../notify/log.ts';
import { CAPTURES } from '../observe/captures.ts';
import { dropOldObservations } from '../observe/retention.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { SWEEP_MINUTES } from '../ports/scheduler.ts';
import type { Key } from '../ports/table.ts';
import { archiveOldCrawls } from '../projects/archive.ts';
import { freeDeleted } from '../projects/deletion.ts';
import { dropOldDesks } from '../projects/desk.ts';
import { ringAlarm, SCHEDULES, type Schedule } from '../projects/schedules.ts';
import { tendRankings } from '../rankings/due.ts';
import { dropErrands } from '../render/errands.ts';
import { dropOldIndexes, indexIfWanted } from '../search/index/state.ts';
import { tendFiles } from '../uploads/files.ts';
import { usageKey } from '../usage/usage.ts';
import { STEP_SECONDS } from '../workflow/definition.ts';
import { dispatchJobs, enqueueJob } from './job-board.ts';

/** No function runs this long, so after it nothing can still be writing for a crawl that has ended. */
export const QUIET_MS = (STEP_SECONDS + 300) * 1000;
/** Before each fresh start, so that together they outlast an outage. After the last, a crawl waits for its owner. */
const REVIVAL_DELAYS_MS = [0, 5 * 60_000, 25 * 60_000];
export const MAX_REVIVALS = REVIVAL_DELAYS_MS.length;
const DAILY: Key = { pk: 'upkeep', sk: 'daily' };

/**
 * Makes up for every event that may have been lost: an execution that died or never started, a wake-up, an alarm, a
 * deletion that was cut off. Safe at any time. One failure does not stop the rest; all are thrown at the end.
 */
export async function sweep(ports: ServicePorts, now = Date.now()): Promise<void> {
  const errors: unknown[] = [];
  const keep = (error: unknown): void => void errors.push(error);
  for (const schedule of await SCHEDULES.list(ports.table)) await tendSchedule(ports, schedule, now).catch(keep);
  for (const entry of await listWatches(ports.table)) await tendCrawl(ports, entry, now).catch(keep);
  await sweepLogs(ports, now).catch(keep);
  await sweepCopies(ports, now).catch(keep);
  await dispatchJobs(ports, now).catch(keep);
  await tendRankings(ports, now).catch(keep);
  await dailyRound(ports, now).catch(keep);
  for (const awaited of await listAwaited(ports.table)) await tendAwaited(ports, awaited, now, isGivenUp).catch(keep);
  await postDigests(ports, now).catch(keep);
  await deliverDue(ports, now).catch(keep);
  if (errors.length > 0) throw new AggregateError(errors, `The sweep failed in part: ${errors[0]}`);
}

/** What has to read every crawl, export or user, and can wait. */
async function dailyRound(ports: ServicePorts, now: number): Promise<void> {
  const due = { day: Math.floor(now / 86_400_000), archiveAfterDays: ports.archiveAfterDays };
  const last = await ports.table.get(DAILY);
  if (last?.day === due.day && last.archiveAfterDays === due.archiveAfterDays) return;
  for (const record of await EXPORTS.list(ports.table)) {
    if (record.expiresAt <= now) await dropExport(ports, record);
    else if (!isFinished(record)) await enqueueJob(ports, { kind: 'export', id: record.id });
  }
  for (const { id, status } of await COMPARISONS.list(ports.table))
    if (status === 'running') await enqueueJob(ports, { kind: 'compare', id });
  await dropOldCopies(ports, now);
  await tendFiles(ports, now);
  await dropStrayLedgers(ports);
  await archiveOldCrawls(ports, now);
  await dropOldIndexes(ports, now);
  await dropErrands(ports.table, LOGIN_REQUESTS, { now });
  await dropErrands(ports.table, CAPTURES, { now });
  await dropOldObservations(ports, now);
  await dropDepartedGuests(ports, now);
  for (const drop of [dropEndedSessions, dropSpentAllowances, dropOldDesks, dropOldDeliveries])
    await drop(ports.table, now);
  await ports.table.update(DAILY, { set: due });
}

async function tendSchedule(ports: ServicePorts, { id, nextAt }: Schedule, now: number): Promise<void> {
  if (nextAt === null) return;
  const alarm = { scheduleId: id, dueAt: nextAt };
  if (nextAt <= now) await ringAlarm(ports, alarm);
  else if (nextAt <= now + 2 * SWEEP_MINUTES * 60_000) await ports.scheduler.set(alarm);
}

async function tendCrawl(ports: ServicePorts, entry: Watch, now: number): Promise<void> {
  const crawl = await CRAWLS.find(ports.table, entry.crawlId);
  if (crawl?.deletedAt && entry.reason === 'deleted') await freeDeleted(ports, crawl);
  const isLooping = crawl !== undefined && (await tendLoop(ports, crawl, isGivenUp(crawl), now));
  if (crawl !== undefined && (await haltIfSuspended(ports, crawl))) return;
  if (crawl !== undefined && isResumable(crawl)) return revive(ports, crawl, now);
  if (crawl !== undefined) await indexIfWanted(ports, crawl);
  if (isLooping || now < Math.max(entry.since, crawl?.endedAt ?? 0, crawl?.deletedAt ?? 0) + QUIET_MS) return;
  // A repeated message or a slow step may have written after the crawl had tidied up.
  await tidyCrawl(ports, entry.crawlId, crawl?.status === 'done' && crawl.deletedAt === null ? 'work' : 'all');
  if (crawl === undefined || crawl.deletedAt) await ports.table.delete([usageKey(entry.crawlId)]);
  if (crawl?.deletedAt) await dropComparisonsOf(ports, [crawl.id]);
  if (crawl?.deletedAt) await CRAWLS.delete(ports.table, crawl.id);
  await unwatch(ports.table, entry);
}

function isGivenUp({ status, attended, revivals }: Crawl): boolean {
  return status === 'interrupted' && !attended && revivals >= MAX_REVIVALS;
}

/** Sees to it that an unfinished crawl is running, or says why it is not. */
export async function revive(ports: ServicePorts, crawl: Crawl, now: number): Promise<void> {
  const { table, workflow } = ports;
  const revivals = crawl.revivals + 1;
  const isOurs = !crawl.attended || crawl.deletedAt !== null;
  const mayRevive = isOurs && revivals <= MAX_REVIVALS;
  if (crawl.status === 'paused') return;
  if (crawl.status === 'interrupted') {
    const isDue = now >= crawl.revivedAt + (REVIVAL_DELAYS_MS[crawl.revivals] ?? 0);
    if (mayRevive && isDue)
      await restartCrawl(ports, crawl, {
        status: crawl.interruptedWhile ?? 'running',
        revivals,
        revivedAt: Date.now(),
      });
    return;
  }
  const execution = executionOf(crawl);
  const state = await workflow.stateOf(execution);
  if (state === 'running') {
    if (crawl.wakeToken !== null) await workflow.wake(crawl.wakeToken);
  } else if (state === 'aborted') {
    await updateCrawl(table, crawl.id, { revivals: MAX_REVIVALS }, { generation: [crawl.generation] });
    await interruptCrawl(table, execution, 'Someone stopped its execution.');
  } else if (isOurs && state === 'unknown') {
    await keepRunning(ports, crawl);
  } else if (mayRevive) {
    await updateCrawl(table, crawl.id, { revivals }, { generation: [crawl.generation] });
    await keepRunning(ports, crawl);
  } else {
    await interruptCrawl(
      table,
      execution,
      crawl.attended ? 'The command that ran it has ended.' : 'Its execution keeps dying.',
    );
  }
}
