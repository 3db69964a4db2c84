import type { Browser, CDPSession, Page, Protocol } from 'puppeteer-core';
import { Cookie } from 'tough-cookie';
import type { SavedCookie } from '../http/cookies.ts';
import { userAgentOf } from '../http/site-client.ts';
import { type Route, Traffic } from './traffic.ts';

/** Lighthouse's two screens. */
const SCREENS = {
  web: { width: 1350, height: 940 },
  mobile: { width: 412, height: 823, isMobile: true, hasTouch: true },
};

/** A blank page in a profile of its own, whose requests all go through `traffic`. */
export interface Tab {
  readonly page: Page;
  readonly session: CDPSession;
  readonly frameId: string;
  readonly traffic: Traffic;
}

/** Rejects if the page crashes, or the browser is killed. */
export async function withTab<Result>(
  browser: Browser,
  route: Omit<Route, 'frameId'> & { readonly isVisible?: boolean },
  work: (tab: Tab) => Promise<Result>,
): Promise<Result> {
  const { config, cookies } = route.visit;
  const context = await browser.createBrowserContext({ downloadBehavior: { policy: 'deny' } });
  const page = await context.newPage();
  const [session, browserSession] = await Promise.all([page.createCDPSession(), browser.target().createCDPSession()]);
  const [{ frameTree }] = await Promise.all([
    session.send('Page.getFrameTree'),
    route.isVisible || page.setViewport({ ...SCREENS[config.agent_kind], ...config.viewport }),
    page.setUserAgent({ userAgent: userAgentOf(config) }),
    // One at a time, since the browser refuses all if it dislikes one.
    ...cookies.map((cookie) => session.send('Network.setCookie', cookieOf(cookie)).catch(() => {})),
  ]);
  const frameId = frameTree.frame.id;
  await using traffic = await Traffic.open(browserSession, { ...route, frameId });
  const { promise: crashed, reject } = Promise.withResolvers<never>();
  const crash = (): void => {
    traffic.stop();
    reject(new Error('it crashed the browser'));
  };
  page.on('error', crash);
  if (!route.isVisible) page.on('dialog', (dialog) => void dialog.dismiss().catch(() => {}));
  browser.on('disconnected', crash);
  try {
    const result = await Promise.race([crashed, work({ page, session, frameId, traffic })]);
    traffic.stop();
    await context.close();
    return result;
  } finally {
    browser.off('disconnected', crash);
  }
}

function cookieOf({ line, url }: SavedCookie): Protocol.Network.SetCookieRequest {
  const cookie = Cookie.parse(line, { loose: true }) ?? new Cookie();
  const expiresAt = cookie.expiryTime() ?? Number.POSITIVE_INFINITY;
  return {
    url,
    name: cookie.key,
    value: cookie.value,
    domain: cookie.domain === null ? undefined : `.${cookie.domain}`,
    path: cookie.path ?? undefined,
    secure: cookie.secure,
    httpOnly: cookie.httpOnly,
    expires: Number.isFinite(expiresAt) ? expiresAt / 1000 : undefined,
  };
}
