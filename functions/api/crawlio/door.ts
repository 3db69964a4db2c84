import { Hono } from 'hono';
import { requireScope } from '../../../shared/accounts/access.ts';
import { plainError, readPlainCall } from '../plain-call.ts';
import type { Env, Services } from '../services.ts';
import { CONTROL_ROUTES } from './control.ts';
import { DEBUG_ROUTES } from './debug.ts';
import { DOWNLOAD_ROUTES } from './downloads.ts';
import { ENRICHMENT_ROUTES } from './enrichment.ts';
import { EXPORT_ROUTES } from './exporting.ts';
import { INTELLIGENCE_ROUTES } from './intelligence.ts';
import { LOG_ROUTES } from './logs.ts';
import { OBSERVATION_ROUTES } from './observations.ts';
import { PROJECT_ROUTES } from './projects.ts';
import { RECRAWL_ROUTE } from './recrawl.ts';
import type { Route } from './route.ts';
import { SETTINGS_ROUTES } from './settings.ts';
import { STATUS_ROUTE } from './status.ts';
import { SYSTEM_ROUTES } from './system.ts';
import { VAULT_ROUTES } from './vault.ts';

const ROUTES: readonly Route[] = [
  STATUS_ROUTE,
  ...CONTROL_ROUTES,
  RECRAWL_ROUTE,
  ...SETTINGS_ROUTES,
  ...PROJECT_ROUTES,
  ...DOWNLOAD_ROUTES,
  ...INTELLIGENCE_ROUTES,
  ...LOG_ROUTES,
  ...ENRICHMENT_ROUTES,
  ...OBSERVATION_ROUTES,
  ...EXPORT_ROUTES,
  ...VAULT_ROUTES,
  ...DEBUG_ROUTES,
  ...SYSTEM_ROUTES,
];

/** The HTTP API of Crawlio, for scripts that were written against it. */
export function crawlioDoor(services: Services): Hono<Env> {
  const door = new Hono<Env>();
  for (const { method, path, scope, maxBodyMb, handle } of ROUTES)
    door.on(method, path, async (context) => {
      const caller = await context.var.visit.caller();
      requireScope(caller, scope ?? (method === 'GET' ? 'projects:read' : 'projects:write'));
      const call = await readPlainCall(services, context, maxBodyMb);
      // Scripts leave a filter empty to mean none.
      const query = Object.fromEntries(Object.entries(call.query).filter(([, value]) => value !== ''));
      const reply = await handle({ ...call, query, caller });
      return reply instanceof Response ? reply : Response.json(reply);
    });
  door.onError((error) => {
    const { message, ...init } = plainError(error, services.onFault);
    return Response.json({ error: message }, init);
  });
  return door;
}
