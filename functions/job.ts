import * as z from 'zod';
import { buildComparison, failComparison } from '../shared/compare/build.ts';
import { failCopy, runCopy } from '../shared/copies/job.ts';
import { failExport, runExport } from '../shared/export/run-export.ts';
import { failLoginRequest, runLoginRequest } from '../shared/logins/requests.ts';
import { failLogs, tendLogs } from '../shared/logs/job.ts';
import { failCapture, runCapture } from '../shared/observe/run-capture.ts';
import { buildProfile, failProfile } from '../shared/phrases/build.ts';
import { JOB_KINDS, type Job } from '../shared/ports/jobs.ts';
import type { JobPorts } from '../shared/ports/ports.ts';
import { moveShelf } from '../shared/projects/archive.ts';
import { failRankings, refreshRankings } from '../shared/rankings/job.ts';
import { rebuildReport } from '../shared/recovery/report.ts';
import { buildIndex, failIndex } from '../shared/search/index/build.ts';
import { attemptsOf, closeJob, dispatchJobs, requeueJob } from '../shared/upkeep/job-board.ts';
import { failUpload, readUpload } from '../shared/uploads/read.ts';
import { RENDERERS } from '../web/report/renderers.ts';

const MAX_ATTEMPTS = 3;

const JobEvent = z.object({ kind: z.enum(JOB_KINDS), id: z.int().positive() });

interface Work {
  /** Safe to repeat. */
  run(ports: JobPorts, id: number): Promise<void>;
  giveUp?(ports: JobPorts, id: number): Promise<void>;
}

/** A crawl that is left between two shelves is taken up again by the daily round. */
const WORK: Record<Job['kind'], Work> = {
  export: { run: runExport, giveUp: failExport },
  copy: { run: runCopy, giveUp: failCopy },
  shelve: { run: moveShelf },
  index: { run: buildIndex, giveUp: failIndex },
  rankings: { run: refreshRankings, giveUp: failRankings },
  compare: { run: buildComparison, giveUp: failComparison },
  logs: { run: tendLogs, giveUp: failLogs },
  login: { run: runLoginRequest, giveUp: failLoginRequest },
  capture: { run: runCapture, giveUp: failCapture },
  read: { run: readUpload, giveUp: failUpload },
  report: { run: (ports, id) => rebuildReport(ports, id, RENDERERS) },
  profile: { run: buildProfile, giveUp: failProfile },
};

/** Runs one job, and then starts the next. */
export async function handleJob(ports: JobPorts, input: unknown): Promise<void> {
  const job = JobEvent.parse(input);
  const attempts = await attemptsOf(ports.table, job);
  if (attempts === undefined) return;
  try {
    await (attempts > MAX_ATTEMPTS ? WORK[job.kind].giveUp?.(ports, job.id) : WORK[job.kind].run(ports, job.id));
    await closeJob(ports.table, job);
  } catch (error) {
    // Giving up is tried again only when the job's lifetime is over, so that nothing spins.
    if (attempts <= MAX_ATTEMPTS) await requeueJob(ports.table, job);
    throw error;
  } finally {
    await dispatchJobs(ports);
  }
}
