import { admitGuest, crawlsLeft, GUEST_CRAWLS } from '../../../shared/accounts/guests.ts';
import { register, signIn } from '../../../shared/accounts/sign-in.ts';
import { findUser } from '../../../shared/accounts/users.ts';
import { listCrawls } from '../../../shared/projects/crawls.ts';
import { badRequest, type Call, type OpenCall, type Reply, type Route } from './route.ts';

const MAX_LENGTH = 1000;

function required<Name extends string>(body: OpenCall['body'], ...names: Name[]): Record<Name, string> {
  for (const name of names) {
    const value = body[name];
    if (!value) throw badRequest('Missing required fields');
    if (typeof value !== 'string' || value.length > MAX_LENGTH)
      throw badRequest(`${name} must be text of at most 1,000 characters`);
  }
  return body as Record<Name, string>;
}

async function login({ table, visit, body }: OpenCall): Reply {
  // Clients of a local server give a name and no password. Without a cookie they are its admin.
  if (visit.visitor.isLocal && !body.password) {
    await visit.leave();
  } else {
    const { username, password } = required(body, 'username', 'password');
    await visit.enter(await signIn(table, visit.visitor, username, password));
  }
  return { message: 'Login successful' };
}

async function userInfo({ table, visit, caller }: Call): Reply {
  const user = await findUser(table, caller.userId);
  const left = await crawlsLeft(table, caller, visit.visitor.address);
  const isRecent = ({ createdAt }: { createdAt: number }): boolean => createdAt > Date.now() - 86_400_000;
  return {
    user: {
      id: user?.expiresAt === null ? user.id : null,
      username: user?.username,
      tier: caller.tier,
      crawls_today:
        left === null ? (await listCrawls(table, caller)).filter(isRecent).length : GUEST_CRAWLS.limit - left,
      crawls_remaining: left,
    },
  };
}

export const ACCOUNT_ROUTES: readonly Route[] = [
  {
    method: 'POST',
    path: '/register',
    async handle({ table, visit, body }: OpenCall): Reply {
      const { username, email, password } = required(body, 'username', 'email', 'password');
      await register(table, visit.visitor, { username, email, password });
      return { message: 'Registration successful' };
    },
  },
  { method: 'POST', path: '/login', handle: login },
  {
    method: 'POST',
    path: '/guest-login',
    async handle({ table, visit }: OpenCall): Reply {
      await visit.enter(await admitGuest(table, visit.visitor));
      return { message: 'Guest login successful' };
    },
  },
  {
    method: 'POST',
    path: '/logout',
    scope: 'none',
    async handle({ visit }): Reply {
      await visit.leave();
      return { message: 'Logged out successfully' };
    },
  },
  { method: 'GET', path: '/user/info', scope: 'projects:read', handle: userInfo },
];
