import type { Caller, Scope } from '../../../shared/accounts/access.ts';
import { Refusal } from '../../../shared/errors.ts';
import type { Lister } from '../../../shared/inspect/lister.ts';
import type { PlainCall } from '../plain-call.ts';

export interface OpenCall extends PlainCall {
  readonly lister: Lister;
  /** The number in the path. Anything else there is not found. */
  crawlId(): number;
}

export interface Call extends OpenCall {
  readonly caller: Caller;
}

/** An object is sent as JSON, with `success: true`. */
export type Reply = Promise<object>;

interface Operation {
  readonly method: 'GET' | 'POST' | 'DELETE';
  /** Under `/api`. */
  readonly path: string;
  readonly maxBodyMb?: number;
}

interface GuardedRoute extends Operation {
  /** `none` still needs a caller. */
  readonly scope: Scope | 'none';
  /** It starts or steers a crawl, which a guest may do without the scope. */
  readonly isForGuests?: boolean;
  handle(call: Call): Reply;
}

interface OpenRoute extends Operation {
  readonly scope?: undefined;
  handle(call: OpenCall): Reply;
}

export type Route = GuardedRoute | OpenRoute;

/** This API answers 400 to whatever cannot be done. */
export function badRequest(message: string): Refusal {
  return new Refusal('invalid', message);
}
