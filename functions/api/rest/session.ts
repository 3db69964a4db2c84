import * as z from 'zod';
import { type Caller, SCOPES } from '../../../shared/accounts/access.ts';
import { admitGuest, crawlsLeft } from '../../../shared/accounts/guests.ts';
import { register, signIn, signInWithToken } from '../../../shared/accounts/sign-in.ts';
import { findUser } from '../../../shared/accounts/users.ts';
import { parseInput } from '../../../shared/input.ts';
import { type OpenCall, openRoute } from './route.ts';
import { CREDENTIALS, showUser, WireUser } from './users.ts';

const Reply = z.object({
  session: z
    .object({
      user: WireUser.nullable().describe('Its `email` needs account:read.'),
      scopes: z.array(z.enum(SCOPES)),
      has_cookie: z.boolean(),
      crawls_remaining: z.number().nullable().describe('For a guest.'),
      local: z.boolean(),
      allow_guests: z.boolean(),
    })
    .meta({ id: 'Session' }),
});

async function reply(
  { table, visit: { visitor } }: OpenCall<unknown, unknown>,
  caller: Caller | undefined,
): Promise<z.infer<typeof Reply>> {
  const user = caller && (await findUser(table, caller.userId));
  const hidden = !caller?.scopes.includes('account:read') && { email: null };
  return {
    session: {
      user: user ? showUser({ ...user, tier: caller.tier, ...hidden }) : null,
      scopes: [...(caller?.scopes ?? [])],
      has_cookie: caller?.sessionId !== undefined,
      crawls_remaining: caller ? await crawlsLeft(table, caller, visitor.address) : null,
      local: visitor.isLocal,
      allow_guests: visitor.allowsGuests,
    },
  };
}

const WAYS_IN = {
  password: z.strictObject({ username: CREDENTIALS.username, password: CREDENTIALS.password }),
  token: z.strictObject({ token: z.string().max(1000) }),
  guest: z.strictObject({ guest: z.literal(true) }),
};

export const SESSION_ROUTES = [
  openRoute({
    method: 'GET',
    path: '/session',
    summary: 'Who is asking, if anyone, and whom this server lets in',
    reply: Reply,
    handle: async (call) => reply(call, await call.visit.callerIfAny()),
  }),
  openRoute({
    method: 'POST',
    path: '/session',
    summary: 'Sign in with `username` and `password`, with a `token`, or as a `guest`, and get a cookie',
    body: z.strictObject({ ...WAYS_IN.password.shape, ...WAYS_IN.token.shape, ...WAYS_IN.guest.shape }).partial(),
    reply: Reply,
    async handle(call) {
      const { table, visit, body } = call;
      const way = parseInput(WAYS_IN[body.guest ? 'guest' : body.token === undefined ? 'password' : 'token'], body);
      const session = await ('guest' in way
        ? admitGuest(table, visit.visitor)
        : 'token' in way
          ? signInWithToken(table, visit.visitor, way.token.trim())
          : signIn(table, visit.visitor, way.username, way.password));
      await visit.enter(session);
      return reply(call, session.caller);
    },
  }),
  openRoute({ method: 'DELETE', path: '/session', summary: 'Sign out', handle: ({ visit }) => visit.leave() }),
  openRoute({
    method: 'POST',
    path: '/registrations',
    summary: 'Ask for an account, which an admin must approve',
    body: z.strictObject({ user: z.strictObject(CREDENTIALS) }),
    reply: z.object({ user: WireUser }),
    handle: async ({ table, visit, body }) => ({ user: showUser(await register(table, visit.visitor, body.user)) }),
  }),
];
