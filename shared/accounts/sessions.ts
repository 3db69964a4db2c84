import { hash, randomBytes } from 'node:crypto';
import { Refusal } from '../errors.ts';
import type { Key, Table } from '../ports/table.ts';
import { assertReadable, FORMAT_VERSION } from '../version.ts';
import type { Caller } from './access.ts';
import { type Admission, callerAs } from './standing.ts';
import { findGrant, type Grant } from './tokens.ts';
import { findUser, type User } from './users.ts';

export const SESSION_DAYS = 14;
const PARTITION = 'sessions';
export const SESSION_SECRET = /^gss_[\w-]{43}$/;

/** Stored under the hash of its secret, which only the browser has. */
interface Session {
  readonly format: number;
  readonly userId: number;
  readonly generation: number;
  readonly endsAt: number;
  /** If it was opened with a token, it has that token's scopes, and ends with it. */
  readonly token: { readonly id: number | null; readonly proof: string } | null;
}

export interface OpenedSession {
  readonly secret: string;
  readonly endsAt: number;
  readonly caller: Caller;
}

function keyOf(secret: string): Key {
  return { pk: PARTITION, sk: hash('sha256', secret) };
}

/** Salted with the session's secret, since the admin's token may be one that a person chose. */
function proofOf(secret: string, { digest }: Grant): string {
  return hash('sha256', secret + digest);
}

export async function openSession(
  table: Table,
  admission: Admission,
  user: User,
  grant?: Grant,
): Promise<OpenedSession> {
  const secret = `gss_${randomBytes(32).toString('base64url')}`;
  const caller = { ...callerAs(user, admission, grant), sessionId: keyOf(secret).sk };
  const session: Session = {
    format: FORMAT_VERSION,
    userId: user.id,
    generation: user.generation,
    endsAt: user.expiresAt ?? Date.now() + SESSION_DAYS * 86_400_000,
    token: grant === undefined ? null : { id: grant.id, proof: proofOf(secret, grant) },
  };
  await table.create({ ...keyOf(secret), ...session });
  return { secret, endsAt: session.endsAt, caller };
}

export async function resumeSession(table: Table, admission: Admission, secret: string): Promise<Caller> {
  const ended = new Refusal('unauthenticated', 'The session has ended. Sign in again.');
  const key = keyOf(secret);
  const session = (await table.get(key)) as Session | undefined;
  if (session === undefined || session.endsAt <= Date.now()) throw ended;
  assertReadable(session.format, 'The session');
  const user = await findUser(table, session.userId);
  if (user === undefined || (user.generation !== session.generation && user.sparedSession !== key.sk)) throw ended;
  const grant = session.token === null ? undefined : await findGrant(table, admission, session.token.id);
  if (session.token !== null && (grant === undefined || proofOf(secret, grant) !== session.token.proof)) throw ended;
  return { ...callerAs(user, admission, grant), sessionId: key.sk };
}

export function endSession(table: Table, secret: string): Promise<void> {
  return table.delete([keyOf(secret)]);
}

export async function dropEndedSessions(table: Table, now: number): Promise<void> {
  await table.delete((await table.list(PARTITION)).filter(({ endsAt }) => Number(endsAt) <= now));
}
