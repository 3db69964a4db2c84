import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Hono } from 'hono';
import { RateLimit } from '../../../shared/accounts/rate-limit.ts';
import { Refusal } from '../../../shared/errors.ts';
import { isObject } from '../../../shared/input.ts';
import { readJson } from '../body.ts';
import { headOf } from '../faults.ts';
import type { Env, Services } from '../services.ts';
import { shownError } from './errors.ts';

const LOGIN = 'createSessionUsingUserKey';
const WINDOW_MS = 5 * 60_000;
const REQUESTS = new RateLimit('graphql', 6000, WINDOW_MS, 'The rate limit is 6,000 requests in five minutes.');
const LOGINS = new RateLimit('graphql-login', 300, WINDOW_MS, 'The rate limit is 300 logins in five minutes.');

/** Spares most strangers a write to the Table. Whether it is a login and no more is for the parser to say. */
function mayBeLogin(body: unknown): boolean {
  const [operation] = [body].flat();
  return isObject(operation) && typeof operation.query === 'string' && operation.query.includes(LOGIN);
}

/** GraphQL over HTTP, and for a browser the explorer, which holds no data. A stranger can only log in. */
export function graphqlDoor(services: Services, dashboardFolder: string): Hono<Env> {
  const door = new Hono<Env>();
  door.on(['GET', 'POST'], '/', async ({ req, html, var: { visit } }) => {
    const isPost = req.method === 'POST';
    if (!isPost && req.header('accept')?.includes('text/html'))
      return html(await readFile(join(dashboardFolder, 'explorer.html'), 'utf8'));
    const caller = await visit.caller().catch((error: unknown) => {
      if (isPost && error instanceof Refusal && error.kind === 'unauthenticated') return error;
      throw error;
    });
    const body = await readJson(req.raw).catch((error: unknown) => {
      throw caller instanceof Refusal ? caller : error;
    });
    const { table } = services.ports;
    if (caller instanceof Refusal && !mayBeLogin(body)) throw caller;
    if (caller instanceof Refusal) await LOGINS.take(table, visit.visitor.address);
    else await REQUESTS.take(table, String(caller.userId));
    // Yoga and the schema are large, and most processes never need them.
    const { exchange } = await import('./exchange.ts');
    return exchange({ services, visit, caller }, req.raw, body);
  });
  door.onError((error) => Response.json({ errors: [shownError(error, services)] }, headOf(error)));
  return door;
}
