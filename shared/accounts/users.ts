import { hash, randomInt } from 'node:crypto';
import { Refusal } from '../errors.ts';
import { claim, release } from '../ports/claim.ts';
import { type Conditions, Records } from '../ports/records.ts';
import type { Key, Table } from '../ports/table.ts';
import { ADMIN } from './access.ts';
import { hashPassword, requireSoundPassword } from './passwords.ts';
import type { Tier } from './tiers.ts';

export const USER_STATUSES = ['pending', 'approved', 'suspended'] as const;

export interface User {
  readonly id: number;
  readonly username: string;
  readonly email: string | null;
  readonly passwordHash: string | null;
  readonly tier: Tier;
  readonly status: (typeof USER_STATUSES)[number];
  readonly createdAt: number;
  /** Only a session of this generation holds, so a new one ends all that are open. */
  readonly generation: number;
  /** The one session that the latest generation did not end. */
  readonly sparedSession?: string | null;
  /** Set for a visitor who came without an account. Then this user is deleted, with all that they have. */
  readonly expiresAt: number | null;
}

export interface Credentials {
  readonly username: string;
  readonly email: string;
  readonly password: string;
}

export const USERS = new Records<User>('user', 'users');

/** Always there, and without a password until it is given one. It has a record only from then on. */
const FIRST_ADMIN: User = {
  id: ADMIN.userId,
  username: 'admin',
  email: null,
  passwordHash: null,
  tier: 'admin',
  status: 'approved',
  createdAt: 0,
  generation: 0,
  expiresAt: null,
};

export const GUEST_NAME = 'guest';
const USERNAME = /^[\p{L}\p{N}][\p{L}\p{M}\p{N}._-]{0,63}$/u;
const EMAIL = /^(?=.{3,254}$)[^\s@\p{C}]+@[^\s@\p{C}]+$/u;

/** Two names that look alike in this form are one. */
export function folded(name: string): string {
  return name.trim().toWellFormed().normalize('NFKC').toLowerCase();
}

/** Names and e-mail addresses share these keys. Only an address has an `@`. */
function loginKey(name: string): Key {
  return { pk: 'logins', sk: hash('sha256', folded(name)) };
}

export async function findUser(table: Table, id: number): Promise<User | undefined> {
  return (await USERS.find(table, id)) ?? (id === FIRST_ADMIN.id ? FIRST_ADMIN : undefined);
}

/** By name or e-mail address, in any letter case. */
export async function findUserNamed(table: Table, name: string): Promise<User | undefined> {
  const id = folded(name) === FIRST_ADMIN.username ? FIRST_ADMIN.id : (await table.get(loginKey(name)))?.holder;
  return id === undefined ? undefined : findUser(table, Number(id));
}

/** Those with an account, oldest first. */
export async function listAccounts(table: Table): Promise<User[]> {
  const users = (await USERS.list(table)).filter(({ expiresAt }) => expiresAt === null);
  return users[0]?.id === FIRST_ADMIN.id ? users : [FIRST_ADMIN, ...users];
}

export async function updateUser(
  table: Table,
  id: number,
  set: Partial<User>,
  when?: Conditions<User>,
): Promise<User | undefined> {
  if (id === FIRST_ADMIN.id) await USERS.create(table, FIRST_ADMIN);
  return USERS.update(table, id, set, when);
}

/** The change that ends a user's sessions. The number is random, so that two changes at once cannot choose the same. */
export function endingSessions(sparedSession: string | null = null): Pick<User, 'generation' | 'sparedSession'> {
  return { generation: randomInt(1, 2 ** 48), sparedSession };
}

export async function nextUserId(table: Table): Promise<number> {
  return FIRST_ADMIN.id + (await USERS.nextId(table));
}

/** These are worded for whoever fills in the form. */
function refuse(key: 'username' | 'email', type: 'invalid' | 'duplicate', message: string): Refusal {
  const noun = key === 'email' ? 'Email' : 'Username';
  return new Refusal(type, `${noun} ${message}`, { problems: [{ key, type, message }] });
}

export function requireSoundCredentials({ username, email, password }: Credentials): void {
  requireSoundPassword(password);
  if (!USERNAME.test(username.trim()) || folded(username).includes('@'))
    throw refuse('username', 'invalid', 'must be up to 64 letters, digits, dots, dashes and underscores');
  if (!EMAIL.test(email.trim())) throw refuse('email', 'invalid', 'must be an e-mail address');
}

export async function createAccount(
  table: Table,
  credentials: Credentials,
  standing: Pick<User, 'tier' | 'status'>,
): Promise<User> {
  requireSoundCredentials(credentials);
  const [username, email] = [credentials.username.trim(), credentials.email.trim()];
  const passwordHash = await hashPassword(credentials.password);
  const id = await nextUserId(table);
  const takes = async (name: string): Promise<boolean> =>
    (await claim(table, loginKey(name), id, async (holder) => (await USERS.find(table, holder)) && true)) === id;
  if ([FIRST_ADMIN.username, GUEST_NAME].includes(folded(username)) || !(await takes(username)))
    throw refuse('username', 'duplicate', 'already exists');
  if (!(await takes(email))) {
    await release(table, loginKey(username), id);
    throw refuse('email', 'duplicate', 'already exists');
  }
  const user = { id, username, email, passwordHash, createdAt: Date.now(), generation: 0, expiresAt: null };
  return USERS.create(table, { ...user, ...standing });
}

/** Frees the name and the address too, unless someone else has them by now. */
export async function dropUserRecord(table: Table, { id, username, email }: User): Promise<void> {
  if (email !== null) for (const name of [username, email]) await release(table, loginKey(name), id);
  await USERS.delete(table, id);
}
