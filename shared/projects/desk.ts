import type { Caller } from '../accounts/access.ts';
import { SESSION_DAYS } from '../accounts/sessions.ts';
import { CRAWLS, type Crawl, isResumable } from '../crawl/record.ts';
import { claim, release } from '../ports/claim.ts';
import type { Key, Table } from '../ports/table.ts';

const PARTITION = 'desks';
const KEPT_MS = SESSION_DAYS * 86_400_000;

/** The crawl in hand, for the doors whose requests name none. Each session has a desk, and each user one for tokens. */
export interface Desk {
  readonly crawl: Crawl;
  /** When the crawl was put there. */
  readonly since: number;
}

function keyOf({ userId, sessionId }: Caller): Key {
  return { pk: PARTITION, sk: `${userId}#${sessionId ?? ''}` };
}

export function isUnderWay(crawl: Crawl): boolean {
  return isResumable(crawl) && crawl.status !== 'cancelling' && crawl.deletedAt === null;
}

/** It does no more until it is resumed. */
export function isHalted({ status }: Crawl): boolean {
  return status === 'pausing' || status === 'paused' || status === 'interrupted';
}

export async function readDesk(table: Table, caller: Caller): Promise<Desk | undefined> {
  const item = await table.get(keyOf(caller));
  const crawl = item && (await CRAWLS.find(table, Number(item.holder)));
  return crawl?.deletedAt === null ? { crawl, since: Number(item?.claimedAt) } : undefined;
}

/** False if another crawl there is under way. The caller vouches that the crawl is, or is about to be, its own. */
export async function putOnDesk(table: Table, caller: Caller, crawlId: number): Promise<boolean> {
  const key = keyOf(caller);
  await release(table, key, crawlId);
  const holder = await claim(table, key, crawlId, async (id) => {
    const other = await CRAWLS.find(table, id);
    return other && isUnderWay(other);
  });
  return holder === crawlId;
}

export function clearDesk(table: Table, caller: Caller): Promise<void> {
  return table.delete([keyOf(caller)]);
}

export async function dropOldDesks(table: Table, now: number): Promise<void> {
  for (const item of await table.list(PARTITION)) {
    if (Number(item.claimedAt) > now - KEPT_MS) continue;
    const crawl = await CRAWLS.find(table, Number(item.holder));
    if (crawl === undefined || !isUnderWay(crawl)) await table.delete([item]);
  }
}
