import type { CrawlConfig } from '../crawl/config.ts';
import { SKIP_REASONS } from '../crawl/fetch-status.ts';
import { fetchRobots, parseRobots, type RobotsRules, tokenFor, virtualRobots } from '../crawl/robots.ts';
import type { Reach } from '../http/address-guard.ts';
import { type HttpRequest, type HttpResponse, isFailure } from '../http/client.ts';
import { describeFailure } from '../http/failure.ts';
import { headerLines } from '../http/headers.ts';
import { SiteClient } from '../http/site-client.ts';
import { anyOf } from '../text/regex.ts';
import { originOf } from '../url/resolve.ts';
import { domainOf } from '../url/scope.ts';

const MAX_RESOURCE_BYTES = 16 * 1024 * 1024;
const MAX_CACHED_BYTES = 64 * 1024 * 1024;
const MAX_ORIGINS = 1000;
const ROBOTS_SECONDS = 5;
/** A crawl changes nothing. POST is among them because that is how many apps read. */
const METHODS = ['GET', 'HEAD', 'POST', 'OPTIONS'];
/** As Googlebot does, we keep these whatever their lifetime, since most pages ask for the same ones. */
const CACHED_TYPES = ['script', 'stylesheet', 'font', 'image'];
const TRACKER_CATEGORIES = ['ad', 'analytics', 'tag-manager', 'marketing'];

export interface Asked extends Pick<HttpRequest, 'url' | 'headers' | 'body' | 'signal'> {
  readonly method: string;
  /** As the browser has it, in lower case. */
  readonly type: string;
  readonly mayBeCached: boolean;
  /** It is the page itself, which the planner has admitted. */
  readonly isAdmitted: boolean;
}

export type Answer =
  | { readonly response: HttpResponse; readonly fromCache: boolean }
  | { readonly error: string; readonly isRefusal: boolean; readonly isOurChoice?: boolean };

/** Only a crawl is held to robots.txt, and only a login may change anything. */
export type Purpose = 'crawl' | 'look' | 'login';

/** Makes a browser's requests, as the crawler makes its own and by the same rules. */
export class Network implements AsyncDisposable {
  readonly purpose: Purpose;
  readonly #config: CrawlConfig;
  readonly #client: SiteClient;
  readonly #isExcluded: (url: string) => boolean;
  readonly #robots = new Map<string, Promise<RobotsRules | string>>();
  /** The least recently used first. */
  readonly #cache = new Map<string, HttpResponse>();
  #cachedBytes = 0;

  constructor(config: CrawlConfig, reach: Reach, purpose: Purpose = 'crawl') {
    this.purpose = purpose;
    this.#config = config;
    this.#client = new SiteClient(config, reach);
    this.#isExcluded = anyOf(config.exclude_patterns);
  }

  /** Never rejects. */
  async ask({ type, mayBeCached, isAdmitted, ...request }: Asked): Promise<Answer> {
    const choice = isAdmitted ? undefined : await this.#whyDeclined(request.url, request.method, type);
    const refusal = isAdmitted ? undefined : (choice ?? (await this.#whyDisallowed(request.url)));
    if (refusal !== undefined) return { error: refusal, isRefusal: true, isOurChoice: choice !== undefined };
    const isCacheable = mayBeCached && request.method === 'GET' && CACHED_TYPES.includes(type);
    // The answer to a request from another origin may differ in its CORS headers.
    const key = `${request.headers?.origin} ${request.url}`;
    const cached = isCacheable ? this.#cache.get(key) : undefined;
    const result =
      cached ??
      (await this.#client.get({ ...request, timeoutMs: this.#config.timeout * 1000, maxBytes: MAX_RESOURCE_BYTES }));
    if (isFailure(result)) return { error: describeFailure(result), isRefusal: result.cause === 'private_address' };
    if (result.body.truncated) return { error: 'it is over 16 MB, or damaged', isRefusal: true };
    if (isCacheable && isReusable(result)) this.#remember(key, result);
    return { response: result, fromCache: cached !== undefined };
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#client[Symbol.asyncDispose]();
  }

  async #whyDeclined(url: string, method: string, type: string): Promise<string | undefined> {
    if (this.purpose === 'login') return undefined;
    if (!METHODS.includes(method)) return `a crawl sends no ${method}`;
    if (type === 'media' || type === 'eventsource' || type === 'ping')
      return 'media, streams and beacons are not loaded';
    if (this.#isExcluded(url)) return SKIP_REASONS.excluded;
    return this.#config.block_trackers && (await this.#isTracker(url)) ? 'it is a tracker' : undefined;
  }

  async #whyDisallowed(url: string): Promise<string | undefined> {
    if (this.purpose !== 'crawl') return undefined;
    const origin = originOf(url);
    const robots = this.#robots.get(origin) ?? this.#readRobots(origin);
    if (this.#robots.size === MAX_ORIGINS) this.#robots.clear();
    this.#robots.set(origin, robots);
    const rules = await robots;
    if (typeof rules === 'string') return rules;
    return rules.allows(url) ? undefined : SKIP_REASONS.robots_txt;
  }

  async #isTracker(url: string): Promise<boolean> {
    const { getEntity } = (await import('third-party-web')).default;
    return (
      domainOf(url) !== domainOf(this.#config.start_url) && TRACKER_CATEGORIES.includes(getEntity(url)?.category ?? '')
    );
  }

  async #readRobots(origin: string): Promise<RobotsRules | string> {
    const file =
      virtualRobots(this.#config, origin) ??
      (await fetchRobots(this.#client, origin, { timeoutSeconds: ROBOTS_SECONDS, once: true }));
    if ('text' in file) return parseRobots(origin, file.text, tokenFor(this.#config, origin));
    // One failure must not close a host for the rest of the crawl.
    setTimeout(() => this.#robots.delete(origin), ROBOTS_SECONDS * 1000).unref();
    return file.cause === 'private_address'
      ? file.unreachable
      : `its robots.txt could not be read (${file.unreachable})`;
  }

  #remember(key: string, response: HttpResponse): void {
    this.#forget(key);
    this.#cache.set(key, response);
    this.#cachedBytes += weightOf(response);
    for (const oldest of this.#cache.keys()) {
      if (this.#cachedBytes <= MAX_CACHED_BYTES) break;
      this.#forget(oldest);
    }
  }

  #forget(key: string): void {
    const response = this.#cache.get(key);
    if (response !== undefined && this.#cache.delete(key)) this.#cachedBytes -= weightOf(response);
  }
}

function isReusable({ status, headers }: HttpResponse): boolean {
  return status === 200 && !/no-store/i.test(headerLines(headers, 'cache-control').join());
}

/** With an allowance for its headers. */
function weightOf({ body }: HttpResponse): number {
  return body.bytes.length + 2048;
}
