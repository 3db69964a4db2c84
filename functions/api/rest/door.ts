import { type Context, Hono } from 'hono';
import * as z from 'zod';
import { requireScope } from '../../../shared/accounts/access.ts';
import { asCrawler } from '../../../shared/accounts/guests.ts';
import { refuseField } from '../../../shared/errors.ts';
import { isObject, parseInput } from '../../../shared/input.ts';
import { clip } from '../../../shared/text/strings.ts';
import { readJsonObject } from '../body.ts';
import { withNames } from '../faults.ts';
import { idIn } from '../parameters.ts';
import type { Env, Services } from '../services.ts';
import { openApiDocument } from './openapi.ts';
import { RANKING_DATA_ROUTES } from './ranking-data.ts';
import type { OpenCall, Route } from './route.ts';
import { ROUTES } from './routes.ts';

const NOTHING = z.strictObject({});

export function restDoor(services: Services): Hono<Env> {
  return doorOf(services, ROUTES).get('/openapi.json', (context) => context.json(openApiDocument()));
}

/** The few routes that the API's format puts under a prefix of their own. */
export function rankingDoor(services: Services): Hono<Env> {
  return doorOf(services, RANKING_DATA_ROUTES);
}

function doorOf(services: Services, routes: readonly Route[]): Hono<Env> {
  const door = new Hono<Env>();
  for (const route of routes)
    door.on(route.method, route.path.replace(/\{(\w+)\}/g, ':$1'), (context) => answer(services, route, context));
  return door;
}

/** Nothing of a request is read before its caller has passed. */
async function answer(services: Services, route: Route, context: Context<Env>): Promise<Response> {
  const send = (reply: unknown): Response =>
    reply instanceof Response ? reply : route.reply === undefined ? context.body(null, 204) : Response.json(reply);
  if (route.scope === undefined) return send(await route.handle(await readCall(services, route, context)));
  const caller = await context.var.visit.caller();
  requireScope(route.isForGuests ? asCrawler(caller) : caller, route.scope);
  return send(await route.handle({ ...(await readCall(services, route, context)), caller }));
}

async function readCall(
  { ports, engine, searcher }: Services,
  route: Route,
  { req, var: { visit } }: Context<Env>,
): Promise<OpenCall<unknown, unknown>> {
  const parameter = (name: string): string => req.param(name) ?? '';
  return {
    ports,
    engine,
    searcher,
    table: ports.table,
    visit,
    url: visit.url,
    query: parseInput(route.query ?? NOTHING, queryOf(visit.url)),
    body: route.takesFile ? undefined : parseBody(route, await readJsonObject(req.raw, route.maxBodyMb)),
    parameter,
    id: (noun) => idIn(parameter(`${noun}_id`), noun.replace('_', ' ')),
  };
}

function queryOf({ searchParams }: URL): Record<string, string> {
  const query = new Map<string, string>();
  for (const [name, value] of searchParams) {
    if ((query.get(name) ?? value) !== value) throw refuseField(clip(name, 100), 'is given twice');
    query.set(name, value);
  }
  return Object.fromEntries(query);
}

function parseBody(route: Route, body: Record<string, unknown>): unknown {
  const schema = route.body ?? NOTHING;
  try {
    return parseInput(schema, body);
  } catch (error) {
    // In `{"project": {...}}` the fields are called by their own names.
    const [envelope, ...more] = schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
    if (more.length > 0 || !isObject(body[envelope ?? ''])) throw error;
    throw withNames(error, (key) => key.replace(`${envelope}.`, ''));
  }
}
