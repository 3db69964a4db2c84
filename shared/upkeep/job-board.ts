import { JOB_LIFETIME_MS, type Job } from '../ports/jobs.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { type Key, sortable, type Table } from '../ports/table.ts';

const JOBS = 'jobs';
/** Few, so that on a new AWS account they leave room for the API. A race may let in one more. */
const MAX_RUNNING = 2;
/** Kept for a user who has no job running. */
const SPARE = 1;

interface Entry extends Job {
  /** Missing for the upkeep's own jobs, which count as one user's. */
  readonly ownerId?: number;
  readonly queuedAt: number;
  /** 0 while it waits. */
  readonly startedAt: number;
  readonly attempts: number;
}

type JobPorts = Pick<ServicePorts, 'table' | 'jobs'>;

function keyOf({ kind, id }: Job): Key {
  return { pk: JOBS, sk: `${kind}#${sortable(id)}` };
}

async function listEntries(table: Table): Promise<Entry[]> {
  return ((await table.list(JOBS)) as unknown as Entry[]).sort((one, other) => one.queuedAt - other.queuedAt);
}

/** Does nothing if the job is on the board already. */
export async function enqueueJob(ports: JobPorts, job: Job, ownerId?: number): Promise<void> {
  await ports.table.create({
    ...(ownerId !== undefined && { ownerId }),
    ...keyOf(job),
    kind: job.kind,
    id: job.id,
    queuedAt: Date.now(),
    startedAt: 0,
    attempts: 0,
  });
  await dispatchJobs(ports);
}

/** Starts the jobs that there is room for, those that have died among them: the oldest of whoever has the fewest running. */
export async function dispatchJobs({ table, jobs }: JobPorts, now = Date.now()): Promise<void> {
  const entries = await listEntries(table);
  const waiting = entries.filter(({ startedAt }) => startedAt < now - JOB_LIFETIME_MS);
  const running = entries.filter((entry) => !waiting.includes(entry));
  const heldBy = ({ ownerId }: Entry): number => running.filter((one) => one.ownerId === ownerId).length;
  for (;;) {
    const entry = waiting.toSorted((one, other) => heldBy(one) - heldBy(other))[0];
    if (entry === undefined || running.length >= MAX_RUNNING + (heldBy(entry) === 0 ? SPARE : 0)) return;
    running.push(...waiting.splice(waiting.indexOf(entry), 1));
    const set = { startedAt: Date.now(), attempts: entry.attempts + 1 };
    if (await table.update(keyOf(entry), { set, when: { attempts: [entry.attempts] } }))
      await jobs.start({ kind: entry.kind, id: entry.id });
  }
}

/** How often it has been started; undefined if it is done. */
export async function attemptsOf(table: Table, job: Job): Promise<number | undefined> {
  return ((await table.get(keyOf(job))) as Entry | undefined)?.attempts;
}

/** Undefined if it is done. */
export async function queuedAtOf(table: Table, job: Job): Promise<number | undefined> {
  return ((await table.get(keyOf(job))) as Entry | undefined)?.queuedAt;
}

export function closeJob(table: Table, job: Job): Promise<void> {
  return table.delete([keyOf(job)]);
}

/** Says that it is still alive. */
export async function renewJob(table: Table, job: Job): Promise<void> {
  await table.update(keyOf(job), { set: { startedAt: Date.now() }, when: {} });
}

export async function requeueJob(table: Table, job: Job): Promise<void> {
  await table.update(keyOf(job), { set: { startedAt: 0 }, when: {} });
}

/** For a laptop's server as it starts, which knows that no job is running. */
export async function requeueAll(table: Table): Promise<void> {
  for (const entry of await listEntries(table)) await requeueJob(table, entry);
}
