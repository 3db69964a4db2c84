import { Refusal, refuseField } from '../errors.ts';
import { dropLogins } from '../logins/logins.ts';
import { LOGIN_REQUESTS } from '../logins/requests.ts';
import { CAPTURES } from '../observe/captures.ts';
import { dropObserved } from '../observe/retention.ts';
import type { ServicePorts } from '../ports/ports.ts';
import type { Table } from '../ports/table.ts';
import { listCrawls } from '../projects/crawls.ts';
import { deleteProject } from '../projects/deletion.ts';
import { listProjects } from '../projects/projects.ts';
import { dropErrands } from '../render/errands.ts';
import { ADMIN, type Caller, notFound, requireScope, SCOPES } from './access.ts';
import { hashPassword, requireSoundPassword } from './passwords.ts';
import { dropPreferences } from './preferences.ts';
import { deleteSecret, listSecrets } from './secrets.ts';
import { tryPassword } from './sign-in.ts';
import { haltIfSuspended } from './suspension.ts';
import { listTokens, revokeToken } from './tokens.ts';
import {
  type Credentials,
  createAccount,
  dropUserRecord,
  endingSessions,
  findUser,
  listAccounts,
  USERS,
  type User,
  updateUser,
} from './users.ts';

export interface UserChange extends Partial<Pick<User, 'tier' | 'status'>> {
  readonly password?: string;
  readonly revokesTokens?: boolean;
}

function requireAdmin({ tier }: Caller): void {
  if (tier !== 'admin') throw new Refusal('forbidden', 'This needs the admin tier.', { code: 'tier_too_low' });
}

/** A password opens everything, so a narrow token must not be a way to one. */
function requireEveryScope(caller: Caller): void {
  for (const scope of SCOPES) requireScope(caller, scope);
}

export function listUsers(table: Table, caller: Caller): Promise<User[]> {
  requireAdmin(caller);
  requireScope(caller, 'account:read');
  return listAccounts(table);
}

export function addUser(table: Table, caller: Caller, wanted: Credentials & Pick<User, 'tier'>): Promise<User> {
  requireAdmin(caller);
  requireEveryScope(caller);
  return createAccount(table, wanted, { tier: wanted.tier, status: 'approved' });
}

async function managedUser(table: Table, caller: Caller, id: number): Promise<User> {
  requireAdmin(caller);
  requireEveryScope(caller);
  const user = await findUser(table, id);
  if (user === undefined || user.expiresAt !== null) throw notFound('user', id);
  if (id === ADMIN.userId && caller.userId !== id)
    throw new Refusal('forbidden', 'Only the first admin may change that account.');
  return user;
}

/** So there is always an admin, and nobody shuts themselves out. */
function requireOther(caller: Caller, id: number, action: string): void {
  if (id === caller.userId) throw new Refusal('conflict', `You cannot ${action} your own account.`);
}

/** A new password ends the user's sessions, and so does losing approval, which also pauses their crawls. */
export async function changeUser(ports: ServicePorts, caller: Caller, id: number, change: UserChange): Promise<User> {
  const { table } = ports;
  const user = await managedUser(table, caller, id);
  const { tier = user.tier, status = user.status, password } = change;
  if (tier !== user.tier || status !== user.status) requireOther(caller, id, 'change the tier or status of');
  const endsSessions = password !== undefined || (status !== user.status && status !== 'approved');
  const changed = await updateUser(table, id, {
    ...(tier !== user.tier && { tier }),
    ...(status !== user.status && { status }),
    ...(password !== undefined && { passwordHash: await hashPassword(password) }),
    ...(endsSessions && endingSessions(id === caller.userId ? caller.sessionId : null)),
  });
  if (changed === undefined) throw notFound('user', id);
  if (change.revokesTokens) await revokeAllTokens(table, ownerOf(user));
  if (status === 'suspended')
    for (const crawl of await listCrawls(table, ownerOf(user))) await haltIfSuspended(ports, crawl);
  return changed;
}

/** Ends the user's other sessions. `current` may be left out only while there is none. */
export async function changePassword(
  table: Table,
  caller: Caller,
  address: string,
  { current = '', password }: { readonly current?: string; readonly password: string },
): Promise<void> {
  requireEveryScope(caller);
  requireSoundPassword(password);
  const user = await findUser(table, caller.userId);
  if (user === undefined) throw notFound('user', caller.userId);
  if (user.passwordHash !== null && !(await tryPassword(table, address, user, current)))
    throw refuseField('current_password', 'is not right');
  const change = { passwordHash: await hashPassword(password), ...endingSessions(caller.sessionId) };
  // Else someone who knew the old password could undo an admin's reset that came while this was hashing.
  if ((await updateUser(table, user.id, change, { generation: [user.generation] })) === undefined)
    throw new Refusal('conflict', 'The account was changed meanwhile. Sign in again.');
}

export async function deleteUser(ports: ServicePorts, caller: Caller, id: number): Promise<void> {
  const user = await managedUser(ports.table, caller, id);
  requireOther(caller, id, 'delete');
  await removeUser(ports, user);
}

function ownerOf({ id, tier }: User): Caller {
  return { userId: id, tier, scopes: SCOPES };
}

async function revokeAllTokens(table: Table, owner: Caller): Promise<void> {
  for (const { id } of await listTokens(table, owner)) await revokeToken(table, owner, id);
}

/** The user is shut out first and goes last, so this can be done again if it is cut off. */
async function removeUser(ports: ServicePorts, user: User): Promise<void> {
  const { table } = ports;
  const owner = ownerOf(user);
  await updateUser(table, user.id, { status: 'suspended' });
  for (const { id } of await listProjects(table, owner)) await deleteProject(ports, owner, id);
  await revokeAllTokens(table, owner);
  for (const { id } of await listSecrets(table, owner)) await deleteSecret(table, owner, id);
  await dropErrands(table, LOGIN_REQUESTS, { ownerId: user.id });
  await dropLogins(table, user.id);
  await dropErrands(table, CAPTURES, { ownerId: user.id });
  await dropObserved(ports, user.id);
  await dropPreferences(table, user.id);
  await dropUserRecord(table, user);
}

export async function dropDepartedGuests(ports: ServicePorts, now: number): Promise<void> {
  for (const user of await USERS.list(ports.table))
    if (user.expiresAt !== null && user.expiresAt <= now) await removeUser(ports, user);
}
