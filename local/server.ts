import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { getRequestListener } from '@hono/node-server';
import { createApp } from '../functions/api/app.ts';
import type { Entrance } from '../functions/api/visit.ts';
import { codeOf, InputError, messageOf } from '../shared/errors.ts';
import type { Reach } from '../shared/http/address-guard.ts';
import type { Outlets } from '../shared/ports/outlets.ts';
import type { Capacity, ServicePorts } from '../shared/ports/ports.ts';
import { QueryEngine } from '../shared/query/engine.ts';
import { FairShare } from '../shared/query/fair-share.ts';
import { Searcher } from '../shared/search/searcher.ts';
import { requeueAll } from '../shared/upkeep/job-board.ts';
import { startBackend } from './backend.ts';
import { lock } from './lock.ts';
import { DOWNLOAD_PATH, UPLOAD_PATH } from './ports/signed-links.ts';
import { localCapacity } from './runtime.ts';
import type { Store } from './store.ts';

const SWEEP_MS = 5000;
/** The longest that a request may take to arrive. */
const UPLOAD_MS = 3_600_000;
/** This file runs from its source, and from two folders directly under `dist`. */
const DASHBOARD_FOLDER = fileURLToPath(
  new URL(import.meta.url.endsWith('.ts') ? '../dist/dashboard' : '../dashboard', import.meta.url),
);

export interface ServerOptions {
  /** 0 takes any that is free. */
  readonly port: number;
  readonly reach: Reach;
  readonly outlets?: Outlets;
  /** By default only those with a token or an account get in. */
  readonly entrance?: Partial<Entrance>;
  readonly archiveAfterDays?: number;
  readonly exportFolder?: string;
  /** Told of whatever fails on our side. */
  readonly onFault: (what: string, error: unknown) => void;
  readonly capacity?: Partial<Capacity>;
}

export interface Server extends AsyncDisposable {
  readonly url: string;
  readonly ports: ServicePorts;
  /** All that it answers. */
  readonly routes: readonly { readonly method: string; readonly path: string }[];
  /** To serve the same elsewhere too. */
  readonly listener: RequestListener;
}

/** The API on loopback, with the crawls, schedules and sweep behind it. It carries on what the last one left. */
export async function startServer(store: Store, options: ServerOptions): Promise<Server> {
  const { reach, onFault } = options;
  await using parts = new AsyncDisposableStack();
  if (!parts.use(lock(store, 'server')))
    throw new InputError(`Another server is using ${store.folder}. Stop it, or give another --data.`);
  const { ports, downloads, upkeep } = parts.use(
    await startBackend(store, {
      reach,
      outlets: options.outlets,
      onFault,
      capacity: { ...localCapacity(store), ...options.capacity },
      warmFetchers: 1,
      archiveAfterDays: options.archiveAfterDays,
      exportFolder: options.exportFolder,
      isLocal: options.entrance?.isLocal,
    }),
  );
  const engine = parts.use(new QueryEngine(ports, new FairShare(ports.table)));
  const app = createApp({
    ports,
    engine,
    searcher: parts.use(new Searcher(ports)),
    entrance: { isLocal: false, allowsGuests: false, trustedProxies: [], ...options.entrance },
    dashboardFolder: DASHBOARD_FOLDER,
    onFault: (error, reference) => onFault(`Request ${reference} failed`, error),
  });
  app.get(`${DOWNLOAD_PATH}/:name`, ({ req }) => downloads.answer(new URL(req.url)));
  app.put(UPLOAD_PATH, ({ req }) => downloads.receive(req.raw));

  const listener = getRequestListener(
    // A Unix socket's peer has no address.
    (request, { incoming }) => app.fetch(request, { peer: incoming.socket.remoteAddress ?? '' }),
    { overrideGlobalObjects: false },
  );
  const http = createServer({ requestTimeout: UPLOAD_MS }, listener);
  await once(http.listen(options.port, '127.0.0.1'), 'listening').catch((error: unknown) => {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'it is in use. Choose another with --port' : messageOf(error);
    throw new InputError(`Cannot listen on port ${options.port}: ${cause}.`);
  });
  parts.defer(() => http.close().closeAllConnections());
  await requeueAll(store.table);
  await upkeep({ sweep: true });
  parts.use(setInterval(() => void upkeep({ sweep: true }), SWEEP_MS));
  const kept = parts.move();
  return {
    url: `http://127.0.0.1:${(http.address() as AddressInfo).port}`,
    ports,
    routes: app.routes,
    listener,
    [Symbol.asyncDispose]: () => kept.disposeAsync(),
  };
}
