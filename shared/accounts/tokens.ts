import { hash, randomBytes, timingSafeEqual } from 'node:crypto';
import { Refusal } from '../errors.ts';
import { Records } from '../ports/records.ts';
import type { Table } from '../ports/table.ts';
import { ADMIN, allOwn, type Caller, own, requireRoom, requireScope, type Scope } from './access.ts';
import { type Admission, callerAs } from './standing.ts';
import { findUser, type User } from './users.ts';

export const MAX_TOKENS = 100;

export interface Token {
  readonly id: number;
  readonly ownerId: number;
  readonly name: string;
  readonly scopes: readonly Scope[];
  readonly createdAt: number;
  readonly expiresAt: number | null;
  /** SHA-256 of the secret. A slow hash would add nothing to 256 random bits. */
  readonly digest: string;
}

const TOKENS = new Records<Token>('token', 'tokens');
/** The secret starts with its record's id. */
const SECRET = /^gsm_([1-9]\d{0,9})_[\w-]{43}$/;

function digestOf(secret: string): string {
  return hash('sha256', secret);
}

function matches(secret: string, digest: string): boolean {
  return timingSafeEqual(Buffer.from(digestOf(secret)), Buffer.from(digest));
}

/** The secret is returned this once, and is stored nowhere. A new token has no scope that its maker lacks, and does not outlive it. */
export async function createToken(
  table: Table,
  caller: Caller,
  wanted: Pick<Token, 'name' | 'scopes' | 'expiresAt'>,
): Promise<{ token: Token; secret: string }> {
  requireRoom(await allOwn(table, caller, 'account:write', TOKENS), MAX_TOKENS, 'tokens');
  for (const scope of wanted.scopes) requireScope(caller, scope);
  const id = await TOKENS.nextId(table);
  const secret = `gsm_${id}_${randomBytes(32).toString('base64url')}`;
  const expiresAt = caller.expiresAt
    ? Math.min(caller.expiresAt, wanted.expiresAt ?? caller.expiresAt)
    : wanted.expiresAt;
  const token = { ...wanted, expiresAt, id, ownerId: caller.userId, createdAt: Date.now(), digest: digestOf(secret) };
  return { token: await TOKENS.create(table, token), secret };
}

/** For whoever installs Gossamer, who has no token yet. */
export function createAdminToken(table: Table, name = 'admin'): ReturnType<typeof createToken> {
  return createToken(table, ADMIN, { name, scopes: ADMIN.scopes, expiresAt: null });
}

export function listTokens(table: Table, caller: Caller): Promise<Token[]> {
  return allOwn(table, caller, 'account:read', TOKENS);
}

export async function revokeToken(table: Table, caller: Caller, id: number): Promise<void> {
  await own(table, caller, 'account:write', TOKENS, id);
  await TOKENS.delete(table, id);
}

/** What a token allows. The one that a server was started with has no id. */
export interface Grant extends Pick<Token, 'ownerId' | 'scopes' | 'expiresAt' | 'digest'> {
  readonly id: number | null;
}

async function storedGrant(table: Table, { adminSecret }: Admission, id: number | null): Promise<Grant | undefined> {
  if (id !== null) return TOKENS.find(table, id);
  if (adminSecret === undefined) return undefined;
  return { id, ownerId: ADMIN.userId, scopes: ADMIN.scopes, expiresAt: null, digest: digestOf(adminSecret) };
}

function hasExpired({ expiresAt }: Grant): boolean {
  return expiresAt !== null && expiresAt <= Date.now();
}

/** Undefined if it no longer holds. */
export async function findGrant(table: Table, admission: Admission, id: number | null): Promise<Grant | undefined> {
  const grant = await storedGrant(table, admission, id);
  return grant && !hasExpired(grant) ? grant : undefined;
}

export async function grantOf(
  table: Table,
  admission: Admission,
  secret: string,
): Promise<{ user: User; grant: Grant }> {
  const isAdmins = admission.adminSecret !== undefined && matches(secret, digestOf(admission.adminSecret));
  const id = isAdmins ? null : SECRET.exec(secret)?.[1];
  const grant = id === undefined ? undefined : await storedGrant(table, admission, id === null ? id : Number(id));
  const user = grant && matches(secret, grant.digest) ? await findUser(table, grant.ownerId) : undefined;
  if (grant === undefined || user === undefined)
    throw new Refusal('unauthenticated', 'The access token is wrong, or has been revoked.');
  if (hasExpired(grant)) throw new Refusal('unauthenticated', 'The access token has expired.');
  return { user, grant };
}

export async function authenticate(table: Table, admission: Admission, secret: string): Promise<Caller> {
  const { user, grant } = await grantOf(table, admission, secret);
  return callerAs(user, admission, grant);
}
