import { JOB_LIFETIME_MS, type Job } from '../ports/jobs.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { type Key, sortable, type Table } from '../ports/table.ts';

const JOBS = 'jobs';
/** Few, so that on a new AWS account they leave room for the API. A race may let in one more. */
const MAX_RUNNING = 2;

interface Entry extends Job {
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
export async function enqueueJob(ports: JobPorts, job: Job): Promise<void> {
  await ports.table.create({
    ...keyOf(job),
    kind: job.kind,
    id: job.id,
    queuedAt: Date.now(),
    startedAt: 0,
    attempts: 0,
  });
  await dispatchJobs(ports);
}

/** Starts the oldest jobs that there is room for, those that have died among them. */
export async function dispatchJobs({ table, jobs }: JobPorts, now = Date.now()): Promise<void> {
  const entries = await listEntries(table);
  const waiting = entries.filter(({ startedAt }) => startedAt < now - JOB_LIFETIME_MS);
  for (const entry of waiting.slice(0, Math.max(0, MAX_RUNNING - (entries.length - waiting.length)))) {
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
