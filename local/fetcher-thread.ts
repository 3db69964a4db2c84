import { flushCompileCache } from 'node:module';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { handleBatch, type QueueRecord } from '../functions/fetch.ts';
import { messageOf } from '../shared/errors.ts';
import { Clients } from '../shared/fetch/clients.ts';
import type { Reach } from '../shared/http/address-guard.ts';
import type { Capacity, FetcherPorts } from '../shared/ports/ports.ts';
import { lazyBrowser } from './ports/lazy-browser.ts';
import { openStore } from './store.ts';

export interface ThreadSetup {
  readonly folder: string;
  readonly capacity: Capacity;
  readonly reach: Reach;
}

export type Order = QueueRecord & { readonly id: number };
export type Reply = { readonly wake: string } | { readonly id: number; readonly error?: string };

const parent = parentPort as MessagePort;
const reply = (message: Reply): void => parent.postMessage(message);
const { folder, capacity, reach }: ThreadSetup = workerData;
const store = openStore(folder, capacity.scratchFolder);
const ports: FetcherPorts = {
  ...store,
  capacity,
  browser: lazyBrowser(capacity.scratchFolder, reach),
  workflow: { wake: async (wake) => reply({ wake }) },
};
const clients = new Clients({ vault: store.vault, reach });

parent.on('message', ({ id, ...record }: Order) => {
  handleBatch(ports, clients, record).then(
    () => reply({ id }),
    (error: unknown) => reply({ id, error: messageOf(error) }),
  );
});

// A thread is ended from outside, which leaves it no chance to do this at its exit.
flushCompileCache();
