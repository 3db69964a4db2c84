import { FAILURE_CAUSES } from '../http/failure.ts';

/** Every reason for which a URL is not requested, with what its row says. */
export const SKIP_REASONS = {
  robots_txt: 'robots.txt disallows it',
  nofollow: 'only nofollow links lead to it',
  excluded: 'include_patterns, exclude_patterns or page_extensions rule it out',
  query_params: 'it has a query, and allow_query_params is off',
  logs_out: 'it would end the login that the crawl uses',
  max_depth: 'it lies deeper than max_depth',
  max_url: 'the crawl reached max_url first',
  terminated: 'the crawl was ended first',
  out_of_scope: 'it belongs to another site',
  private_address: 'its host has an address that may not be reached from here',
  not_checked: 'resource_checker is off',
  not_linked: 'only outside data, such as a server log, names it',
  too_many_redirects: 'too many redirects lead to it',
  too_many_sitemaps: 'the limit on sitemap files was reached',
  too_many_hosts: 'the limit on hosts was reached',
  too_many_external: 'the limit on external links was reached',
  too_many_assets: 'the limit on what style sheets and scripts name was reached',
  url_too_long: 'its URL is too long',
  repeated_segments: 'its path repeats itself, as in an endless URL space',
  too_many_parameters: 'its query has too many or repeated parameters, as in an endless URL space',
  session_id: 'it was already fetched with another session id',
  max_query_variants: 'its path was already fetched with max_query_variants different queries',
} as const;

export type SkipReason = keyof typeof SKIP_REASONS;

/** `unreadable` is a page that made the fetcher itself fail. */
export const FAILED_STATUSES = [...FAILURE_CAUSES, 'unreadable'] as const;

/** What became of a URL. */
export type FetchStatus = 'success' | (typeof FAILED_STATUSES)[number] | SkipReason;
export const FETCH_STATUSES = ['success', ...FAILED_STATUSES, ...Object.keys(SKIP_REASONS)] as FetchStatus[];

export function describeSkip(reason: SkipReason): string {
  return `skipped: ${SKIP_REASONS[reason]}`;
}
