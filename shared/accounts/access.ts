import { Refusal } from '../errors.ts';
import type { Records } from '../ports/records.ts';
import type { Table } from '../ports/table.ts';
import { formatCount } from '../text/strings.ts';
import type { Tier } from './tiers.ts';

export const SCOPES = ['account:read', 'account:write', 'projects:read', 'projects:write'] as const;
export type Scope = (typeof SCOPES)[number];

/** Who is asking. Every operation that a door offers takes one, and reads its records through this file. */
export interface Caller {
  readonly userId: number;
  readonly tier: Tier;
  readonly scopes: readonly Scope[];
  /** When the token that it came with ends. */
  readonly expiresAt?: number | null;
  /** Set if it came with a cookie. It is no secret. */
  readonly sessionId?: string;
  /** Set for a guest who came with `projects:write`, of which only starting and steering crawls is left. */
  readonly mayCrawl?: boolean;
}

/** The first user. Whoever can run the command on a data folder acts as this one. */
export const ADMIN: Caller = { userId: 1, tier: 'admin', scopes: SCOPES };

export interface Owned {
  readonly id: number;
  readonly ownerId: number;
  readonly deletedAt?: number | null;
}

export function requireScope({ scopes, tier }: Caller, scope: Scope): void {
  if (scopes.includes(scope)) return;
  const message = tier === 'guest' ? 'A guest cannot do this.' : `This needs a token with the scope ${scope}.`;
  throw new Refusal('forbidden', message, { code: 'unauthorized' });
}

function belongsTo({ userId }: Caller, { ownerId, deletedAt }: Owned): boolean {
  return ownerId === userId && !deletedAt;
}

export function notFound(noun: string, id: number | string): Refusal {
  return new Refusal('not_found', `There is no ${noun} ${id}.`);
}

/** Someone else's record is refused as a missing one is, so that nobody learns what others have. */
export async function own<Row extends Owned>(
  table: Table,
  caller: Caller,
  scope: Scope,
  records: Records<Row>,
  id: number,
): Promise<Row> {
  requireScope(caller, scope);
  const row = await records.find(table, id);
  if (row === undefined || !belongsTo(caller, row)) throw notFound(records.noun, id);
  return row;
}

/** Oldest first. */
export async function allOwn<Row extends Owned>(
  table: Table,
  caller: Caller,
  scope: Scope,
  records: Records<Row>,
): Promise<Row[]> {
  requireScope(caller, scope);
  return (await records.list(table)).filter((row) => belongsTo(caller, row));
}

export function requireRoom(existing: readonly unknown[], limit: number, what: string): void {
  if (existing.length >= limit)
    throw new Refusal('quota', `The limit is ${formatCount(limit)} ${what}. Delete one, or let one end.`);
}
