import { setTimeout as sleep } from 'node:timers/promises';
import type { Caller } from '../accounts/access.ts';
import { CRAWLS, type Crawl } from '../crawl/record.ts';
import { Refusal } from '../errors.ts';
import type { ServicePorts } from '../ports/ports.ts';
import type { Table } from '../ports/table.ts';
import { steerCrawl } from './crawls.ts';
import { isHalted, isUnderWay } from './desk.ts';

/** Well inside API Gateway's 30 s. */
const PATIENCE_MS = 20_000;
/** By then each fetcher has seen a pause. */
const HEEDED_MS = 2500;
const STEP_MS = 100;

/** Gives a command time to take effect. Returns the crawl as it then stands, which may not yet be as wanted. */
export async function awaitCrawl(
  table: Table,
  id: number,
  isAsWanted: (crawl: Crawl) => boolean,
  patienceMs = PATIENCE_MS,
): Promise<Crawl | undefined> {
  for (const deadline = Date.now() + patienceMs; ; await sleep(STEP_MS)) {
    const crawl = await CRAWLS.find(table, id);
    if (crawl === undefined || isAsWanted(crawl) || Date.now() > deadline) return crawl;
  }
}

/** Ends a crawl with what it has. It waits for the audit, since the next request is usually for the results. */
export async function stopAndWait(ports: ServicePorts, caller: Caller, { id, stage, status }: Crawl): Promise<void> {
  if (status === 'interrupted' || (stage === 'fetch' && status !== 'terminating'))
    await steerCrawl(ports, caller, id, stage === 'fetch' ? 'terminate' : 'resume').catch((error: unknown) => {
      // It has stopped fetching meanwhile.
      if (!(error instanceof Refusal && error.kind === 'conflict')) throw error;
    });
  await awaitCrawl(ports.table, id, (crawl) => !isUnderWay(crawl) || isHalted(crawl));
}

/** Waits until no new request starts. With `finish_on_pause`, a slow one may still be under way. */
export async function pauseAndWait(ports: ServicePorts, caller: Caller, { id, config }: Crawl): Promise<void> {
  await steerCrawl(ports, caller, id, 'pause');
  await awaitCrawl(
    ports.table,
    id,
    ({ status }) => status !== 'pausing',
    config.finish_on_pause ? HEEDED_MS : PATIENCE_MS,
  );
}
