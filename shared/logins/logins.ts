import * as z from 'zod';
import { type Caller, notFound, requireRoom, requireScope } from '../accounts/access.ts';
import type { SavedCookie } from '../http/cookies.ts';
import { parseInput } from '../input.ts';
import type { Ports } from '../ports/ports.ts';
import type { Key, Table } from '../ports/table.ts';
import { assertReadable, FORMAT_VERSION } from '../version.ts';
import { jarCookie, type LoginCookie, type PlacedCookie } from './cookie.ts';
import { cookiesFor, isOnDomain, loginDomain } from './domain.ts';
import { sealCookies } from './sealed-jar.ts';

export const MAX_LOGINS = 100;
export const LOGIN_SOURCES = ['file', 'browser'] as const;

/** One owner's cookies for one domain. No operation gives their values back. */
export interface SavedLogin {
  readonly domain: string;
  readonly source: (typeof LOGIN_SOURCES)[number];
  readonly savedAt: number;
  readonly cookies: readonly Omit<PlacedCookie, 'value'>[];
}

interface StoredLogin {
  readonly login: SavedLogin;
  readonly sealed: readonly SavedCookie[];
}

export interface NewLogin {
  /** A domain, or any URL of it. */
  readonly domain: string;
  /** Those of other domains are dropped. */
  readonly cookies: readonly LoginCookie[];
  readonly source: SavedLogin['source'];
}

export function loginsPartition(ownerId: number | '*'): string {
  return `saved-logins#${ownerId}`;
}

export function parseDomain(domain: string): string {
  return parseInput(z.object({ domain: loginDomain }), { domain }).domain;
}

function keyOf({ userId }: Pick<Caller, 'userId'>, domain: string): Key {
  return { pk: loginsPartition(userId), sk: domain };
}

async function storedLogins(table: Table, ownerId: number): Promise<StoredLogin[]> {
  const items = await table.list(loginsPartition(ownerId));
  for (const { format, sk } of items) assertReadable(format, `The login for ${sk}`);
  return items as unknown as StoredLogin[];
}

export async function requireRoomForLogin(table: Table, caller: Caller, domain: string): Promise<void> {
  requireScope(caller, 'account:write');
  const others = (await storedLogins(table, caller.userId)).filter(({ login }) => login.domain !== domain);
  requireRoom(others, MAX_LOGINS, 'saved logins');
}

/** It takes the place of the caller's earlier login for that domain. */
export async function saveLogin(
  { table, vault }: Pick<Ports, 'table' | 'vault'>,
  caller: Caller,
  given: NewLogin,
): Promise<SavedLogin> {
  const domain = parseDomain(given.domain);
  await requireRoomForLogin(table, caller, domain);
  const kept = cookiesFor(domain, given.cookies);
  const cookies = kept.map(({ value: _, ...cookie }) => cookie);
  const login = { domain, source: given.source, savedAt: Date.now(), cookies };
  const sealed = await sealCookies(vault, caller.userId, kept.map(jarCookie));
  await table.update(keyOf(caller, domain), { set: { format: FORMAT_VERSION, login, sealed } });
  return login;
}

/** By domain. */
export async function listLogins(table: Table, caller: Caller): Promise<SavedLogin[]> {
  requireScope(caller, 'account:read');
  return (await storedLogins(table, caller.userId)).map(({ login }) => login);
}

/** A crawl that has begun with it keeps its own copy until it ends. */
export async function deleteLogin(table: Table, caller: Caller, given: string): Promise<void> {
  requireScope(caller, 'account:write');
  const key = keyOf(caller, parseDomain(given));
  if ((await table.get(key)) === undefined) throw notFound('login for', key.sk);
  await table.delete([key]);
}

/** Still sealed. Each URL gets the login of the narrowest domain that it is on. */
export async function loginCookies(table: Table, ownerId: number, urls: readonly string[]): Promise<SavedCookie[]> {
  const narrowestFirst = (await storedLogins(table, ownerId)).sort(
    (one, other) => other.login.domain.length - one.login.domain.length,
  );
  const chosen = new Set(urls.map((url) => narrowestFirst.find(({ login }) => isOnDomain(url, login.domain))));
  return [...chosen].flatMap((stored) => stored?.sealed ?? []);
}

export async function dropLogins(table: Table, ownerId: number): Promise<void> {
  await table.delete(await table.list(loginsPartition(ownerId)));
}
