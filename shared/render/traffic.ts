import { setMaxListeners } from 'node:events';
import type { CDPSession, Protocol } from 'puppeteer-core';
import { SKIP_REASONS } from '../crawl/fetch-status.ts';
import type { HttpResponse } from '../http/client.ts';
import { hasLogin } from '../http/cookies.ts';
import { headerLines } from '../http/headers.ts';
import { logsOut } from '../logins/log-out.ts';
import type { PageVisit } from '../ports/browser.ts';
import { anyOf } from '../text/regex.ts';
import { clip } from '../text/strings.ts';
import { resolveUrl } from '../url/resolve.ts';
import type { BrowserRequest } from './facts.ts';
import type { Answer, Network } from './network.ts';

const MAX_REQUESTS = 500;
/** A login may pass through many pages. */
const MAX_LOGIN_REQUESTS = 5000;
const MAX_BYTES = 100 * 1024 * 1024;
/** For the whole page. A browser opens as many to one host. */
const AT_ONCE = 6;
/** Our client sets these itself. */
const OWN_HEADERS =
  /^(?:host|connection|keep-alive|content-length|transfer-encoding|upgrade|accept-encoding|user-agent|sec-ch-ua.*|proxy-.*)$/;

type Paused = Protocol.Fetch.RequestPausedEvent;
export type Document = Pick<HttpResponse, 'status' | 'headers'> & { readonly bytes: Uint8Array };

export interface Route {
  readonly visit: PageVisit;
  readonly network: Network;
  readonly frameId: string;
  /** The page's own answer, if it has been fetched. Without it nothing is cached either, so that timings are true. */
  readonly document?: Document;
}

/** Answers every request of a browser, from any frame or worker, for as long as it shows one page. */
export class Traffic implements AsyncDisposable {
  readonly requests: BrowserRequest[] = [];
  /** By URL, what really came over the wire. */
  readonly transferBytes = new Map<string, number>();
  /** Where the page first tried to go. It is held where it is. */
  departure: string | undefined;
  /** A request was refused that a search engine might have made. */
  hasDeclined = false;
  pending = 0;
  changedAt = Date.now();
  readonly #session: CDPSession;
  readonly #route: Route;
  readonly #isWatched: (url: string) => boolean;
  readonly #ended = new AbortController();
  readonly #waiting: (() => void)[] = [];
  #free = AT_ONCE;
  #count = 0;
  #bytes = 0;
  #hasArrived = false;

  /** `session` is the browser's own. */
  static async open(session: CDPSession, route: Route): Promise<Traffic> {
    const traffic = new Traffic(session, route);
    await session.send('Fetch.enable', { patterns: [{ urlPattern: '*' }] });
    return traffic;
  }

  private constructor(session: CDPSession, route: Route) {
    const { watched_resources } = route.visit.config;
    this.#session = session;
    this.#route = route;
    this.#isWatched = watched_resources.length === 0 ? () => true : anyOf(watched_resources);
    setMaxListeners(0, this.#ended.signal);
    session.on('Fetch.requestPaused', (paused) => {
      this.pending++;
      // The page may have dropped the request, or the browser refuse one of its headers.
      void this.#handle(paused)
        .catch(() => this.#fail(paused, 'Failed'))
        .finally(() => {
          this.pending--;
          this.changedAt = Date.now();
        });
    });
  }

  /** Drops what is under way, and makes no more requests. */
  stop(): void {
    this.#ended.abort();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.stop();
    await this.#session.detach().catch(() => {});
  }

  async #handle(paused: Paused): Promise<void> {
    const { document, frameId, visit } = this.#route;
    const url = resolveUrl(paused.request.url);
    if (url === null) return this.#fail(paused, 'BlockedByClient');
    if (isForTabIcon(paused)) return this.#fail(paused, 'Aborted');
    if (paused.resourceType === 'Document' && paused.frameId === frameId) {
      if (this.#hasArrived) {
        if (paused.request.method === 'GET' && url !== visit.url) this.departure ??= url;
        return this.#fail(paused, 'Aborted');
      }
      this.#hasArrived = document !== undefined;
      if (document !== undefined) return this.#fulfil(paused, document);
    }
    const answer = await this.#ask(paused, url);
    if (this.#ended.signal.aborted) return this.#fail(paused, 'Aborted');
    this.#record(paused, url, answer);
    this.hasDeclined ||= 'error' in answer && answer.isOurChoice === true;
    if ('error' in answer) return this.#fail(paused, answer.isRefusal ? 'BlockedByClient' : 'Failed');
    const { status, headers, body, transferBytes } = answer.response;
    this.#bytes += body.bytes.length;
    this.transferBytes.set(url, transferBytes + JSON.stringify(headers).length);
    return this.#fulfil(paused, { status, headers, bytes: body.bytes });
  }

  async #ask({ request, resourceType }: Paused, url: string): Promise<Answer> {
    const { network, visit, document } = this.#route;
    const most = network.purpose === 'login' ? MAX_LOGIN_REQUESTS : MAX_REQUESTS;
    if (++this.#count > most) return { error: `the page has made ${most} requests`, isRefusal: true };
    if (hasLogin(visit.cookies) && logsOut(url))
      return { error: SKIP_REASONS.logs_out, isRefusal: true, isOurChoice: true };
    if (this.#free-- <= 0) await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      const { signal } = this.#ended;
      if (signal.aborted || this.#bytes > MAX_BYTES) return { error: 'the page has loaded 100 MB', isRefusal: true };
      const headers = Object.entries(request.headers)
        .map(([name, value]) => [name.toLowerCase(), value] as const)
        .filter(([name]) => !OWN_HEADERS.test(name) && (name !== 'cookie' || visit.config.use_cookies));
      const parts = request.postDataEntries?.map(({ bytes = '' }) => Buffer.from(bytes, 'base64'));
      return await network.ask({
        url,
        method: request.method,
        headers: Object.fromEntries(headers),
        body: parts && Buffer.concat(parts),
        type: resourceType.toLowerCase(),
        mayBeCached: document !== undefined,
        isAdmitted: url === visit.url && request.method === 'GET',
        signal,
      });
    } finally {
      this.#free++;
      this.#waiting.shift()?.();
    }
  }

  #record({ request, resourceType }: Paused, url: string, answer: Answer): void {
    if (this.requests.length > MAX_REQUESTS || !this.#isWatched(url)) return;
    const asked = { request_url: clip(url, 2048), method: clip(request.method, 20), type: resourceType.toLowerCase() };
    if ('error' in answer) {
      this.requests.push({ ...asked, from_cache: false, error: clip(answer.error, 1000) });
    } else {
      const { status, transferBytes, lastByteMs } = answer.response;
      this.requests.push({
        ...asked,
        from_cache: answer.fromCache,
        status_code: status,
        transfer_bytes: transferBytes,
        load_time: lastByteMs,
      });
    }
  }

  /** The body is already decompressed, and the browser takes it as it is whatever the headers say. */
  async #fulfil({ requestId }: Paused, { status, headers, bytes }: Document): Promise<void> {
    const responseHeaders = Object.keys(headers)
      .filter((name) => name !== 'content-length' && name !== 'transfer-encoding')
      .flatMap((name) => headerLines(headers, name).map((value) => ({ name, value })));
    await this.#session.send('Fetch.fulfillRequest', {
      requestId,
      responseCode: status,
      responsePhrase: 'Answered',
      responseHeaders,
      body: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64'),
    });
  }

  async #fail({ requestId }: Paused, errorReason: Protocol.Network.ErrorReason): Promise<void> {
    await this.#session.send('Fetch.failRequest', { requestId, errorReason }).catch(() => {});
  }
}

/** A full Chrome asks for its tab's icon, and the packaged one does not. A page's own pictures have the type `Image`. */
function isForTabIcon({ resourceType, request }: Paused): boolean {
  return resourceType === 'Other' && request.headers.Accept?.startsWith('image/') === true;
}
