import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Reach } from '../../shared/http/address-guard.ts';
import type { Browser, SingleVisits } from '../../shared/ports/browser.ts';

/** Less than a fetcher's thread is kept without work. */
const IDLE_MS = 5000;

/** Chromium on this machine. A crawl that does not use it loads none of its code. */
export function lazyBrowser(scratchFolder: string, reach: Reach): Browser & SingleVisits {
  let loading: Promise<Browser & SingleVisits> | undefined;
  const browser = (): Promise<Browser & SingleVisits> => {
    const cacheFolder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'gossamer');
    loading ??= import('../../shared/render/chromium.ts').then(
      ({ Chromium }) => new Chromium({ cacheFolder, scratchFolder, idleMs: IDLE_MS }, reach),
    );
    return loading;
  };
  return {
    render: async (order, signal) => (await browser()).render(order, signal),
    measure: async (visit, signal) => (await browser()).measure(visit, signal),
    look: async (visit) => (await browser()).look(visit),
    logIn: async (order, person) => (await browser()).logIn(order, person),
  };
}
