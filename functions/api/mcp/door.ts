import { Hono } from 'hono';
import { Refusal } from '../../../shared/errors.ts';
import { readJson } from '../body.ts';
import { headOf, reportFault } from '../faults.ts';
import type { Env, Services } from '../services.ts';

/** Protocol 2025-03-26 lets a request be a list of them, and each may be as costly as any other. */
export const MAX_BATCH = 10;

/** JSON-RPC's codes. */
const [PARSE_ERROR, INTERNAL_ERROR, REFUSED] = [-32_700, -32_603, -32_000];

/** The Model Context Protocol over HTTP. Nothing is kept between requests, and no reply is a stream. */
export function mcpDoor(services: Services): Hono<Env> {
  const door = new Hono<Env>();
  door.all('/', async ({ req, var: { visit } }) => {
    const caller = await visit.caller();
    if (req.method !== 'POST')
      return failure(REFUSED, 'Use POST: there is no stream or session.', { status: 405, headers: { allow: 'POST' } });
    const body = await readJson(req.raw);
    if (body === undefined) throw new Refusal('invalid', 'The request has no body.');
    if (Array.isArray(body) && body.length > MAX_BATCH)
      throw new Refusal('too_large', `A batch may have at most ${MAX_BATCH} messages.`);
    // The SDK is large, and most processes never need it.
    const { exchange } = await import('./exchange.ts');
    return exchange({ ...services, caller, address: visit.visitor.address }, req.raw, body);
  });
  door.onError((error) => {
    if (!(error instanceof Refusal))
      return failure(INTERNAL_ERROR, reportFault(error, services.onFault), headOf(error));
    return failure(error.kind === 'invalid' ? PARSE_ERROR : REFUSED, error.message, headOf(error));
  });
  return door;
}

function failure(code: number, message: string, init: ResponseInit): Response {
  return Response.json({ jsonrpc: '2.0', id: null, error: { code, message } }, init);
}
