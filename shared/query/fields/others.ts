import { CATEGORIES, SEVERITIES } from '../../audit/rule.ts';
import { LINK_TYPES, PLACEMENTS, typesWithRole } from '../../extract/link-types.ts';
import { type Field, many, one } from '../field.ts';
import { FETCH_FIELDS, REDIRECT_FIELDS, statusRange } from './common.ts';
import { DUPLICATE_STATUSES } from './page-duplicates.ts';

export const LINK_FIELDS: readonly Field[] = [
  one('origin', 'string', 'The page that holds the link.'),
  one('target', 'string', 'The URL that it names.'),
  one('type', LINK_TYPES, '`href` is a hyperlink, and `refresh` a meta refresh or a Refresh header.'),
  one('anchor', 'string', "The link's text, an image's `alt`, or an alternate's language."),
  one('follow', 'bool', 'False if it is marked nofollow, sponsored or ugc, or is on a nofollow page.'),
  one('intern', 'bool', 'Whether the target is on the crawled site.'),
  one('target_status', 'natural', "The target's HTTP status, if it was fetched."),
  statusRange('target_status_range', 'target_status'),
  one('target_fetched', 'bool', 'Whether the target answered.', 'target_status IS NOT NULL'),
  one('juice', 'float', "Its share of its page's followed hyperlinks, from 0 to 1."),
  one('fragment', 'string', 'What a hyperlink has after its `#`.'),
  one(
    'placement',
    PLACEMENTS,
    "Whether a hyperlink is in the page's `<footer>`, its `<nav>` or `<header>`, or neither. Roles count too.",
  ),
];

/** What makes a finding the same in two crawls, and all that a comparison keeps of it. */
export const FINDING_FIELDS: readonly Field[] = [
  one('url', 'string', 'The page to fix.'),
  one('rule', 'string', 'The id of the rule.'),
  one('severity', SEVERITIES, 'How much it matters.'),
  one('category', Object.keys(CATEGORIES), 'What the rule is about.'),
  one('details', 'string', 'The evidence.'),
  one('target', 'string', 'The other URL that the finding is about, such as the target of a broken link.'),
];

export const ISSUE_FIELDS: readonly Field[] = [
  ...FINDING_FIELDS,
  one('traffic', 'float', "The page's clicks, visits or bot hits, if the crawl was joined with any."),
  one('anchor', 'string', 'For a finding about a link, its text.'),
  one('placement', PLACEMENTS, 'For a finding about a link, the part of the page that it is in.'),
  one(
    'folded',
    'bool',
    'Whether it is a matter of taste, or plainly meant. Such a finding is no fix, and costs no points.',
    'coalesce(folded, false)',
  ),
];

export const RESOURCE_FIELDS: readonly Field[] = [
  one('url', 'string', 'The URL of an image, script or style sheet.'),
  one('type', typesWithRole('resource'), 'How pages use it.'),
  one('intern', 'bool', 'Whether it is on the crawled site. Others are fetched only with `check_external_links`.'),
  one('nb_pages', 'natural', 'The number of pages that use it.'),
  one('status_code', 'natural', 'The HTTP status.'),
  ...FETCH_FIELDS,
  ...REDIRECT_FIELDS,
];

export const EXTERNAL_LINK_FIELDS: readonly Field[] = [
  one('url', 'string', 'A URL on another site. It is requested only with `check_external_links`.'),
  one('nb_pages', 'natural', 'The number of pages that name it.'),
  one('status_code', 'natural', 'The HTTP status.'),
  ...FETCH_FIELDS.filter(({ name }) => !/bytes|truncated|load_time|encoding|cache|sniffed/.test(name)),
  ...REDIRECT_FIELDS,
];

export const CLUSTER_FIELDS: readonly Field[] = [
  one('id', 'hash', 'For near duplicates, the id in the `clusters` field of their pages.'),
  one('type', ['title', 'description', 'h1', 'nearduplicate'], 'What its pages have in common.'),
  one('value', 'string', 'The text that they share. Empty for near duplicates.'),
  one('status', DUPLICATE_STATUSES, 'How they account for it.'),
  one('nb_pages', 'natural', 'The number of pages.'),
  many('urls', 'string', 'The first 100 of them.'),
];

export const STRUCTURED_DATA_FIELDS: readonly Field[] = [
  one('url', 'string', 'The page that holds the item.'),
  one('format', ['json-ld', 'microdata', 'rdfa'], 'How the item is written.'),
  many('types', 'string', 'Its types, such as `Product`.'),
  one('valid', 'bool', 'Whether it parses.'),
  one('content', 'string', 'The item as JSON in the shape of JSON-LD, or the text that did not parse.'),
];

export const SITEMAP_FIELDS: readonly Field[] = [
  one('url', 'string', 'A sitemap that was named, or looked for.'),
  one('status_code', 'natural', 'The HTTP status.'),
  one('format', ['urlset', 'sitemapindex', 'feed', 'text', 'unknown'], 'What the file turned out to be.'),
  one('entries', 'natural', 'The URLs that it lists.'),
  one('invalid_entries', 'natural', 'Entries without a usable URL.'),
  one(
    'foreign_entries',
    'natural',
    'Entries that are not fetched: for other sites, or with `strict_sitemaps` outside its folder.',
  ),
  one('flaw', 'string', 'Why a strict reader would refuse it.'),
  one('redirect_location', 'string', 'Where it redirects to.'),
  ...FETCH_FIELDS,
];
