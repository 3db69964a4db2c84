import { type Caller, notFound, own, requireRoom } from '../accounts/access.ts';
import { callerAs } from '../accounts/standing.ts';
import { findUser } from '../accounts/users.ts';
import { createCrawl } from '../crawl/control.ts';
import { type Crawl, nextCrawlId } from '../crawl/record.ts';
import { Refusal, refuseField } from '../errors.ts';
import { announceEnd } from '../notify/announce.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { Records } from '../ports/records.ts';
import type { Alarm } from '../ports/scheduler.ts';
import type { Table } from '../ports/table.ts';
import { CONFIGS, type SavedConfig } from './configs.ts';
import { claimConfig, launchableConfig, orderFor, requireReachable, startOrder } from './crawls.ts';
import { ownPart, ownParts, type PartId } from './projects.ts';
import { type Recurrence, runAfter } from './recurrence.ts';

export const MAX_SCHEDULES = 100;
/** A start that is this recent means "now", allowing for clocks that differ. */
const JUST_PAST_MS = 5 * 60_000;

export interface Schedule extends PartId {
  readonly ownerId: number;
  readonly configId: number;
  readonly startDate: number;
  readonly recurrence: Recurrence | null;
  /** Null once a single run has been made. */
  readonly nextAt: number | null;
  /** The latest run that was given a crawl id, and that id. So an alarm that rings twice starts one crawl. */
  readonly claimedAt: number;
  readonly crawlId: number | null;
}

export const SCHEDULES = new Records<Schedule>('scheduled crawl', 'schedules');

type Timing = Pick<Schedule, 'startDate' | 'recurrence'>;

function firstRun({ startDate, recurrence }: Timing): number {
  const nextAt = runAfter(Date.now() - JUST_PAST_MS, startDate, recurrence);
  if (nextAt === null) throw refuseField('start_date', 'is in the past, and there is no recurrence');
  return nextAt;
}

export async function createSchedule(
  ports: ServicePorts,
  caller: Caller,
  wanted: Pick<Schedule, 'projectId' | 'configId' | 'startDate' | 'recurrence'>,
): Promise<Schedule> {
  const { table } = ports;
  const { projectId, configId } = wanted;
  const { config, ownerId } = await launchableConfig(table, caller, { projectId, id: configId });
  requireReachable(ports.reach, config);
  const others = await ownParts(table, caller, 'projects:write', SCHEDULES, projectId);
  requireRoom(others, MAX_SCHEDULES, 'scheduled crawls in a project');
  const nextAt = firstRun(wanted);
  const id = await SCHEDULES.nextId(table);
  const schedule = await SCHEDULES.create(table, { ...wanted, id, ownerId, nextAt, claimedAt: 0, crawlId: null });
  await ports.scheduler.set({ scheduleId: id, dueAt: nextAt });
  return schedule;
}

/** Without a new start, the next run stays where it is. */
export async function changeSchedule(
  ports: ServicePorts,
  caller: Caller,
  id: number,
  change: Partial<Timing>,
): Promise<Schedule> {
  const before = await own(ports.table, caller, 'projects:write', SCHEDULES, id);
  const { startDate = before.nextAt ?? before.startDate, recurrence = before.recurrence } = change;
  const nextAt = firstRun({ startDate, recurrence });
  const after = await SCHEDULES.update(ports.table, id, { startDate, recurrence, nextAt });
  if (after === undefined) throw notFound(SCHEDULES.noun, id);
  await ports.scheduler.set({ scheduleId: id, dueAt: nextAt });
  if (before.nextAt !== null && before.nextAt !== nextAt)
    await ports.scheduler.clear({ scheduleId: id, dueAt: before.nextAt });
  return after;
}

export function listSchedules(table: Table, caller: Caller, projectId?: number): Promise<Schedule[]> {
  return ownParts(table, caller, 'projects:read', SCHEDULES, projectId);
}

export async function deleteSchedule(ports: ServicePorts, caller: Caller, id: PartId): Promise<void> {
  await dropSchedule(ports, await ownPart(ports.table, caller, 'projects:write', SCHEDULES, id));
}

export async function dropSchedule({ table, scheduler }: ServicePorts, { id, nextAt }: Schedule): Promise<void> {
  await SCHEDULES.delete(table, id);
  if (nextAt !== null) await scheduler.clear({ scheduleId: id, dueAt: nextAt });
}

/** Starts the run that is due, and sets the alarm for the next. Runs that were missed meanwhile are not made up. */
export async function ringAlarm(ports: ServicePorts, { scheduleId, dueAt }: Alarm): Promise<void> {
  const { table } = ports;
  const schedule = await SCHEDULES.find(table, scheduleId);
  if (schedule?.nextAt !== dueAt) return;
  const saved = await CONFIGS.find(table, schedule.configId);
  if (saved === undefined) return dropSchedule(ports, schedule);
  if (schedule.claimedAt !== dueAt) {
    const claimed = { claimedAt: dueAt, crawlId: await nextCrawlId(ports) };
    await SCHEDULES.update(table, scheduleId, claimed, { claimedAt: [schedule.claimedAt] });
    return ringAlarm(ports, { scheduleId, dueAt });
  }
  const crawl = await startRun(ports, saved, schedule.crawlId as number);

  const nextAt = runAfter(Math.max(dueAt, Date.now()), schedule.startDate, schedule.recurrence);
  const moved = await SCHEDULES.update(table, scheduleId, { nextAt }, { nextAt: [dueAt] });
  if (moved !== undefined && nextAt !== null) await ports.scheduler.set({ scheduleId, dueAt: nextAt });
  if (crawl.endedAt !== null) await announceEnd(ports, crawl.id);
}

/** A run that cannot start leaves a cancelled crawl that says why. */
async function startRun(ports: ServicePorts, saved: SavedConfig, crawlId: number): Promise<Crawl> {
  const callOff = (why: Partial<Crawl>): Promise<Crawl> =>
    createCrawl(ports, orderFor(saved, crawlId), { status: 'cancelled', endedAt: Date.now(), ...why });
  const allowed = await asOwnerMayRun(ports, saved).catch((error: unknown) => {
    if (error instanceof Refusal) return error;
    throw error;
  });
  if (allowed instanceof Refusal) return callOff({ endReason: 'user_cancelled', error: allowed.message });
  if ((await claimConfig(ports.table, saved.id, crawlId)) !== crawlId)
    return callOff({ endReason: 'crawl_already_running' });
  return startOrder(ports, orderFor(allowed, crawlId));
}

/** Its owner may have been suspended, or lost a tier, since the schedule was made. */
async function asOwnerMayRun({ table, isLocal = false }: ServicePorts, saved: SavedConfig): Promise<SavedConfig> {
  const owner = await findUser(table, saved.ownerId);
  if (owner === undefined) throw new Refusal('forbidden', 'Its owner has been deleted.');
  return launchableConfig(table, callerAs(owner, { isLocal, allowsGuests: false }), saved);
}
