import { claim, release } from '../ports/claim.ts';
import type { Ports } from '../ports/ports.ts';
import { type Key, sortable } from '../ports/table.ts';
import { hashHex } from '../text/hash.ts';
import { executionOf } from './control.ts';
import { CRAWLS, type Crawl, isActive, updateCrawl } from './record.ts';

type TurnPorts = Pick<Ports, 'table' | 'workflow'>;

const WAITER = 'waiter#';
/** How many of the users who last gave a site up are remembered, so that it goes round them all. */
const REMEMBERED = 20;

function partitionOf(site: string): string {
  return `site#${hashHex(site)}`;
}

function holderKey(site: string): Key {
  return { pk: partitionOf(site), sk: 'holder' };
}

/**
 * One crawl at a time fetches from a site, so that two do not double its load. False if it is another's turn. A crawl
 * keeps its turn until it pauses, has fetched everything, or has kept another user waiting for `turnMs`.
 */
export async function takeTurn(ports: TurnPorts, crawl: Crawl, homeUrl: string): Promise<boolean> {
  const { table, workflow } = ports;
  const site = new URL(homeUrl).host.replace(/^www\./, '');
  if (crawl.site !== site) {
    await endTurn(ports, crawl);
    await updateCrawl(table, crawl.id, { site });
  }
  const holder = await claim(table, holderKey(site), crawl.id, async (id) => {
    const other = await CRAWLS.find(table, id);
    const isFetching = other?.site === site && other.stage === 'fetch' && isActive(other) && other.status !== 'paused';
    return isFetching && (await workflow.stateOf(executionOf(other))) === 'running';
  });
  const isWaiting = holder !== crawl.id;
  if (isWaiting !== crawl.isWaiting) await updateCrawl(table, crawl.id, { isWaiting });
  return !isWaiting;
}

/** Lets go of the site, and wakes the crawls that wait for it. Safe to repeat. */
export async function endTurn({ table, workflow }: TurnPorts, { id, site }: Crawl): Promise<void> {
  if (site === null) return;
  await release(table, holderKey(site), id);
  const waiters = await table.list(partitionOf(site), WAITER);
  await table.delete(waiters);
  for (const { token } of waiters) await workflow.wake(String(token));
}

export function isTurnOver({ turnEndsAt }: Crawl): boolean {
  return Date.now() >= (turnEndsAt ?? Number.POSITIVE_INFINITY);
}

/** Between waves, hands the site to the waiting user who has gone longest without it. False if the crawl keeps it. */
export async function passTurn(ports: TurnPorts, crawl: Crawl): Promise<boolean> {
  const { table } = ports;
  const { id, site, ownerId } = crawl;
  if (site === null || crawl.status !== 'running' || !isTurnOver(crawl)) return false;
  // Before the waiters are read, so that one who comes meanwhile asks again.
  await updateCrawl(table, id, { turnEndsAt: null });
  const earlier = ((await table.get(holderKey(site)))?.users ?? []) as unknown[];
  const [next] = (await table.list(partitionOf(site), WAITER))
    .filter((waiter) => waiter.ownerId !== undefined && waiter.ownerId !== ownerId)
    .sort((one, other) => earlier.indexOf(one.ownerId) - earlier.indexOf(other.ownerId));
  if (next === undefined) return false;
  const users = [...earlier.filter((user) => user !== ownerId), ownerId].slice(-REMEMBERED);
  await table.update(holderKey(site), {
    set: { holder: next.crawlId, claimedAt: Date.now(), users },
    when: { holder: [id] },
  });
  await updateCrawl(table, id, { isWaiting: true });
  await endTurn(ports, crawl);
  return true;
}

/** The turn may have ended before the token was stored, so this side looks too. False if there is no need to wait. */
export async function waitForTurn(
  { table, capacity }: Pick<Ports, 'table' | 'capacity'>,
  { id, site, ownerId }: Crawl,
  token: string,
): Promise<boolean> {
  if (site === null) return false;
  await table.update({ pk: partitionOf(site), sk: WAITER + sortable(id) }, { set: { token, crawlId: id, ownerId } });
  const { holder, claimedAt } = (await table.get(holderKey(site))) ?? { holder: 0, claimedAt: 0 };
  if (!holder || holder === id) return false;
  const other = await CRAWLS.find(table, Number(holder));
  if (other !== undefined && other.ownerId !== ownerId)
    await updateCrawl(table, other.id, { turnEndsAt: Number(claimedAt) + capacity.turnMs });
  return true;
}
