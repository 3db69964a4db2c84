import type { ServicePorts } from '../../shared/ports/ports.ts';
import type { QueryEngine } from '../../shared/query/engine.ts';
import type { Searcher } from '../../shared/search/searcher.ts';
import type { Visit } from './visit.ts';

/** What a door is given. */
export interface Services {
  readonly ports: ServicePorts;
  readonly engine: QueryEngine;
  readonly searcher: Searcher;
  /** Told of a failure on our side. The reply holds only the reference. */
  onFault(error: unknown, reference: string): void;
}

/** What each request carries through the app. */
export interface Env {
  /** The address at the other end of the connection. */
  Bindings: { peer: string };
  Variables: { visit: Visit };
}
