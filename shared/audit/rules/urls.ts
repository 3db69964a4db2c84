import { formatCount } from '../../text/strings.ts';
import { each, eachDuplicate, eachLink } from '../findings.ts';
import { IS_BROKEN, OUTCOME } from '../outcomes.ts';
import { type Rule, tunable } from '../rule.ts';

/** Numbers repeat honestly, as in a date. */
const FOLDERS = `regexp_extract_all(urlpath, '/([^/]*[^/0-9][^/]*)', 1)`;
const TRACKING = '(?i)[?&](utm_[a-z]+|gclid|dclid|fbclid|msclkid|yclid|mc_[ce]id|_ga|_gl|_hsenc)=';
const PAGE_NUMBER = '(?i)(?:[?&](?:page|paged|pg)=|/page[/-]?)([0-9]{1,6})';

const pageNumber = (url: string): string =>
  `coalesce(try_cast(regexp_extract(${url}, '${PAGE_NUMBER}', 1) AS INTEGER), 1)`;
const series = (url: string): string =>
  `regexp_replace(regexp_replace(${url}, '${PAGE_NUMBER}', ''), '[/?&]', '', 'g')`;

export const URL_RULES: Rule[] = [
  {
    id: 'url_uppercase',
    category: 'urls',
    severity: 'info',
    title: 'URL has capital letters',
    why: 'People retype it in lower case, and get an error or a second copy.',
    fix: 'Use lower case for new URLs. Change an old one only with a redirect.',
    isLaborious: true,
    isTaste: true,
    findings: each('indexable_pages', {
      where: `urlpath <> lower(urlpath) AND regexp_matches(regexp_replace(urlpath, '%[0-9A-Fa-f]{2}', '', 'g'), '[A-Z]')`,
      details: 'urlpath',
    }),
  },
  {
    id: 'url_underscores',
    category: 'urls',
    severity: 'info',
    title: 'URL has underscores',
    why: 'Search engines take a hyphen to separate words, and an underscore to join them.',
    fix: 'Use hyphens for new URLs. Change an old one only with a redirect.',
    isLaborious: true,
    isTaste: true,
    findings: each('indexable_pages', { where: `contains(urlpath, '_')`, details: 'urlpath' }),
  },
  {
    id: 'url_spaces',
    category: 'urls',
    severity: 'info',
    title: 'URL has spaces',
    why: 'It shows as %20, and is cut in two when it is pasted into a message.',
    fix: 'Use hyphens, and redirect the old URL.',
    isTaste: true,
    findings: each('html_pages', { where: `contains(urlpath, '%20')`, details: 'urlpath' }),
  },
  {
    id: 'url_double_slash',
    category: 'urls',
    severity: 'info',
    title: 'URL has a double slash',
    why: 'It is nearly always a slip in joining two paths, and makes a second copy of the page.',
    fix: 'Correct the links that lead here, and redirect it.',
    findings: each('html_pages', { where: `contains(replace(urlpath, '://', ''), '//')`, details: 'urlpath' }),
  },
  {
    id: 'url_repeated_segments',
    category: 'urls',
    severity: 'info',
    title: 'URL repeats a folder name',
    why: 'It often comes from a relative link without its leading slash, which can make URLs without end.',
    fix: 'Correct the links that lead here, unless the repetition is meant.',
    isTaste: true,
    findings: each('html_pages', { where: `len(${FOLDERS}) > len(list_distinct(${FOLDERS}))`, details: 'urlpath' }),
  },
  tunable(1024, 'characters', (max) => ({
    id: 'url_too_long',
    category: 'urls',
    severity: 'info',
    title: `URL is over ${formatCount(max)} characters`,
    why: 'Some servers, proxies and mail programs cut it or refuse it.',
    fix: 'Keep state out of the URL, and shorten its path.',
    isTaste: true,
    findings: each('pages', { where: `strlen(url) > ${max}`, details: `format('{:,} characters', strlen(url))` }),
  })),
  {
    id: 'url_tracking_parameters',
    category: 'urls',
    severity: 'info',
    title: 'URL within the site has tracking parameters',
    why: 'It makes a second copy of the page, and a click on it overwrites where the visitor really came from.',
    fix: 'Keep such parameters for links from other sites and from mail.',
    findings: each('pages', {
      where: `url_has_params AND (nb_inlinks > 0 OR len(sitemaps_file_origin) > 0) AND regexp_matches(url, '${TRACKING}')`,
      details: `'Has ' || regexp_extract(url, '${TRACKING}', 1)`,
    }),
  },
  {
    id: 'url_twins',
    category: 'urls',
    severity: 'warning',
    title: 'URL differs from another only by a slash or letter case',
    why: 'Search engines see two pages, which split their links and compete.',
    fix: 'Redirect one form to the other, and link to that one only.',
    weight: 1.5,
    findings: eachDuplicate(
      `regexp_replace(lower(split_part(url, '?', 1)), '/$', '') || regexp_extract(url, '[?].*')`,
      'address, but for a slash or case,',
    ),
  },
  {
    id: 'pagination_broken',
    category: 'urls',
    severity: 'warning',
    title: 'Next or previous page is broken',
    why: 'The series ends there for crawlers, and what its later pages list may not be found.',
    fix: 'Correct the rel="next" or rel="prev" link. The last page should have no next.',
    followsFrom: ['broken_internal_link'],
    findings: eachLink(['next', 'prev'], 'pages', {
      where: IS_BROKEN,
      details: `'Its neighbour ' || url || ' ' || ${OUTCOME}`,
    }),
  },
  {
    id: 'pagination_canonical_to_first',
    category: 'urls',
    severity: 'warning',
    title: 'Later page of a series names the first as its canonical',
    why: 'Search engines then drop it, and with it the links to what it lists.',
    fix: 'Make each page of the series its own canonical.',
    findings: each('html_pages', {
      where: `rel_canonical <> url AND ${pageNumber('rel_canonical')} < 2 AND (
        ${pageNumber('url')} > 1 AND ${series('url')} = ${series('rel_canonical')}
        OR rel_prev IS NOT NULL AND rel_canonical IN (SELECT url FROM pages WHERE rel_next IS NOT NULL AND rel_prev IS NULL))`,
      details: `'Its canonical is ' || rel_canonical`,
    }),
  },
];
