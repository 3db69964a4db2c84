import type { Blobs } from '../ports/blobs.ts';
import { findJson, unlessDamaged } from '../ports/stored.ts';
import { anyOf } from '../text/regex.ts';
import { clip } from '../text/strings.ts';
import { requestedUrl } from '../url/ajax.ts';
import { filterQuery } from '../url/query-filter.ts';
import { MAX_URL_LENGTH, originOf, resolveUrl, withoutFragment } from '../url/resolve.ts';
import { inScope, type Scope } from '../url/scope.ts';
import type { CrawlConfig } from './config.ts';
import { SKIP_REASONS, type SkipReason } from './fetch-status.ts';
import { robotsKey } from './keys.ts';
import type { Crawl } from './record.ts';
import { parseRobots, type RobotsFile, type RobotsRules, tokenFor, virtualRobots } from './robots.ts';

export interface RefusedUrl {
  readonly url: string;
  readonly reason: string;
}

export interface Screened {
  /** As the crawl would request them, each once. */
  readonly accepted: readonly string[];
  readonly refused: readonly RefusedUrl[];
}

const RESOURCE_PATH =
  /\.(?:[cm]?js|css|map|json|webmanifest|wasm|xml|gz|txt|png|jpe?g|gif|webp|avif|svg|ico|bmp|woff2?|[ot]tf|eot|mp[34]|m4[av]|webm|mov|og[agv]|wav|flac|vtt)$/i;

/** No link says what an offered URL is, so its name has to. */
export function looksLikeResource(url: string): boolean {
  return RESOURCE_PATH.test(new URL(url).pathname);
}

/** Gives the reason, if there is one, for which a configuration rules out a URL of its site. */
export function ruleOf(config: CrawlConfig): (url: string, isPage: boolean) => SkipReason | undefined {
  const { include_patterns, exclude_patterns, page_extensions, allow_query_params, alternate_start_urls } = config;
  const matches = include_patterns.length === 0 ? (): boolean => true : anyOf(include_patterns);
  const isIncluded =
    page_extensions.length === 0 ? matches : (url: string): boolean => mayBePage(url, page_extensions) && matches(url);
  const isExcluded = anyOf(exclude_patterns);
  return (url, isPage) => {
    if (alternate_start_urls.includes(url)) return undefined;
    if (isExcluded(url) || (isPage && !isIncluded(url))) return 'excluded';
    return isPage && !allow_query_params && withoutFragment(url).includes('?') ? 'query_params' : undefined;
  };
}

/** A path that ends in no extension may be a page too. One that ends in `.2` is a version, and has none. */
function mayBePage(url: string, extensions: readonly string[]): boolean {
  const extension = /\.([a-z][a-z\d]{0,4})$/i.exec(new URL(url).pathname)?.[1];
  return extension === undefined || extensions.includes(extension.toLowerCase());
}

/** Sets apart what no crawl could request. */
export function sortUrls(urls: readonly string[]): Screened {
  const accepted = new Set<string>();
  const refused: RefusedUrl[] = [];
  for (const given of new Set(urls)) {
    const url = resolveUrl(given);
    if (url !== null && url.length <= MAX_URL_LENGTH) accepted.add(url);
    else {
      const reason =
        given.length > MAX_URL_LENGTH || url ? SKIP_REASONS.url_too_long : 'it is not an http or https URL';
      // Without a password, if it holds one.
      refused.push({ url: clip(given, 200).replace(/[^/]*@/, ''), reason });
    }
  }
  return { accepted: [...accepted], refused };
}

/** Says at once what the planner would say of these URLs, as far as that takes no request. */
export async function screenUrls(blobs: Blobs, crawl: Crawl, scope: Scope, urls: readonly string[]): Promise<Screened> {
  const { config } = crawl;
  const rule = ruleOf(config);
  const robots = new Map<string, RobotsRules | undefined>();
  const reasonAgainst = async (url: string): Promise<SkipReason | undefined> => {
    if (!inScope(scope, url)) return 'out_of_scope';
    const origin = originOf(url);
    if (!robots.has(origin)) robots.set(origin, await knownRobots(blobs, crawl, origin));
    if (robots.get(origin)?.allows(requestedUrl(url)) === false) return 'robots_txt';
    return url === config.start_url ? undefined : rule(url, !looksLikeResource(url));
  };
  const sorted = sortUrls(urls);
  const accepted = new Set<string>();
  const refused = [...sorted.refused];
  for (const whole of sorted.accepted) {
    const isFiltered = config.filter_query_params && whole !== config.start_url && !looksLikeResource(whole);
    const url = isFiltered ? filterQuery(whole, config) : whole;
    const reason = await reasonAgainst(url);
    if (reason === undefined) accepted.add(url);
    else refused.push({ url: whole, reason: SKIP_REASONS[reason] });
  }
  return { accepted: [...accepted], refused };
}

async function knownRobots(blobs: Blobs, { id, config }: Crawl, origin: string): Promise<RobotsRules | undefined> {
  const file =
    virtualRobots(config, origin) ?? (await findJson<RobotsFile>(blobs, robotsKey(id, origin)).catch(unlessDamaged));
  return file && 'text' in file ? parseRobots(origin, file.text, tokenFor(config, origin)) : undefined;
}
