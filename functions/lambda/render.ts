import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { awsReach } from '../../shared/aws/environment.ts';
import { contentOf, type Parcel, parcelOf, type RendererCall } from '../../shared/aws/lambda-browser.ts';
import { Chromium } from '../../shared/render/chromium.ts';

const folders = { cacheFolder: tmpdir(), scratchFolder: join(tmpdir(), 'profiles') };
const browser = new Chromium({ ...folders, idleMs: null }, awsReach());

/** Only the fetcher and the jobs may call it. A call holds the site's credentials, so nothing of it is logged. */
export async function handler(event: unknown): Promise<Parcel> {
  return parcelOf(await answer(contentOf<RendererCall>(event)));
}

function answer(call: RendererCall): Promise<unknown> {
  const { signal } = new AbortController();
  if ('render' in call) return browser.render(call.render, signal);
  if ('measure' in call) return browser.measure(call.measure, signal);
  return 'look' in call ? browser.look(call.look) : browser.logIn(call.logIn);
}
