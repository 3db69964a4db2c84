import type { Severity } from '../../../shared/audit/rule.ts';
import type { ListedFinding } from '../../../shared/inspect/listing.ts';
import { type ErrorType, errorTypeOf, type UrlRow } from './rows.ts';

type Name = readonly [category: string, issue: string, type: Severity];

export const ISSUE_FIELDS = ['url', 'type', 'category', 'issue', 'details'] as const;

/** The thresholds that these names stand for, as settings of our rules. */
export const THRESHOLDS = {
  title_too_short: 30,
  title_too_long: 60,
  meta_description_too_short: 120,
  meta_description_too_long: 160,
  thin_content: 300,
  slow_response: 1000,
  heavy_html: 1024,
};

const FAILURES: Record<ErrorType, string> = {
  dns_not_found: 'DNS Not Found',
  connection_refused: 'Connection Refused',
  timeout: 'Request Timeout',
  ssl_error: 'SSL/TLS Error',
  connection_error: 'Connection Error',
};

function badAnswer({ status_code, fetch_status, details }: ListedFinding): Name | undefined {
  if (status_code === null) {
    const hasName = fetch_status !== 'malformed' && fetch_status !== 'unreadable';
    return ['Technical', hasName ? FAILURES[errorTypeOf(fetch_status, details)] : 'No Response', 'error'];
  }
  if (status_code < 400) return undefined;
  return ['Technical', `${status_code} ${status_code < 500 ? 'Client' : 'Server'} Error`, 'error'];
}

function performance(isBad: boolean, bad: string, moderate: string): Name {
  return isBad ? ['Performance', bad, 'error'] : ['Performance', moderate, 'warning'];
}

const DUPLICATE: Name = ['Duplication', 'Duplicate Content Detected', 'warning'];

/** What this API calls the findings of our rules. It has no name for those of the others. */
const NAMES: Record<string, Name | ((finding: ListedFinding) => Name | undefined)> = {
  missing_title: ['SEO', 'Missing Title Tag', 'error'],
  title_too_long: ['SEO', 'Title Too Long', 'warning'],
  title_too_short: ['SEO', 'Title Too Short', 'warning'],
  missing_meta_description: ['SEO', 'Missing Meta Description', 'error'],
  meta_description_too_long: ['SEO', 'Meta Description Too Long', 'warning'],
  meta_description_too_short: ['SEO', 'Meta Description Too Short', 'warning'],
  missing_h1: ['SEO', 'Missing H1 Tag', 'error'],
  thin_content: ['Content', 'Thin Content', 'warning'],
  broken_image: ({ target_status }) => ['Content', `Broken Image (${target_status ?? 'No Response'})`, 'error'],
  client_error: badAnswer,
  server_error: badAnswer,
  access_denied: badAnswer,
  throttled: badAnswer,
  fetch_failed: badAnswer,
  tls_error: badAnswer,
  redirect: ({ status_code }) => ['Technical', `${status_code} Redirect`, 'info'],
  missing_canonical: ['Technical', 'Missing Canonical URL', 'warning'],
  canonicalised: ['Technical', 'Canonical URL Different', 'warning'],
  slow_response: ({ load_time }) =>
    performance(Number(load_time) > 3000, 'Slow Response Time', 'Moderate Response Time'),
  heavy_html: ({ size_bytes }) =>
    performance(Number(size_bytes) > 3 * 1024 * 1024, 'Large Page Size', 'Moderate Page Size'),
  missing_viewport: ['Mobile', 'Missing Viewport Meta Tag', 'error'],
  missing_lang: ['Accessibility', 'Missing Language Attribute', 'warning'],
  images_missing_alt: ['Accessibility', 'Images Without Alt Text', 'warning'],
  missing_og_tags: ({ has_og_tags }) => (has_og_tags ? undefined : ['Social', 'Missing OpenGraph Tags', 'warning']),
  missing_twitter_card: ({ has_twitter_tags }) =>
    has_twitter_tags ? undefined : ['Social', 'Missing Twitter Card Tags', 'warning'],
  no_structured_data: ['Structured Data', 'No Structured Data', 'error'],
  noindex: ['Indexability', 'Noindex Tag Present', 'error'],
  nofollow: ['Indexability', 'Nofollow Tag Present', 'error'],
  duplicate_content: DUPLICATE,
  near_duplicate_content: DUPLICATE,
};

export const NAMED_RULES = Object.keys(NAMES);

export function issueRows(finding: ListedFinding): UrlRow[] {
  const naming = NAMES[finding.rule];
  const name = typeof naming === 'function' ? naming(finding) : naming;
  if (name === undefined) return [];
  const [category, issue, type] = name;
  return [{ url: finding.url, type, category, issue, details: finding.details }];
}
