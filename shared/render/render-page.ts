import { setTimeout as sleep } from 'node:timers/promises';
import { MAX_RENDERED_BYTES, type PageVisit, type Rendering } from '../ports/browser.ts';
import type { ConsoleLog } from './console-log.ts';
import { Paints } from './facts.ts';
import { READ_PAINTS, serialiser } from './in-page.ts';
import type { Tab } from './tab.ts';

const POLL_MS = 25;
const QUIET_MS = 150;
/** A page that polls is never quiet. It is read as it stands after this share of its time. */
const PATIENCE = 0.5;
const MAX_PATIENCE_MS = 10_000;
/** As Googlebot does, we wind the clock on, so that what waits for a timer shows without our waiting for it. */
const WOUND_ON_MS = 3000;
const MAX_WINDING_MS = 2000;

export type Shown = Pick<Rendering, 'html' | 'redirect' | 'error' | 'paints' | 'screenshot'>;

/** Loads a page, lets it settle, and reads it. It never ends if a script does not. */
export async function renderPage(
  tab: Tab,
  { url, config }: PageVisit,
  log: ConsoleLog,
  seconds: number,
): Promise<Shown> {
  const { session, traffic } = tab;
  let isLoaded = false;
  await Promise.all([log.listenTo(tab), session.send('Page.enable')]);
  session.on('Page.loadEventFired', () => {
    isLoaded = true;
    traffic.changedAt = Date.now();
  });
  const deadline = Date.now() + Math.min(MAX_PATIENCE_MS, seconds * 1000 * PATIENCE);
  const { errorText, isDownload } = await session.send('Page.navigate', { url });
  if (errorText || isDownload) return { error: `the browser does not show it (${errorText ?? 'a download'})` };
  const isQuiet = (): boolean => traffic.pending === 0 && Date.now() - traffic.changedAt >= QUIET_MS;
  const until = async (isDone: () => boolean, time: number): Promise<void> => {
    while (!isDone() && traffic.departure === undefined && Date.now() < time) await sleep(POLL_MS);
  };
  const evaluate = await evaluatorOf(tab);
  const waited = Date.now() + config.render_wait * 1000;
  await until(() => isLoaded && isQuiet(), deadline);
  await until(() => false, waited);
  const paints = Paints.parse(await evaluate(READ_PAINTS));

  let isWound = false;
  session.once('Emulation.virtualTimeBudgetExpired', () => {
    isWound = true;
  });
  await session.send('Emulation.setVirtualTimePolicy', {
    policy: 'pauseIfNetworkFetchesPending',
    budget: WOUND_ON_MS,
    maxVirtualTimeTaskStarvationCount: 100,
  });
  await until(() => isWound, Math.max(deadline, Date.now() + Math.min(MAX_WINDING_MS, seconds * 100)));
  if (traffic.departure !== undefined) return { redirect: traffic.departure };

  const picture = config.screenshots
    ? await session.send('Page.captureScreenshot', { format: 'jpeg', quality: 70 })
    : undefined;
  const html = String(await evaluate(serialiser(MAX_RENDERED_BYTES)));
  if (Buffer.byteLength(html) > MAX_RENDERED_BYTES) return { error: 'its scripts make over 4 MB of HTML' };
  return { html, paints, screenshot: picture?.data };
}

async function evaluatorOf({ session, frameId }: Tab): Promise<(expression: string) => Promise<unknown>> {
  const { executionContextId: contextId } = await session.send('Page.createIsolatedWorld', { frameId });
  return async (expression) => {
    const { result, exceptionDetails } = await session.send('Runtime.evaluate', {
      expression,
      contextId,
      returnByValue: true,
    });
    if (exceptionDetails !== undefined) throw new Error(`it could not be read (${result.description?.split('\n')[0]})`);
    return result.value;
  };
}
