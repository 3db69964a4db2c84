import { type Context, Hono } from 'hono';
import { requireScope } from '../../../shared/accounts/access.ts';
import { asCrawler } from '../../../shared/accounts/guests.ts';
import { Refusal } from '../../../shared/errors.ts';
import { Lister } from '../../../shared/inspect/lister.ts';
import { idIn } from '../parameters.ts';
import { plainError, readPlainCall } from '../plain-call.ts';
import type { Env, Services } from '../services.ts';
import { ACCOUNT_ROUTES } from './accounts.ts';
import { CONTROL_ROUTES } from './control.ts';
import { EXPORT_DATA_ROUTE } from './export-data.ts';
import { EXPORT_STREAM_ROUTE } from './export-stream.ts';
import { HISTORY_ROUTES } from './history.ts';
import type { OpenCall, Route } from './route.ts';
import { SETTINGS_ROUTES } from './settings-routes.ts';
import { STATUS_ROUTE } from './status.ts';
import { VISUALIZATION_ROUTE } from './visualization.ts';

const ROUTES: readonly Route[] = [
  ...ACCOUNT_ROUTES,
  ...CONTROL_ROUTES,
  STATUS_ROUTE,
  ...SETTINGS_ROUTES,
  EXPORT_DATA_ROUTE,
  EXPORT_STREAM_ROUTE,
  ...HISTORY_ROUTES,
  VISUALIZATION_ROUTE,
];

/** The API of LibreCrawl, for scripts that were written against it. */
export function libreCrawlDoor(services: Services): Hono<Env> {
  const door = new Hono<Env>();
  const lister = new Lister(services.ports, services.engine);
  for (const route of ROUTES)
    door.on(route.method, route.path, async (context) => {
      const reply = await answer(route, context, () => readCall(services, lister, route, context));
      return reply instanceof Response ? reply : Response.json({ success: true, ...reply });
    });
  door.onError((error) => errorReply(error, services.onFault));
  return door;
}

/** Nothing of a request is read before its caller has passed. */
async function answer(route: Route, context: Context<Env>, read: () => Promise<OpenCall>): Promise<object> {
  if (route.scope === undefined) return route.handle(await read());
  const caller = await context.var.visit.caller().catch((error: unknown) => {
    const isStranger = error instanceof Refusal && error.kind === 'unauthenticated';
    throw isStranger ? new Refusal('unauthenticated', 'Authentication required') : error;
  });
  if (route.scope !== 'none') requireScope(route.isForGuests ? asCrawler(caller) : caller, route.scope);
  return route.handle({ ...(await read()), caller });
}

async function readCall(services: Services, lister: Lister, route: Route, context: Context<Env>): Promise<OpenCall> {
  const call = await readPlainCall(services, context, route.maxBodyMb);
  return { ...call, lister, crawlId: () => idIn(call.params.crawl_id ?? '', 'crawl') };
}

/** Some clients read `error`, and some `message`. */
function errorReply(error: unknown, onFault: Services['onFault']): Response {
  const { message, status, headers } = plainError(error, onFault);
  return Response.json({ success: false, error: message, message }, { status: status === 409 ? 400 : status, headers });
}
