import { setTimeout as sleep } from 'node:timers/promises';
import { CRAWLS, type Crawl } from '../crawl/record.ts';
import type { Table } from '../ports/table.ts';

/** Well inside API Gateway's 30 s. */
const PATIENCE_MS = 20_000;
const STEP_MS = 100;

/** Gives a command time to take effect. Returns the crawl as it then stands, which may not yet be as wanted. */
export async function awaitCrawl(
  table: Table,
  id: number,
  isAsWanted: (crawl: Crawl) => boolean,
): Promise<Crawl | undefined> {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(STEP_MS)) {
    const crawl = await CRAWLS.find(table, id);
    if (crawl === undefined || isAsWanted(crawl) || Date.now() > deadline) return crawl;
  }
}
