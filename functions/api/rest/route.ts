import * as z from 'zod';
import type { Caller, Scope } from '../../../shared/accounts/access.ts';
import { ID_PATTERN } from '../../../shared/input.ts';
import type { Table } from '../../../shared/ports/table.ts';
import type { Services } from '../services.ts';
import type { Visit } from '../visit.ts';

/** Ids are integers inside, and strings on this wire. */
export const wireId = z
  .union([z.string(), z.number()], { error: 'must be an id' })
  .refine((id) => ID_PATTERN.test(String(id)), 'must be an id, such as "12"')
  .transform(Number);

export const timestamp = z.number().describe('Epoch milliseconds.');

export interface OpenCall<Query, Body> extends Pick<Services, 'ports' | 'engine' | 'searcher'> {
  readonly table: Table;
  readonly visit: Visit;
  readonly query: Query;
  readonly body: Body;
  readonly url: URL;
  /** The number at `{<noun>_id}` in the path. Anything else there is not found. */
  id(noun: string): number;
  parameter(name: string): string;
}

export interface Call<Query, Body> extends OpenCall<Query, Body> {
  readonly caller: Caller;
}

interface Operation<Query, Body, Reply> {
  readonly method: 'GET' | 'POST' | 'PUT' | 'DELETE';
  /** Under `/api/v2`, with `{name}` for a parameter. */
  readonly path: string;
  readonly summary: string;
  /** Without these, a query string or a body is refused. */
  readonly query?: z.ZodType<Query>;
  readonly body?: z.ZodType<Body>;
  /** If its body may be over the usual 1 MB. */
  readonly maxBodyMb?: number;
  /** Its body is a multipart form, which its handler reads. */
  readonly takesFile?: true;
  /** Without this, the answer is 204. */
  readonly reply?: z.ZodType<Reply> | 'redirect';
}

interface GuardedRoute<Query = unknown, Body = unknown, Reply = unknown> extends Operation<Query, Body, Reply> {
  readonly scope: Scope;
  /** It starts or steers a crawl, which a guest may do without the scope. */
  readonly isForGuests?: true;
  handle(call: Call<Query, Body>): Promise<NoInfer<Reply> | Response>;
}

interface OpenRoute<Query = unknown, Body = unknown, Reply = unknown> extends Operation<Query, Body, Reply> {
  readonly scope?: undefined;
  handle(call: OpenCall<Query, Body>): Promise<NoInfer<Reply> | Response>;
}

/** One operation. The router, its checks and the OpenAPI document are all made from these. */
export type Route = GuardedRoute | OpenRoute;

/** Ties the handler's types to the schemas. */
export function route<Query, Body, Reply = void>(definition: GuardedRoute<Query, Body, Reply>): Route {
  return definition;
}

/** One that anyone may call. */
export function openRoute<Query, Body, Reply = void>(definition: OpenRoute<Query, Body, Reply>): Route {
  return definition;
}

/** 303 has a client follow a POST with a GET. */
export function redirectTo(location: string, status: 302 | 303 = 302): Response {
  return new Response(null, { status, headers: { location } });
}
