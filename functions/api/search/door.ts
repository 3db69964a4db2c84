import { STATUS_CODES } from 'node:http';
import { Hono } from 'hono';
import { Refusal } from '../../../shared/errors.ts';
import { headOf, lineOf } from '../faults.ts';
import type { Env, Services } from '../services.ts';
import { answerDomainSearch } from './domain-search.ts';
import { answerSiteSearch } from './site-search.ts';
import { addSiteRoutes } from './sites.ts';

/** The APIs of Dead Simple Search and of searchmysite.net. A site is a project. */
export function searchDoor(services: Services): Hono<Env> {
  const door = new Hono<Env>();
  addSiteRoutes(door, services);
  door.on(['GET', 'OPTIONS'], '/sites/:project_id/search', (context) => answerSiteSearch(services, context));
  door.on(['GET', 'OPTIONS'], '/v1/search/:domain', (context) => answerDomainSearch(services, context));
  door.onError((error, context) => {
    const head = headOf(error);
    const status = error instanceof Refusal && error.kind === 'duplicate' ? 409 : head.status;
    const message = lineOf(error, services.onFault);
    // Through the context, so that a page can read it if it could have read the results.
    return context.json({ error: STATUS_CODES[status], message }, status as 400, head.headers);
  });
  return door;
}
