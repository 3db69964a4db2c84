import { type Context, Hono } from 'hono';
import { notFound, requireScope } from '../../../shared/accounts/access.ts';
import { asCrawler } from '../../../shared/accounts/guests.ts';
import { Refusal } from '../../../shared/errors.ts';
import { isObject, quoted } from '../../../shared/input.ts';
import { Lister } from '../../../shared/inspect/lister.ts';
import { readJson } from '../body.ts';
import { headersOf, reportFault, STATUS_OF } from '../faults.ts';
import type { Env, Services } from '../services.ts';
import { ACCOUNT_ROUTES } from './accounts.ts';
import { CONTROL_ROUTES } from './control.ts';
import { EXPORT_DATA_ROUTE } from './export-data.ts';
import { EXPORT_STREAM_ROUTE } from './export-stream.ts';
import { HISTORY_ROUTES } from './history.ts';
import { badRequest, type OpenCall, type Route } from './route.ts';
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

/** Clients' own rows are sent back to them. */
const MAX_DEPTH = 100;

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

async function readCall(
  { ports, engine }: Services,
  lister: Lister,
  route: Route,
  { req, var: { visit } }: Context<Env>,
): Promise<OpenCall> {
  const body = (await readJson(req.raw, route.maxBodyMb)) ?? {};
  if (!isObject(body)) throw badRequest('The request body must be a JSON object.');
  if (isDeeper(body, MAX_DEPTH)) throw badRequest(`The request body is nested over ${MAX_DEPTH} levels deep.`);
  return {
    ports,
    engine,
    table: ports.table,
    lister,
    visit,
    query: req.query(),
    body,
    crawlId(): number {
      const text = req.param('crawl_id') ?? '';
      if (!/^[1-9]\d{0,9}$/.test(text)) throw notFound('crawl', quoted(text));
      return Number(text);
    },
  };
}

function isDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((item) => isDeeper(item, levels - 1));
}

/** Some clients read `error`, and some `message`. */
function errorReply(error: unknown, onFault: Services['onFault']): Response {
  const isRefusal = error instanceof Refusal;
  const message = isRefusal ? error.message.replaceAll('\n', ' ') : reportFault(error, onFault);
  const init = isRefusal
    ? { status: error.kind === 'conflict' ? 400 : STATUS_OF[error.kind], headers: headersOf(error) }
    : { status: 500 };
  return Response.json({ success: false, error: message, message }, init);
}
