import * as z from 'zod';
import { freeObject } from '../../../shared/input.ts';
import { readCookieFile } from '../../../shared/logins/cookie-file.ts';
import { deleteLogin, LOGIN_SOURCES, listLogins, type SavedLogin, saveLogin } from '../../../shared/logins/logins.ts';
import { getLoginRequest, type LoginRequest, loginUrl, requestLogin } from '../../../shared/logins/requests.ts';
import { ERRAND_STATES } from '../../../shared/render/errands.ts';
import { route, timestamp } from './route.ts';

export const WireLogin = z
  .object({
    domain: z.string(),
    source: z.enum(LOGIN_SOURCES),
    saved_at: timestamp,
    cookies: z.array(
      z.object({
        name: z.string(),
        domain: z.string().describe('With a leading dot if subdomains get it too.'),
        path: z.string(),
        secure: z.boolean(),
        expires_at: timestamp.nullable(),
      }),
    ),
  })
  .meta({ id: 'Login' });
export type WireLogin = z.infer<typeof WireLogin>;

const WireLoginRequest = z
  .object({
    id: z.string(),
    domain: z.string(),
    state: z.enum(ERRAND_STATES),
    error: z.string().nullable(),
    created_at: timestamp,
  })
  .meta({ id: 'LoginRequest' });

export const LoginReply = z.object({ login: WireLogin });
export const LoginsReply = z.object({ logins: z.array(WireLogin) });
export const LoginRequestReply = z.object({ login_request: WireLoginRequest });

const NewLogin = z.strictObject({
  domain: z.string(),
  cookies: z
    .union([z.string(), z.array(freeObject), freeObject], {
      error: "must be a cookie file's text, or a list of cookies",
    })
    .describe("A cookie file's text, or the JSON that it holds."),
});

export function showLogin({ domain, source, savedAt, cookies }: SavedLogin): WireLogin {
  return {
    domain,
    source,
    saved_at: savedAt,
    cookies: cookies.map((cookie) => ({
      name: cookie.name,
      domain: `${cookie.hasSubdomains ? '.' : ''}${cookie.domain}`,
      path: cookie.path,
      secure: cookie.isSecure,
      expires_at: cookie.expiresAt,
    })),
  };
}

function showRequest({ id, domain, state, error, createdAt }: LoginRequest): z.infer<typeof LoginRequestReply> {
  return { login_request: { id: String(id), domain, state, error, created_at: createdAt } };
}

export const LOGIN_ROUTES = [
  route({
    method: 'GET',
    path: '/account/logins',
    summary: 'List saved logins, without the values of their cookies',
    scope: 'account:read',
    reply: LoginsReply,
    handle: async ({ table, caller }) => ({ logins: (await listLogins(table, caller)).map(showLogin) }),
  }),
  route({
    method: 'POST',
    path: '/account/logins',
    summary: "Save a domain's cookies from a Netscape or JSON file, in the place of its earlier login",
    scope: 'account:write',
    body: z.strictObject({ login: NewLogin }),
    reply: LoginReply,
    async handle({ ports, caller, body: { login } }) {
      const text = typeof login.cookies === 'string' ? login.cookies : JSON.stringify(login.cookies);
      const cookies = readCookieFile(Buffer.from(text));
      return { login: showLogin(await saveLogin(ports, caller, { domain: login.domain, cookies, source: 'file' })) };
    },
  }),
  route({
    method: 'DELETE',
    path: '/account/logins/{domain}',
    summary: 'Delete a saved login',
    scope: 'account:write',
    handle: ({ table, caller, parameter }) => deleteLogin(table, caller, parameter('domain')),
  }),
  route({
    method: 'POST',
    path: '/account/login_requests',
    summary: 'Open a login page in the browser, and save the login',
    scope: 'account:write',
    body: z.strictObject({ login_request: z.strictObject({ domain: z.string(), url: loginUrl }) }),
    reply: LoginRequestReply,
    handle: async ({ ports, caller, body }) =>
      showRequest(await requestLogin(ports, caller, { ...body.login_request, key: 'url' })),
  }),
  route({
    method: 'GET',
    path: '/account/login_requests/{login_request_id}',
    summary: 'See how a login request has ended',
    scope: 'account:read',
    reply: LoginRequestReply,
    handle: async ({ table, caller, id }) => showRequest(await getLoginRequest(table, caller, id('login_request'))),
  }),
];
