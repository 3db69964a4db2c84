/** Worst first. `error` loses traffic or breaks a visit; `info` is a refinement. */
export const SEVERITIES = ['error', 'warning', 'info'] as const;
export type Severity = (typeof SEVERITIES)[number];

export const CATEGORIES = {
  responses: 'Responses',
  redirects: 'Redirects',
  indexability: 'Indexability',
  canonicals: 'Canonicals',
  titles_and_headings: 'Titles and headings',
  content: 'Content',
  links: 'Links',
  sitemaps: 'Sitemaps',
  languages: 'Languages',
  urls: 'URLs',
  images: 'Images',
  structured_data: 'Structured data',
  performance: 'Performance',
  security: 'Security',
  rendering: 'Rendering',
  custom: 'Your own rules',
} as const;
export type Category = keyof typeof CATEGORIES;

/** Those that a user's filter can be a rule on. */
export const JUDGED_TABLES = [
  'pages',
  'links',
  'resources',
  'external_links',
  'structured_data',
  'sitemaps',
  'console_messages',
  'requests',
] as const;

/** What not every crawl gathers. `all_links` is every link from the start URL, and `whole_site` those from sitemaps' pages too. */
export type Need =
  'resources' | 'external_links' | 'rendering' | 'paints' | 'sitemaps' | 'probes' | 'all_links' | 'whole_site';

export interface Threshold {
  readonly value: number;
  readonly unit: string;
  readonly range: readonly [min: number, max: number];
  /** The same rule at another value. */
  readonly at: (value: number) => Rule;
}

/** All that is known about one kind of problem. The report and the documentation are written from these values. */
export interface Rule extends Restraint {
  readonly id: string;
  readonly category: Category;
  readonly severity: Severity;
  readonly title: string;
  readonly why: string;
  readonly fix: string;
  /** The fix takes writing or rebuilding, and so is no quick win. */
  readonly isLaborious?: true;
  /** One change to a template or to the server mends it everywhere. */
  readonly isOneFix?: true;
  /** Its details name the cause, so findings that have the same are one fix. */
  readonly namesCause?: true;
  readonly threshold?: Threshold;
  /** A query for `url`, `details`, and `target`: the other URL that the finding is about, or null. */
  readonly findings: string;
  /** For the query's placeholders. */
  readonly parameters?: readonly string[];
  /** On a crawl that lacks this it is not run, and not shown as passed. */
  readonly needs?: Need;
  /** How much more or less it costs than the usual rule of its severity. */
  readonly weight?: number;
  /** For a rule about hyperlinks: which of a page's links to the target a finding is about, as SQL over that link. */
  readonly link?: string;
  /** Set if the user chose its severity, which then stands however much harm it does. */
  readonly isPinned?: boolean;
}

/** What spares the reader findings that are true and not worth acting on. A rule that the user names has none of it. */
export interface Restraint {
  /** All of its findings are folded. */
  readonly isTaste?: true;
  /** It says nothing of a page that is kept out of the index, or whose content we did not get to see. */
  readonly isAboutContent?: true;
  /** It says nothing of a page of which one of these says the same. */
  readonly yieldsTo?: readonly string[];
  /** Beside a finding of one of these about the same URL it is no fix of its own, and unless it is an error it is folded. */
  readonly followsFrom?: readonly string[];
  /** SQL over `url`, `details` and `target`: the findings that are left out, and those that are folded as plainly meant. */
  readonly quietWhen?: string;
  readonly foldWhen?: string;
}

/** A rule with a number that a configuration can change. */
export function tunable(
  value: number,
  unit: string,
  make: (value: number) => Rule,
  range: Threshold['range'] = [0, 1e9],
): Rule {
  return { ...make(value), threshold: { value, unit, range, at: (other) => tunable(other, unit, make, range) } };
}
