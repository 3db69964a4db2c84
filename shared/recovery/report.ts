import { setTimeout as sleep } from 'node:timers/promises';
import { CRAWLS, type Crawl } from '../crawl/record.ts';
import type { Ports, ServicePorts } from '../ports/ports.ts';
import { Damaged, isWhole } from '../ports/stored.ts';
import { isLive } from '../projects/archive.ts';
import { type Renderers, writeReport } from '../report/report.ts';
import { enqueueJob, queuedAtOf } from '../upkeep/job-board.ts';
import { requireReport } from './results.ts';

/** Well inside API Gateway's 30 s. */
const PATIENCE_MS = 10_000;
const STEP_MS = 100;

type ReportPorts = Pick<ServicePorts, 'table' | 'jobs'>;

function canRebuild(crawl: Crawl): boolean {
  return crawl.status === 'done' && crawl.deletedAt === null && crawl.ending !== undefined && isLive(crawl, 'links');
}

/** The job: makes a finished crawl's overview, reports and sitemap again from its tables, unless they are whole. */
export async function rebuildReport(
  ports: Pick<Ports, 'table' | 'blobs' | 'capacity'>,
  crawlId: number,
  renderers: Renderers,
): Promise<void> {
  const crawl = await CRAWLS.find(ports.table, crawlId);
  if (crawl === undefined || !canRebuild(crawl) || (await isWhole(requireReport(ports.blobs, crawl)))) return;
  // If a table is damaged too, another try would not help, and the reader is told what is missing.
  await isWhole(writeReport(ports, crawl, renderers));
}

/** Runs `read`. If that meets a damaged file, it has the report made again, and tries once more. */
export async function withReport<Result>(
  ports: ReportPorts,
  crawl: Crawl,
  read: () => Promise<Result>,
): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof Damaged && canRebuild(crawl))) throw error;
  }
  const job = { kind: 'report', id: crawl.id } as const;
  await enqueueJob(ports, job, crawl.ownerId);
  const deadline = Date.now() + PATIENCE_MS;
  while (Date.now() < deadline && (await queuedAtOf(ports.table, job)) !== undefined) await sleep(STEP_MS);
  return read();
}
