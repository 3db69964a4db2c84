import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { findChromium } from '../../shared/render/find-chromium.ts';
import { executableOf } from '../../shared/render/unpack-chromium.ts';

export const HAS_PACKAGED_BROWSER = process.platform === 'linux' && process.arch === 'x64';

const OFFLINE = [
  '--disable-background-networking',
  '--disable-quic',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

/** This is where the product unpacks its browser during this run of the tests. */
export const browserCache = () => join(process.env.XDG_CACHE_HOME, 'gossamer');

/** Gives what `start` makes of the first browser that it can start, in the product's order. */
export async function withFirstBrowser(start) {
  const errors = [];
  for (const found of findChromium()) {
    try {
      return await start(await executableOf(found, browserCache()));
    } catch (error) {
      errors.push(error);
    }
  }
  throw new AggregateError(errors, 'No browser starts.');
}

/** Starts the browser that the product would use, for a test to drive. It reaches loopback only. */
export const launchBrowser = () =>
  withFirstBrowser(({ program, environment }) =>
    chromium.launch({ executablePath: program, env: { ...process.env, ...environment }, args: OFFLINE }),
  );
