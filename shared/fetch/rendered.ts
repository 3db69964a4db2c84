import type { CrawlConfig } from '../crawl/config.ts';
import type { FetchRow } from '../crawl/fetch-row.ts';
import { screenshotName } from '../crawl/keys.ts';
import type { Task } from '../crawl/wave.ts';
import { MAX_LIST_LENGTH } from '../extract/facts.ts';
import type { Link } from '../extract/link-types.ts';
import { type Extraction, extractPage } from '../extract/page.ts';
import type { HttpResponse } from '../http/client.ts';
import type { Cookies } from '../http/cookies.ts';
import { contentTypeOf } from '../http/headers.ts';
import { type Browser, type BrowserVisit, MAX_RENDERED_BYTES, type Rendering } from '../ports/browser.ts';
import { resolveUrl } from '../url/resolve.ts';
import { inScope, type Scope } from '../url/scope.ts';

/** These describe the HTML as it was sent. Of a document that a browser wrote out they would be false. */
const OF_THE_SOURCE = ['encoding', 'declares_charset', 'has_doctype', 'head_closed_by', 'blocking_scripts'] as const;

/** A page as it stands in the end, with what the browser had to say. */
export interface Rendered extends Extraction {
  readonly html?: Buffer;
  readonly screenshot?: { readonly name: string; readonly bytes: Buffer };
}

/** What a browser made of the page in an earlier crawl, and how long that took. */
export type EarlierRendering = Rendering & { readonly ms?: number };

type Facts = Partial<FetchRow> & Extraction['facts'][0];

/** A batch's use of the browser. Its errors are on our side, and never a page's. */
export class Renderer {
  readonly #browser: Browser;
  readonly #crawl: Pick<BrowserVisit, 'crawlId' | 'config'>;
  readonly #cookies: Cookies;

  /** `config` has its secrets in the clear. */
  constructor(browser: Browser, crawlId: number, config: CrawlConfig, cookies: Cookies) {
    this.#browser = browser;
    this.#crawl = { crawlId, config };
    this.#cookies = cookies;
  }

  async measure({ id, url }: Task, signal: AbortSignal): Promise<FetchRow> {
    const vitals = await this.#browser.measure(this.#visit(url), signal);
    return { id, kind: 'vitals', url, fetch_status: 'success', fetched_at: Date.now(), ...vitals };
  }

  async render(
    url: string,
    { headers, body }: HttpResponse,
    raw: Extraction,
    scope: Scope,
    signal: AbortSignal,
    earlier?: EarlierRendering,
  ): Promise<Rendered> {
    const before: Facts = Object.assign({}, ...raw.facts);
    if (before.meta_refresh_delay === 0 && before.meta_refresh_url !== url) return raw;
    if (body.bytes.length > MAX_RENDERED_BYTES)
      return { ...raw, facts: [{ ...before, rendered: false, render_error: 'it is over 4 MB' } as Facts] };
    const startedAt = Date.now();
    // Its cookies come from the jar, and a Refresh header has been noted.
    const { 'set-cookie': _, refresh: __, ...given } = headers;
    // Left to guess the encoding, it might guess otherwise, and the page would seem changed.
    const type = `${contentTypeOf(headers).essence ?? 'text/html'}; charset=${before.encoding}`;
    const order = {
      ...this.#visit(url),
      headers: { ...given, 'content-type': type },
      body: Buffer.from(body.bytes).toString('base64'),
    };
    const rendering = earlier ?? (await this.#browser.render(order, signal));
    const { redirect, error, messages, errorCount, requests } = rendering;
    const log = {
      render_time: earlier?.ms ?? Date.now() - startedAt,
      console_messages: messages,
      num_console_errors: errorCount,
      requests,
    };
    if (rendering.html !== undefined)
      return compare(url, headers, { facts: before, links: raw.links }, rendering, log, scope);
    const target = redirect === undefined ? null : resolveUrl(redirect);
    const hop: Link[] =
      target === null || target === before.meta_refresh_url
        ? []
        : [{ type: 'script_redirect', target, anchor: '', follow: true }];
    const facts = {
      ...before,
      ...log,
      ...(error === undefined ? { ...sourceFacts(before), rendered: true } : { rendered: false, render_error: error }),
      script_redirect_url: hop[0]?.target,
    };
    return { ...raw, facts: [facts], links: [...raw.links, ...hop] };
  }

  #visit(url: string): BrowserVisit {
    return { ...this.#crawl, url, cookies: this.#cookies.saved };
  }
}

function sourceFacts(before: Facts): Partial<FetchRow> {
  return {
    raw_title: before.title,
    raw_canonical: before.canonicals[0],
    raw_meta_robots: before.meta_robots,
    raw_word_count: before.word_count,
  };
}

/** As for Google, links count from both readings, and so does a noindex. */
function compare(
  url: string,
  headers: HttpResponse['headers'],
  raw: { readonly facts: Facts; readonly links: readonly Link[] },
  { html: text = '', paints, screenshot: picture }: Rendering,
  log: Partial<FetchRow>,
  scope: Scope,
): Rendered {
  const html = Buffer.from(text);
  const { facts, source, links } = extractPage(url, { ...headers, 'content-type': 'text/html; charset=utf-8' }, html);
  const after: Facts = Object.assign({}, ...facts);
  const keyOf = ({ type, target }: Link): string => `${type} ${target}`;
  const [early, late] = [new Set(raw.links.map(keyOf)), new Set(links.map(keyOf))];
  const added = links.filter(
    (link) => link.type === 'href' && link.target !== url && inScope(scope, link.target) && !early.has(keyOf(link)),
  );
  // A canonical or an alternate that a script has replaced is gone.
  const removed = raw.links.filter(
    (link) => link.type !== 'canonical' && link.type !== 'hreflang' && !late.has(keyOf(link)),
  );
  const screenshot =
    picture === undefined ? undefined : { name: screenshotName(url), bytes: Buffer.from(picture, 'base64') };
  const merged: Facts = {
    ...after,
    ...Object.fromEntries(OF_THE_SOURCE.map((name) => [name, raw.facts[name]])),
    ...sourceFacts(raw.facts),
    ...log,
    ...paints,
    meta_robots_index: after.meta_robots_index && raw.facts.meta_robots_index,
    rendered: true,
    script_links: [...new Set(added.map(({ target }) => target))].slice(0, MAX_LIST_LENGTH),
    screenshot: screenshot?.name,
  };
  return { facts: [merged], source, links: [...links, ...removed], html, screenshot };
}
