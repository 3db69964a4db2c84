import { isDeepStrictEqual } from 'node:util';
import { type CrawlConfig, parseConfig } from '../../crawl/config.ts';
import { OUTCOMES } from '../../crawl/counts.ts';
import type { Crawl } from '../../crawl/record.ts';
import type { Project } from '../../projects/projects.ts';
import { inScope, scopeOf, wwwTwinOf } from '../../url/scope.ts';

/** No value of these shows the crawler a page that a stranger could not find and open. */
const HARMLESS: ReadonlySet<string> = new Set<keyof CrawlConfig>([
  'name',
  'max_speed',
  'max_url',
  'max_depth',
  'max_query_variants',
  'max_concurrency',
  'max_retries',
  'max_body_mb',
  'timeout',
  'finish_on_pause',
  'agent_kind',
  'use_cookies',
  'ajax_crawling',
  'allow_other_domains',
  'crawl_subdomains',
  'include_patterns',
  'exclude_patterns',
  'page_extensions',
  'allow_query_params',
  'filter_query_params',
  'query_params_list',
  'whitelist_params_mode',
  'follow_nofollow',
  'discover_sitemaps',
  'strict_sitemaps',
  'sitemap_only',
  'resource_checker',
  'keep_assets',
  'check_external_links',
  'js_rendering',
  'render_wait',
  'watched_resources',
  'follow_requests',
  'block_trackers',
  'viewport',
  'screenshots',
  'cwv_sample_size',
  'rules',
  'audit_exclude',
  'traffic_field',
  'custom_rules',
  'custom_fields',
  'trigger_coc',
  'alerts',
  'notifications',
  'google_search_console_params',
  'google_analytics_params',
  'majestic_params',
  'at_internet_params',
]);

const HARMLESS_HEADER = /^(?:accept|accept-language|from|dnt|cache-control)$/i;
/** Short words, a language or a version. */
const PLAIN_PATH =
  /^(?:\/(?:~?[a-z]{1,15}(?:[-_.][a-z]{1,15}){0,3}|[a-z]{2}[-_][A-Z]{2}|v?\d{1,4}(?:\.[\dx]{1,3}){0,2}))+\/?$/;
const USUAL_SITEMAP = /^\/(?:wp-)?sitemap(?:[_-]index)?\.xml(?:\.gz)?$/;

/** These are harmless at some values. */
const HARMLESS_IF: Partial<Record<string, (config: CrawlConfig, project: Project) => boolean>> = {
  start_url: ({ start_url }, project) => isEntrance(start_url, project),
  alternate_start_urls: (config, project) => config.alternate_start_urls.every((url) => isEntrance(url, project)),
  sitemaps: ({ sitemaps }, project) => sitemaps.every((url) => USUAL_SITEMAP.test(pathOn(project, url) ?? '')),
  // Sites open their paywalls to search engines, and their firewalls to a name that was agreed.
  user_agent: ({ user_agent }) => user_agent.toLowerCase() === 'gossamer',
  extra_headers: ({ extra_headers }) => Object.keys(extra_headers).every((name) => HARMLESS_HEADER.test(name)),
  robots_token: ({ robots_token }) => !robots_token,
  proxy: ({ use_proxy }) => !use_proxy,
};

let defaults: Readonly<Record<string, unknown>> | undefined;

/**
 * Why a crawl may hold pages that the public cannot see, or undefined if it is known to be an anonymous crawl of the
 * project's own site. A setting that is not listed here counts against it, unless it has its default.
 */
export function whyPrivate(crawl: Crawl, project: Project): string | undefined {
  if (crawl.listedUrls > 0) return 'It is a crawl of a list of URLs.';
  if (crawl.wasOffered || (crawl.continues !== undefined && crawl.loopId === undefined))
    return 'It was handed URLs, which may lead where no public link does.';
  if (mayBeLoginLink(crawl))
    return 'Its start URL may be a login link: it has a path, which looks like a token, redirects, or leads to a cookie.';
  const keys = doubtfulSettings(crawl.config, project);
  if (keys.includes('start_url'))
    return "It starts neither at the site's home page nor at the project's start URL, or its start URL has a query.";
  return keys.length === 0 ? undefined : `It sets ${keys.join(', ')}, which may open pages that the public cannot see.`;
}

function doubtfulSettings(config: CrawlConfig, project: Project): string[] {
  defaults ??= parseConfig({ start_url: 'https://example.invalid/' });
  const isHarmless = ([key, value]: [string, unknown]): boolean =>
    HARMLESS.has(key) || (HARMLESS_IF[key]?.(config, project) ?? isDeepStrictEqual(value, defaults?.[key]));
  return Object.entries(config).flatMap((entry) => (isHarmless(entry) ? [] : entry[0]));
}

/** With its query. Undefined if the URL is not on the project's site. */
function pathOn({ startUrl }: Project, url: string): string | undefined {
  const { pathname, search } = new URL(url);
  return inScope(scopeOf([startUrl, wwwTwinOf(startUrl)]), url) ? pathname + search : undefined;
}

/** Any other URL could have a token in it. */
function isEntrance(url: string, project: Project): boolean {
  const path = pathOn(project, url);
  return path === '/' || path === new URL(project.startUrl).pathname;
}

/** A project's own start URL can have a token in its path too. */
function mayBeLoginLink({ config, hadCookies, tally }: Crawl): boolean {
  const { pathname } = new URL(config.start_url);
  const isRedirected = (tally.byDepth[0]?.[OUTCOMES.indexOf('fetched_3xx')] ?? 0) > 0;
  return pathname !== '/' && (hadCookies === true || isRedirected || !PLAIN_PATH.test(pathname));
}
