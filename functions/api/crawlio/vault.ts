import * as z from 'zod';
import { parseInput } from '../../../shared/input.ts';
import { loginUrl, requestLogin } from '../../../shared/logins/requests.ts';
import { accepted, type Call, type Reply, type Route } from './route.ts';

const Body = z.object({ domain: z.string(), loginURL: loginUrl });

async function startLogin({ ports, caller, body }: Call): Reply {
  const given = parseInput(Body, body);
  const { id, domain } = await requestLogin(ports, caller, {
    domain: given.domain,
    url: given.loginURL,
    key: 'loginURL',
  });
  return accepted({
    status: 'requested',
    domain,
    id: String(id),
    message: `Without a display, only a page that signs in by itself can succeed. GET /api/v2/account/login_requests/${id} tells the outcome.`,
  });
}

export const VAULT_ROUTES: readonly Route[] = [
  { method: 'POST', path: '/vault/request-login', scope: 'account:write', handle: startLogin },
];
