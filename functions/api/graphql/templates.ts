import type { Rule } from '../../../shared/audit/rule.ts';
import { rulesOf } from '../../../shared/audit/rule-book.ts';
import { RULES } from '../../../shared/audit/rules.ts';
import { FAILED_STATUSES } from '../../../shared/crawl/fetch-status.ts';
import type { Crawl } from '../../../shared/crawl/record.ts';
import type { Slice } from '../../../shared/query/slice.ts';

export interface Template {
  readonly code: string;
  readonly name: string;
  readonly slice: Slice;
  readonly description?: string;
  readonly category?: string;
  readonly severity?: string;
}

export const where = (...field: unknown[]): Record<string, unknown> => ({ field });
export const ALL_PAGES = 'all_pages';

/** Lumar's codes that are a filter on pages. */
const FILTERS: Record<string, [name: string, ...filters: unknown[]]> = {
  [ALL_PAGES]: ['All pages'],
  '200_pages': ['Pages that answer 200', where('status_code', 'equals', 200)],
  '301_redirects': ['301 redirects', where('status_code', 'equals', 301)],
  non_301_redirects: [
    'Other redirects',
    where('redirect_location', 'has_value'),
    where('status_code', 'not_equals', 301),
  ],
  '4xx_errors': ['4xx errors', where('status_code', 'between', [400, 500])],
  '5xx_errors': ['5xx errors', where('status_code', 'between', [500, 600])],
  broken_pages: [
    'Broken pages',
    where('status_code', 'between', [400, 500]),
    where('status_code', 'not_one_of', [401, 403, 429]),
  ],
  unauthorised_pages: ['Unauthorised pages', where('status_code', 'one_of', [401, 403])],
  uncategorised_http_response_codes: [
    'Statuses outside 200 to 599',
    where('fetched', 'equals', true),
    where('status_code', 'not_between', [200, 600]),
  ],
  failed_urls: ['URLs that gave no answer', where('fetch_status', 'one_of', FAILED_STATUSES)],
  uncrawled_urls: ['URLs that were not requested', where('requested', 'equals', false)],
  max_redirections: ['Over 4 redirects in a row', where('redirect_count', 'gt', 4)],
  canonicalized_noindexed_pages: [
    'Canonicalised and noindex',
    where('canonicalized_page', 'equals', true),
    where('meta_robots_index', 'equals', false),
  ],
  self_canonicalized_pages: ['Pages that are their own canonical', where('is_self_canonical', 'equals', true)],
  http_pages: ['Pages on http', where('url', 'startswith', 'http:'), where('parsed_html', 'equals', true)],
  max_external_links: ['Over 10 external links', where('external_outlinks', 'gt', 10)],
  max_content_size: ['Over 51,200 bytes of text', where('content_size', 'gt', 51_200)],
  unlinked_paginated_pages: [
    'Paginated pages that no link leads to',
    where('rel_prev', 'has_value'),
    where('nb_inlinks', 'equals', 0),
  ],
};

/** Lumar's codes that are a rule. */
const RULE_CODES = {
  redirection_loop: 'redirect_loop',
  all_broken_redirects: 'redirect_to_error',
  meta_refresh_redirect: 'meta_refresh',
  javascript_redirects: 'script_redirect',
  missing_titles: 'missing_title',
  short_titles: 'title_too_short',
  max_title_length: 'title_too_wide',
  missing_descriptions: 'missing_meta_description',
  short_descriptions: 'meta_description_too_short',
  max_description_length: 'meta_description_too_long',
  missing_h1_tags: 'missing_h1',
  pages_with_duplicate_titles: 'duplicate_title',
  pages_with_duplicate_descriptions: 'duplicate_meta_description',
  duplicate_body_content: 'duplicate_content',
  thin_pages: 'thin_content',
  empty_pages: 'empty_page',
  canonicalized_pages: 'canonicalised',
  pages_without_canonical_tag: 'missing_canonical',
  disallowed_urls: 'blocked_by_robots',
  broken_js_css: 'broken_resource',
  max_links: 'too_many_links',
  max_html_size: 'heavy_html',
  max_load_time: 'slow_response',
  max_url_length: 'url_too_long',
  error_pages_in_sitemaps: 'sitemap_lists_error',
  redirecting_pages_in_sitemaps: 'sitemap_lists_redirect',
};

function templatesFor(rules: readonly Rule[]): Template[] {
  const byId = new Map([...RULES, ...rules].map((rule) => [rule.id, rule]));
  const ofRule = ([code, id]: [string, string]): Template => {
    const { title, why, category, severity } = byId.get(id) as Rule;
    return { code, name: title, description: why, category, severity, slice: { rules: [id] } };
  };
  const all: Template[] = [
    ...Object.entries(FILTERS).map(([code, [name, ...filters]]) => ({ code, name, slice: { filters } })),
    { code: 'excessive_redirects_in', name: 'Over 30 redirects lead to it', slice: { redirectsIn: 30 } },
    {
      code: 'duplicate_pages',
      name: 'Duplicate pages',
      slice: { rules: ['duplicate_content', 'near_duplicate_content'] },
    },
    ...Object.entries(RULE_CODES).map(ofRule),
    ...[...byId.keys()].map((id) => ofRule([id, id])),
  ];
  // A user's own rule takes the place of the template with its code.
  return [...new Map(all.map((template) => [template.code, template])).values()];
}

export const TEMPLATES = templatesFor([]);

/** At the crawl's thresholds, and with its own rules. */
export function templatesOf({ config }: Crawl): Template[] {
  return templatesFor(rulesOf(config));
}
