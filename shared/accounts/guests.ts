import { Refusal } from '../errors.ts';
import type { Table } from '../ports/table.ts';
import type { Caller } from './access.ts';
import { Allowance } from './allowance.ts';
import { type OpenedSession, openSession } from './sessions.ts';
import type { Visitor } from './sign-in.ts';
import { GUESTS_OFF } from './standing.ts';
import { GUEST_NAME, nextUserId, USERS } from './users.ts';

const DAY_MS = 86_400_000;
export const GUEST_PAGES = 500;
export const GUEST_EXPORTS = 10;
export const GUEST_CRAWLS = new Allowance('guest-crawl', 3, DAY_MS, 'Guest crawl limit reached (3 per 24 hours)');
const GUEST_VISITS = new Allowance('guest', 30, DAY_MS, 'Too many guest logins (30 per 24 hours)');
/** Addresses are cheap, so these two count all guests as one. */
const ALL = 'all';
export const ALL_GUEST_CRAWLS = new Allowance(
  'all-guest-crawls',
  100,
  DAY_MS,
  'Guests have used all their crawls on this server (100 per 24 hours)',
);
const ALL_GUEST_VISITS = new Allowance(
  'all-guests',
  500,
  DAY_MS,
  'This server has had too many guests (500 per 24 hours)',
);

/** A use that all guests together have no room for is not counted against its address. */
async function takeBoth(table: Table, address: string, own: Allowance, all: Allowance): Promise<void> {
  await own.take(table, address);
  await all.take(table, ALL).catch(async (error: unknown) => {
    await own.giveBack(table, address);
    throw error;
  });
}

export function takeGuestCrawl(table: Table, address: string): Promise<void> {
  return takeBoth(table, address, GUEST_CRAWLS, ALL_GUEST_CRAWLS);
}

export async function giveBackGuestCrawl(table: Table, address: string): Promise<void> {
  await GUEST_CRAWLS.giveBack(table, address);
  await ALL_GUEST_CRAWLS.giveBack(table, ALL);
}

/** Each guest is a user for a day, so that guests from one address do not see each other's crawls. */
export async function admitGuest(table: Table, visitor: Visitor): Promise<OpenedSession> {
  if (!visitor.allowsGuests) throw new Refusal('forbidden', GUESTS_OFF, { code: 'guests_off' });
  await GUEST_CRAWLS.check(table, visitor.address);
  await ALL_GUEST_CRAWLS.check(table, ALL);
  await takeBoth(table, visitor.address, GUEST_VISITS, ALL_GUEST_VISITS);
  const createdAt = Date.now();
  const guest = await USERS.create(table, {
    id: await nextUserId(table),
    username: GUEST_NAME,
    email: null,
    passwordHash: null,
    tier: 'guest',
    status: 'approved',
    createdAt,
    generation: 0,
    expiresAt: createdAt + DAY_MS,
  });
  return openSession(table, visitor, guest);
}

/** Null for no limit. */
export async function crawlsLeft(table: Table, { tier }: Caller, address: string): Promise<number | null> {
  if (tier !== 'guest') return null;
  const own = GUEST_CRAWLS.limit - (await GUEST_CRAWLS.used(table, address));
  return Math.min(own, ALL_GUEST_CRAWLS.limit - (await ALL_GUEST_CRAWLS.used(table, ALL)));
}

/** Reading is enough to start an export, and each one costs a job and keeps a file. */
export function requireRoomToExport({ tier }: Caller, exports: readonly unknown[]): void {
  if (tier === 'guest' && exports.length >= GUEST_EXPORTS)
    throw new Refusal('quota', `A guest can make ${GUEST_EXPORTS} exports.`);
}

/** A guest only reads, except to start and steer crawls. Those two operations take this in the place of their caller. */
export function asCrawler(caller: Caller): Caller {
  return caller.mayCrawl ? { ...caller, scopes: [...caller.scopes, 'projects:write'] } : caller;
}
