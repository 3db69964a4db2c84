import * as z from 'zod';
import { addUser, changePassword, changeUser, deleteUser, listUsers } from '../../../shared/accounts/administration.ts';
import { TIERS } from '../../../shared/accounts/tiers.ts';
import { USER_STATUSES, type User } from '../../../shared/accounts/users.ts';
import { flag } from '../../../shared/input.ts';
import { listField, MAX_LIMIT, PageMeta, PageQuery, pageOf } from './paging.ts';
import { route, timestamp } from './route.ts';

export const WireUser = z
  .object({
    id: z.string(),
    username: z.string(),
    email: z.string().nullable(),
    tier: z.enum(TIERS),
    status: z.enum(USER_STATUSES),
    has_password: z.boolean(),
    created_at: timestamp.nullable(),
  })
  .meta({ id: 'User' });

export function showUser({
  id,
  username,
  email,
  tier,
  status,
  passwordHash,
  createdAt,
}: User): z.infer<typeof WireUser> {
  const has_password = passwordHash !== null;
  return { id: String(id), username, email, tier, status, has_password, created_at: createdAt || null };
}

const text = z.string().max(1000);
export const CREDENTIALS = { username: text, email: text, password: text };

const Reply = z.object({ user: WireUser });
const FIELDS = [
  ...['id', 'tier', 'status'].map((name) => listField(name, 'hash')),
  ...['username', 'email'].map((name) => listField(name, 'string')),
];

export const USER_ROUTES = [
  route({
    method: 'PUT',
    path: '/account/password',
    summary: 'Change your password, and end your other sessions. It needs every scope.',
    scope: 'account:write',
    body: z.strictObject({ current_password: text.optional(), password: text }),
    handle: ({ table, caller, visit, body: { current_password, password } }) =>
      changePassword(table, caller, visit.visitor.address, { current: current_password, password }),
  }),
  route({
    method: 'GET',
    path: '/users',
    summary: 'For admins: list the users',
    scope: 'account:read',
    query: PageQuery,
    reply: z.object({ users: z.array(WireUser), meta: PageMeta }),
    async handle({ table, caller, query }) {
      const [users, meta] = pageOf((await listUsers(table, caller)).map(showUser), FIELDS, query, MAX_LIMIT);
      return { users, meta };
    },
  }),
  route({
    method: 'POST',
    path: '/users',
    summary: 'For admins with every scope: add a user',
    scope: 'account:write',
    body: z.strictObject({ user: z.strictObject({ ...CREDENTIALS, tier: z.enum(TIERS).default('user') }) }),
    reply: Reply,
    handle: async ({ table, caller, body }) => ({ user: showUser(await addUser(table, caller, body.user)) }),
  }),
  route({
    method: 'PUT',
    path: '/users/{user_id}',
    summary:
      'For admins with every scope: approve or suspend a user, set their tier or password, or revoke their tokens',
    scope: 'account:write',
    body: z.strictObject({
      user: z
        .strictObject({
          tier: z.enum(TIERS),
          status: z.enum(['approved', 'suspended']),
          password: text,
          revoke_tokens: flag,
        })
        .partial(),
    }),
    reply: Reply,
    handle: async ({ ports, caller, id, body: { user } }) => ({
      user: showUser(await changeUser(ports, caller, id('user'), { ...user, revokesTokens: user.revoke_tokens })),
    }),
  }),
  route({
    method: 'DELETE',
    path: '/users/{user_id}',
    summary: 'For admins with every scope: delete a user, and all that they have',
    scope: 'account:write',
    handle: ({ ports, caller, id }) => deleteUser(ports, caller, id('user')),
  }),
];
