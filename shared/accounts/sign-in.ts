import { Refusal } from '../errors.ts';
import type { Table } from '../ports/table.ts';
import { Allowance } from './allowance.ts';
import { isPassword } from './passwords.ts';
import { type OpenedSession, openSession } from './sessions.ts';
import type { Admission } from './standing.ts';
import { grantOf } from './tokens.ts';
import {
  type Credentials,
  createAccount,
  findUserNamed,
  folded,
  listAccounts,
  requireSoundCredentials,
  type User,
} from './users.ts';

/** Someone who is not known yet. */
export interface Visitor extends Admission {
  /** What limits are counted by: an IPv4 address, or an IPv6 network. */
  readonly address: string;
}

const WINDOW_MS = 15 * 60_000;
const TOO_MANY = 'Too many failed logins. Try again in 15 minutes.';
/** The first limit alone cannot lock the owner out from elsewhere. The others stop guesses that are spread out. */
const FAILURES = {
  ofPair: new Allowance('login', 10, WINDOW_MS, TOO_MANY),
  ofAddress: new Allowance('login-address', 50, WINDOW_MS, TOO_MANY),
  ofAccount: new Allowance('login-account', 100, WINDOW_MS, TOO_MANY),
};
const REGISTRATIONS = new Allowance('register', 20, 3_600_000, 'Too many registrations. Try again in an hour.');
export const MAX_PENDING = 200;

/** Each try counts as a failure until it is known to be right, so a burst of guesses gains nothing. */
export async function tryPassword(
  table: Table,
  address: string,
  user: User | string,
  password: string,
): Promise<boolean> {
  const account = typeof user === 'string' ? `name ${folded(user)}` : `user ${user.id}`;
  const counts = [
    [FAILURES.ofPair, `${account} ${address}`],
    [FAILURES.ofAddress, address],
    [FAILURES.ofAccount, account],
  ] as const;
  for (const [allowance, subject] of counts) await allowance.check(table, subject);
  for (const [allowance, subject] of counts) await allowance.take(table, subject);
  if (!(await isPassword(password, typeof user === 'string' ? null : user.passwordHash))) return false;
  for (const [allowance, subject] of counts) await allowance.giveBack(table, subject);
  return true;
}

/** `name` is a user's name or e-mail address. */
export async function signIn(table: Table, visitor: Visitor, name: string, password: string): Promise<OpenedSession> {
  const user = await findUserNamed(table, name);
  if (!(await tryPassword(table, visitor.address, user ?? name, password)) || user === undefined)
    throw new Refusal('unauthenticated', 'Invalid username or password');
  return openSession(table, visitor, user);
}

/** How the first admin gets in before having a password. */
export async function signInWithToken(table: Table, visitor: Visitor, secret: string): Promise<OpenedSession> {
  const { user, grant } = await grantOf(table, visitor, secret);
  return openSession(table, visitor, user, grant);
}

/** A key is an access token with its id. The token that a server was started with goes by its user's id. */
export async function signInWithKey(
  table: Table,
  visitor: Visitor,
  id: number,
  secret: string,
): Promise<OpenedSession> {
  const { user, grant } = await grantOf(table, visitor, secret);
  if ((grant.id ?? user.id) !== id) throw new Refusal('unauthenticated', 'The id is not that of this access token.');
  return openSession(table, visitor, user, grant);
}

/** The account waits for an admin. A local server lets it in meanwhile. */
export async function register(table: Table, { address }: Visitor, credentials: Credentials): Promise<User> {
  requireSoundCredentials(credentials);
  await REGISTRATIONS.take(table, address);
  if ((await listAccounts(table)).filter(({ status }) => status === 'pending').length >= MAX_PENDING)
    throw new Refusal('quota', `${MAX_PENDING} accounts are waiting for approval already. Please ask an admin.`);
  return createAccount(table, credentials, { tier: 'user', status: 'pending' });
}
