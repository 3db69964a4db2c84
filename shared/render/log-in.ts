import { setTimeout as sleep } from 'node:timers/promises';
import type { Cookie } from 'puppeteer-core';
import { cookieHost, type LoginCookie } from '../logins/cookie.ts';
import { belongsTo, isOnDomain } from '../logins/domain.ts';
import type { LoginOrder, LoginOutcome } from '../ports/browser.ts';
import { READ_LOGIN_PAGE } from './in-page.ts';
import type { Tab } from './tab.ts';

const POLL_MS = 100;
/** How long a page must rest before it counts as logged in. The login page itself may yet send itself on. */
const REST_MS = { elsewhere: 700, atLogin: 2500 };
/** With nobody to fill it in, a page that has rested this long will do nothing more. */
const PATIENCE_MS = 5000;
const USE_A_FILE = 'Log in with your own browser, export its cookies, and give that file (--auth-file)';

interface PageState {
  readonly url: string;
  readonly status: number;
  readonly isLoaded: boolean;
  /** It has a field for a password or a code, or a button to log in with. */
  readonly asks: boolean;
  readonly hasLoginLink: boolean;
}

export interface Attendance {
  /** A person sees the page. */
  readonly isVisible: boolean;
  readonly seconds: number;
  isDone(): boolean;
  /** Told what the outcome would be if the person were to quit the browser now. */
  note(outcome: LoginOutcome): void;
}

/** Opens the login page, and watches it and its cookies until the login is over, one way or the other. */
export async function awaitLogin(tab: Tab, order: LoginOrder, attendance: Attendance): Promise<LoginOutcome> {
  const { page, session, traffic } = tab;
  const { isVisible, seconds } = attendance;
  const deadline = Date.now() + seconds * 1000;
  const { errorText } = await session.send('Page.navigate', { url: order.url });
  // An answer without content is aborted, and may have set a cookie all the same.
  if (errorText && !/ERR_ABORTED|ERR_HTTP_RESPONSE_CODE/.test(errorText)) return failure(whyNotShown(tab, errorText));
  let cookies: LoginCookie[] = [];
  let atForm: Set<string> | undefined;
  let wasAsking = false;
  let rest = { of: '', since: 0 };
  for (; Date.now() < deadline; await sleep(POLL_MS)) {
    const state = await stateOf(tab).catch(() => undefined);
    const isOver = attendance.isDone() || page.isClosed();
    cookies = await cookiesOf(tab, order.domain).catch(() => cookies);
    const hasNews = cookies.some((cookie) => !atForm?.has(markOf(cookie)));
    wasAsking = state?.asks ?? wasAsking;
    // Giving up at the form must not replace a login that works.
    const ifEnded =
      cookies.length > 0 && (hasNews || !wasAsking) ? { cookies } : failure('it was ended before a login');
    if (isOver) return ifEnded;
    attendance.note(ifEnded);
    const mark = JSON.stringify([state, cookies.map(({ name }) => name).sort()]);
    if (mark !== rest.of) rest = { of: mark, since: Date.now() };
    if (state === undefined) continue;
    const asks = state.asks || (isVisible && state.hasLoginLink);
    if (asks && state.isLoaded) atForm ??= new Set(cookies.map(markOf));
    // A page that polls always has a request under way.
    const restedMs = (Date.now() - rest.since) / (traffic.pending > 0 ? 4 : 1);
    const hasLeft = state.url.split('#')[0] !== order.url || atForm !== undefined;
    const isIn = !asks && state.status < 400 && isOnDomain(state.url, order.domain);
    if (isIn && hasNews && restedMs >= REST_MS[hasLeft ? 'elsewhere' : 'atLogin']) return { cookies };
    if (!isVisible && restedMs >= PATIENCE_MS) return verdict(tab, state, cookies);
  }
  return failure(`it was not done within ${seconds} s${isVisible ? '' : `. ${USE_A_FILE}`}`);
}

/** Some sites keep the cookie that they gave with the form, so one that has not changed will do here. */
function verdict(tab: Tab, { url, status, asks }: PageState, cookies: LoginCookie[]): LoginOutcome {
  if (asks) return failure(`its page waits for a person, and no window can be shown here. ${USE_A_FILE}`);
  if (status >= 400) return failure(`its page answered ${status}`);
  if (url.startsWith('chrome-error:')) return failure(whyNotShown(tab, 'the browser could not load it'));
  return cookies.length > 0 ? { cookies } : failure(`its page set no cookie by itself. ${USE_A_FILE}`);
}

function whyNotShown({ traffic }: Tab, fallback: string): string {
  const { error, status_code = 0 } = traffic.requests.findLast(({ type }) => type === 'document') ?? {};
  return status_code >= 400
    ? `its page answered ${status_code}`
    : `its page could not be loaded (${error ?? fallback})`;
}

function failure(error: string): LoginOutcome {
  return { cookies: [], error };
}

function markOf({ domain, path, name, value }: LoginCookie): string {
  return [domain, path, name, value].join(';');
}

/** Undefined between two pages. A form in any frame counts. */
async function stateOf({ page }: Tab): Promise<PageState | undefined> {
  const [top, ...framed] = await Promise.all(
    [page.mainFrame(), ...page.frames().filter((frame) => frame !== page.mainFrame())].map((frame) =>
      Promise.race([frame.evaluate(READ_LOGIN_PAGE) as Promise<PageState>, sleep(1000, undefined)]).catch(() => {}),
    ),
  );
  return top ? { ...top, asks: top.asks || framed.some((state) => state?.asks) } : undefined;
}

async function cookiesOf({ page }: Tab, domain: string): Promise<LoginCookie[]> {
  return (await page.browserContext().cookies()).map(loginCookie).filter((cookie) => belongsTo(domain, cookie));
}

function loginCookie({ name, value, domain, path, secure, httpOnly, expires }: Cookie): LoginCookie {
  return {
    name,
    value,
    domain: cookieHost(domain)?.domain ?? domain,
    hasSubdomains: domain.startsWith('.'),
    path,
    isSecure: secure,
    isHttpOnly: httpOnly ?? false,
    expiresAt: expires > 0 ? Math.round(expires * 1000) : null,
  };
}
