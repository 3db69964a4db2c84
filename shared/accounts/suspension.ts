import { allows, pilotCrawl } from '../crawl/control.ts';
import type { Crawl } from '../crawl/record.ts';
import { Refusal } from '../errors.ts';
import type { Ports } from '../ports/ports.ts';
import { findUser } from './users.ts';

/** Pauses a crawl whose owner is suspended, so that nothing of it is lost. Returns whether it must fetch no more. */
export async function haltIfSuspended(ports: Pick<Ports, 'table' | 'workflow'>, crawl: Crawl): Promise<boolean> {
  const wish = crawl.status === 'interrupted' ? crawl.interruptedWhile : crawl.status;
  if (wish !== 'running' || crawl.stage !== 'fetch' || crawl.deletedAt !== null) return false;
  if ((await findUser(ports.table, crawl.ownerId))?.status !== 'suspended') return false;
  if (allows(crawl, 'pause'))
    await pilotCrawl(ports, crawl.id, 'pause').catch((error: unknown) => {
      // It has stopped fetching meanwhile.
      if (!(error instanceof Refusal)) throw error;
    });
  return true;
}
