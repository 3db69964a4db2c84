import { setImmediate } from 'node:timers/promises';
import type { CrawlConfig } from '../crawl/config.ts';
import type { FetchRow } from '../crawl/fetch-row.ts';
import { describeSkip, type SkipReason } from '../crawl/fetch-status.ts';
import { MAX_CRAWL_DELAY_SECONDS } from '../crawl/robots.ts';
import { ruleOf } from '../crawl/screening.ts';
import { followsLinks } from '../crawl/tally.ts';
import { type Denials, type Frontier, kindOf, LINKED_KINDS } from '../crawl/wave.ts';
import { logsOut } from '../logins/log-out.ts';
import { requestedUrl } from '../url/ajax.ts';
import { MAX_URL_LENGTH, originOf } from '../url/resolve.ts';
import { inScope, MAX_ORIGINS } from '../url/scope.ts';
import type { SeenSet } from './seen-set.ts';
import type { SiteRobots } from './site-robots.ts';
import { trapIn } from './traps.ts';

/** Browsers give up here too. */
export const MAX_HOPS = 20;
const MAX_SITEMAP_NESTING = 5;
const MAX_ASSET_NESTING = 10;
const MAX_NESTED_ASSETS = 100_000;
const MAX_EXTERNAL_URLS = 100_000;
const MAX_EXTERNAL_URLS_PER_HOST = 500;
const BUSY_MS = 20;

export type Candidates = AsyncIterable<readonly string[]> | Iterable<readonly string[]>;
type Refusal = Pick<FetchRow, 'fetch_status' | 'fetch_error'>;
type Place = Pick<Frontier, 'phase' | 'depth' | 'hops' | 'scope' | 'homeUrl'>;

/** A small trial crawl should not have to read a thousand sitemaps. */
export function maxSitemapFiles({ max_url }: CrawlConfig): number {
  return Math.min(10_000, Math.max(50, Math.ceil(max_url / 10)));
}

/** Decides which of the URLs that were found get fetched. Each one that it refuses gets a row with the reason. */
export class Admission {
  readonly skipped: FetchRow[] = [];
  readonly seen: SeenSet;
  readonly #deniedByDepth: Record<number, number> = {};
  readonly #config: CrawlConfig;
  readonly #robots: SiteRobots;
  readonly #isLoggedIn: boolean;
  readonly #rule: ReturnType<typeof ruleOf>;
  #restedAt = performance.now();

  constructor(config: CrawlConfig, robots: SiteRobots, seen: SeenSet, isLoggedIn: boolean) {
    this.#isLoggedIn = isLoggedIn;
    this.#config = config;
    this.#robots = robots;
    this.seen = seen;
    this.#rule = ruleOf(config);
  }

  /** The new URLs that may be fetched. They are sorted before they are judged, so timing cannot change the result. */
  async admit(candidates: Candidates, place: Place): Promise<string[]> {
    const kind = kindOf(place.phase);
    // A sitemap may be on another host, and may also be linked as a page.
    const prefix = LINKED_KINDS.includes(kind) ? '' : `${kind} `;
    const fresh: string[] = [];
    for await (const urls of candidates) {
      for (const url of urls) {
        const belongs = prefix !== '' || inScope(place.scope, url) !== (kind === 'external');
        if (belongs && this.seen.add(prefix + url) === 1) fresh.push(detached(url));
      }
    }
    // The site's other addresses are judged as the site is, and their robots.txt is not asked for.
    const judged = (url: string): string =>
      kind === 'probe' ? originOf(place.homeUrl) + url.slice(originOf(url).length) : url;
    const hosts = await this.#takeHosts(fresh.sort().map(judged), place);
    const admitted: string[] = [];
    for (const url of fresh) {
      if (this.#mustRest) await this.#rest();
      const reason = this.#unwanted(url, place) ?? (hosts.get(originOf(url)) === false ? 'too_many_hosts' : undefined);
      const refusal =
        skip(reason) ?? (await this.#robotsRefusal(judged(url), place)) ?? skip(this.#endless(url, place));
      if (refusal === undefined) admitted.push(url);
      else this.skipped.push({ kind, url, ...refusal });
      if (refusal?.fetch_status === 'robots_txt' && followsLinks(place.phase))
        this.#deniedByDepth[place.depth] = (this.#deniedByDepth[place.depth] ?? 0) + 1;
    }
    return kind === 'external' ? interleaved(admitted) : admitted;
  }

  get denials(): Denials & { readonly count: number } {
    const pages = this.skipped.filter(({ kind, fetch_status }) => kind === 'page' && fetch_status === 'robots_txt');
    const sample = pages[0] && { url: pages[0].url, fetch_status: pages[0].fetch_status, fetched_at: Date.now() };
    return { count: pages.length, byDepth: this.#deniedByDepth, sample };
  }

  /** Whether any of the URLs is new and would be allowed. Nothing is marked as seen. */
  async wouldAdmit(candidates: Candidates, place: Place): Promise<boolean> {
    for await (const urls of candidates) {
      for (const url of urls) {
        if (this.#mustRest) await this.#rest();
        if (this.seen.has(url) || this.#unwanted(url, { ...place, hops: 0 }) !== undefined) continue;
        if ((await this.#robotsRefusal(url, place)) === undefined) return true;
      }
    }
    return false;
  }

  /** Whether there is room for each of the site's origins, since subdomains can be endless too. Reads their robots.txt together. */
  async #takeHosts(urls: readonly string[], place: Place): Promise<Map<string, boolean>> {
    const hosts = new Map<string, boolean>();
    for (const url of urls) {
      if (this.#mustRest) await this.#rest();
      const origin = originOf(url);
      if (hosts.has(origin) || !inScope(place.scope, url) || this.#unwanted(url, place) !== undefined) continue;
      const hasRoom = this.seen.has(`origin ${origin}`) || this.seen.add('origins') <= MAX_ORIGINS;
      if (hasRoom) this.seen.add(`origin ${origin}`);
      hosts.set(origin, hasRoom);
    }
    await Promise.all([...hosts].map(([origin, hasRoom]) => hasRoom && this.#robots.of(origin)));
    return hosts;
  }

  /** On a laptop the server shares this thread, and a user's patterns can take long over each URL. */
  get #mustRest(): boolean {
    return performance.now() - this.#restedAt > BUSY_MS;
  }

  async #rest(): Promise<void> {
    await setImmediate();
    this.#restedAt = performance.now();
  }

  #unwanted(url: string, { phase, hops }: Place): SkipReason | undefined {
    if (hops > MAX_HOPS) return 'too_many_redirects';
    if (url.length > MAX_URL_LENGTH) return 'url_too_long';
    if (this.#isLoggedIn && phase !== 'external' && logsOut(url)) return 'logs_out';
    if (phase === 'start' || phase === 'sitemaps' || phase === 'vitals') return undefined;
    return this.#rule(url, kindOf(phase) === 'page' || phase === 'probes');
  }

  #endless(url: string, { phase, depth, hops }: Place): SkipReason | undefined {
    if (phase === 'sitemaps') {
      const tooMany = depth > MAX_SITEMAP_NESTING || this.seen.add('sitemap files') > maxSitemapFiles(this.#config);
      return tooMany ? 'too_many_sitemaps' : undefined;
    }
    if (phase === 'external') {
      const tooMany =
        this.seen.add(`external ${originOf(url)}`) > MAX_EXTERNAL_URLS_PER_HOST ||
        this.seen.add('external URLs') > MAX_EXTERNAL_URLS;
      return tooMany ? 'too_many_external' : undefined;
    }
    if (
      phase === 'resources' &&
      depth > 1 &&
      (depth > MAX_ASSET_NESTING || this.seen.add('assets') > MAX_NESTED_ASSETS)
    )
      return 'too_many_assets';
    // What the user gave or the site's owner listed is no trap.
    const trusted = kindOf(phase) !== 'page' || (depth === 1 && (phase !== 'listed' || hops === 0));
    return trusted ? undefined : trapIn(url, this.seen, this.#config.max_query_variants);
  }

  async #robotsRefusal(url: string, { scope, phase }: Place): Promise<Refusal | undefined> {
    if (!inScope(scope, url)) return undefined;
    const robots = await this.#robots.of(originOf(url));
    if (!('allows' in robots)) {
      const fetch_error = `${originOf(url)}/robots.txt could not be read (${robots.unreachable}), so nothing there may be fetched`;
      return { fetch_status: robots.cause, fetch_error };
    }
    if (!robots.allows(requestedUrl(url))) return skip('robots_txt');
    // The start URL's own host fails the crawl instead, with a remedy.
    const delay = robots.crawlDelaySeconds ?? 0;
    const { max_speed } = this.#config;
    const isTooSlow =
      phase !== 'start' && delay > MAX_CRAWL_DELAY_SECONDS && (max_speed === 'max' || max_speed > 1 / delay);
    return isTooSlow
      ? { fetch_status: 'robots_txt', fetch_error: `skipped: robots.txt sets a Crawl-delay of ${delay} s` }
      : undefined;
  }
}

function skip(reason: SkipReason | undefined): Refusal | undefined {
  return reason && { fetch_status: reason, fetch_error: describeSkip(reason) };
}

/** Each host's first URL, then each one's second, so that waiting for one host does not hold up the others. */
function interleaved(urls: readonly string[]): string[] {
  const ranked = [...Map.groupBy(urls, originOf).values()].flatMap((own) => own.map((url, rank) => ({ url, rank })));
  return ranked.sort((one, other) => one.rank - other.rank).map(({ url }) => url);
}

/** A line that was split from a part's text keeps all of that text alive. A copy does not. */
function detached(line: string): string {
  return Buffer.from(line, 'latin1').toString('latin1');
}
