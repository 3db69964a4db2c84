import { messageOf } from '../errors.ts';
import type { Reach } from '../http/address-guard.ts';
import {
  type Browser,
  type BrowserVisit,
  type LoginOrder,
  type LoginOutcome,
  MAX_RENDER_SECONDS,
  NoBrowser,
  type PageVisit,
  type Person,
  type Rendering,
  type RenderOrder,
  type Sight,
  type SingleVisits,
} from '../ports/browser.ts';
import { clip } from '../text/strings.ts';
import { ConsoleLog } from './console-log.ts';
import type { Vitals } from './facts.ts';
import { findVisibleChromium } from './find-chromium.ts';
import { awaitLogin } from './log-in.ts';
import { lookAt } from './look.ts';
import { Network } from './network.ts';
import { type Place, Pool } from './pool.ts';
import { renderPage, type Shown } from './render-page.ts';
import { withTab } from './tab.ts';
import type { Route } from './traffic.ts';

/** One that is dropped needs no closing: its idle connections end within seconds. */
const KEPT_NETWORKS = 4;

/** For a person, and for a page that signs in by itself. */
const LOGIN_SECONDS = { visible: 300, headless: 30 };

/** The Browser port on a Chromium that this process starts. */
export class Chromium implements Browser, SingleVisits, AsyncDisposable {
  readonly #place: Place;
  readonly #pool: Pool;
  readonly #reach: Reach;
  readonly #networks = new Map<number, Network>();

  constructor(place: Place, reach: Reach) {
    this.#place = place;
    this.#pool = new Pool(place);
    this.#reach = reach;
  }

  render(order: RenderOrder, signal: AbortSignal): Promise<Rendering> {
    const document = { status: 200, headers: order.headers, bytes: Buffer.from(order.body, 'base64') };
    return this.#render({ visit: order, network: this.#networkOf(order), document }, signal);
  }

  async look(first: PageVisit): Promise<Sight> {
    await using network = new Network(first.config, this.#reach, 'look');
    const signal = AbortSignal.timeout(MAX_RENDER_SECONDS * 1000);
    const sight = await lookAt(first, network, signal, (visit, document) =>
      this.#render({ visit, network, document }, signal),
    );
    return signal.aborted ? { ...sight, error: `it did not finish within ${MAX_RENDER_SECONDS} s` } : sight;
  }

  async logIn(order: LoginOrder, person?: Person): Promise<LoginOutcome> {
    const isVisible = order.mayShow && findVisibleChromium().length > 0;
    const seconds = LOGIN_SECONDS[isVisible ? 'visible' : 'headless'];
    // A browser of its own, which ends with the login.
    const pool = new Pool(this.#place, isVisible);
    await using network = new Network(order.config, this.#reach, 'login');
    const route = { visit: { ...order, cookies: [] }, network, isVisible };
    let isDone = false;
    let ifQuit: LoginOutcome | undefined;
    const note = (outcome: LoginOutcome): void => {
      if (isVisible) ifQuit = outcome;
    };
    try {
      return await pool.use(seconds + 10, new AbortController().signal, (browser) => {
        if (isVisible)
          void person?.onWindow().then(() => {
            isDone = true;
          });
        return withTab(browser, route, (tab) =>
          awaitLogin(tab, order, { isVisible, seconds, isDone: () => isDone, note }),
        );
      });
    } catch (error) {
      // A display can be named and still not be there.
      if (isVisible && error instanceof NoBrowser) return await this.logIn({ ...order, mayShow: false });
      return ifQuit ?? { cookies: [], error: blame(error) };
    } finally {
      await pool.close();
    }
  }

  async measure(visit: BrowserVisit, signal: AbortSignal): Promise<Vitals> {
    const { measurePage } = await import('./lighthouse.ts');
    const route = { visit, network: this.#networkOf(visit) };
    return this.#pool
      .use(MAX_RENDER_SECONDS, signal, (browser) => withTab(browser, route, (tab) => measurePage(tab, visit)))
      .catch((error: unknown) => ({ cwv_error: blame(error) }));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all([
      this.#pool.close(),
      ...[...this.#networks.values()].map((network) => network[Symbol.asyncDispose]()),
    ]);
  }

  async #render(route: Omit<Route, 'frameId'>, signal: AbortSignal): Promise<Rendering> {
    const seconds = Math.min(route.visit.config.timeout, MAX_RENDER_SECONDS);
    const log = new ConsoleLog();
    let requests: Rendering['requests'] = [];
    const shown: Shown = await this.#pool
      .use(seconds, signal, (browser) =>
        withTab(browser, route, (tab) => {
          requests = tab.traffic.requests;
          return renderPage(tab, route.visit, log, seconds);
        }),
      )
      .catch((error: unknown) => ({ error: blame(error) }));
    return { ...shown, messages: log.messages, errorCount: log.errorCount, requests };
  }

  #networkOf({ crawlId, config }: BrowserVisit): Network {
    const network = this.#networks.get(crawlId) ?? new Network(config, this.#reach);
    this.#networks.set(crawlId, network);
    for (const id of [...this.#networks.keys()].slice(0, -KEPT_NETWORKS)) this.#networks.delete(id);
    return network;
  }
}

/** Whatever goes wrong in a browser that has started is put down to the page. */
function blame(error: unknown): string {
  if (error instanceof NoBrowser) throw error;
  return clip(messageOf(error), 300);
}
