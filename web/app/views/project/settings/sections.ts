import type { Tier } from '../../../../../shared/accounts/tiers.ts';
import { ASSET_KINDS } from '../../../../../shared/copies/kinds.ts';
import type { Choices } from '../../../ui/inputs.tsx';

export interface Setting {
  /** A dot leads into an object. */
  readonly key: string;
  readonly label: string;
  /** `lines` is a list of texts. */
  readonly kind: 'text' | 'secret' | 'number' | 'lines' | 'switch' | Choices;
  readonly hint?: string;
  readonly tier?: Tier;
}

interface Section {
  readonly title: string;
  readonly hint: string;
  readonly settings: readonly Setting[];
}

const PATTERNS = 'One RE2 expression on each line, looked for in the URL';
const DEVICES: Choices = [
  ['web', 'Desktop'],
  ['mobile', 'Phone'],
];
const SCHEMES: Choices = ['Basic', 'Digest', 'NTLM'].map((scheme) => [scheme, scheme]);

/** The settings that have a control. All others are in the JSON, and the form leaves them as they are. */
export const SECTIONS: readonly Section[] = [
  {
    title: 'Basics',
    hint: 'A name cannot be changed once it is saved.',
    settings: [
      { key: 'name', label: 'Name', kind: 'text' },
      { key: 'start_url', label: 'Start URL', kind: 'text' },
    ],
  },
  {
    title: 'Limits',
    hint: 'The crawl stops at whichever it reaches first.',
    settings: [
      { key: 'max_url', label: 'Most pages', kind: 'number' },
      { key: 'max_depth', label: 'Greatest depth', kind: 'number' },
      {
        key: 'max_speed',
        label: 'Requests a second',
        kind: 'number',
        hint: 'Or “max”. Over 10 needs proof of ownership.',
      },
      { key: 'timeout', label: 'Seconds for a request', kind: 'number' },
    ],
  },
  {
    title: 'Scope',
    hint: 'Which URLs are fetched.',
    settings: [
      { key: 'include_patterns', label: 'Only URLs that match', kind: 'lines', hint: PATTERNS },
      { key: 'exclude_patterns', label: 'No URLs that match', kind: 'lines', hint: PATTERNS },
      { key: 'alternate_start_urls', label: 'More start URLs', kind: 'lines', hint: 'One on each line' },
      { key: 'sitemaps', label: 'More sitemaps', kind: 'lines', hint: 'Beside those in robots.txt' },
      { key: 'crawl_subdomains', label: 'Crawl subdomains', kind: 'switch' },
      { key: 'allow_query_params', label: 'Crawl URLs that have a query', kind: 'switch' },
      { key: 'follow_nofollow', label: 'Follow nofollow links', kind: 'switch' },
      { key: 'sitemap_only', label: 'Fetch only what sitemaps list', kind: 'switch' },
      { key: 'resource_checker', label: 'Check images, scripts and styles', kind: 'switch' },
      {
        key: 'keep_assets',
        label: 'Keep for offline copies',
        kind: 'lines',
        hint: `One on each line: ${ASSET_KINDS.join(', ')}`,
      },
      { key: 'check_external_links', label: 'Check links to other sites', kind: 'switch' },
    ],
  },
  {
    title: 'Requests',
    hint: 'Give a login for a site behind HTTP authentication. Its password is stored encrypted, and never shown again.',
    settings: [
      { key: 'user_agent', label: 'User agent', kind: 'text' },
      { key: 'agent_kind', label: 'Device', kind: DEVICES },
      { key: 'http_auth.username', label: 'Login name', kind: 'text' },
      { key: 'http_auth.password', label: 'Login password', kind: 'secret' },
      { key: 'http_auth.scheme', label: 'Login scheme', kind: SCHEMES },
    ],
  },
  {
    title: 'Rendering',
    hint: 'A real browser sees what scripts add, but takes far longer.',
    settings: [
      { key: 'js_rendering', label: 'Run JavaScript', kind: 'switch', tier: 'extra' },
      { key: 'screenshots', label: 'Keep a screenshot of each page', kind: 'switch', tier: 'extra' },
      { key: 'cwv_sample_size', label: 'Pages to measure Core Web Vitals on', kind: 'number', tier: 'extra' },
    ],
  },
];
