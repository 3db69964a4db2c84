import { LOST_TO_CANONICAL } from '../../verdict/lost-canonicals.ts';
import { IS_OPTIONAL, isClosedToUs, TARGET_IS_OPTIONAL } from '../excuses.ts';
import { each, eachLink, isInsecure } from '../findings.ts';
import { CANONICAL_LEADS_BACK, IS_ERROR, OUTCOME, WHY_NOT_INDEXABLE } from '../outcomes.ts';
import type { Rule } from '../rule.ts';

export const CANONICAL_RULES: Rule[] = [
  {
    id: 'missing_canonical',
    category: 'canonicals',
    severity: 'info',
    title: 'Page has no canonical URL',
    why: 'If the page can be reached at several URLs, as with tracking parameters, search engines pick one themselves.',
    fix: 'Add <link rel="canonical"> to the head, with the full URL that should be shown in results.',
    weight: 1.5,
    isAboutContent: true,
    followsFrom: ['empty_page', 'soft_404'],
    isOneFix: true,
    findings: each('html_pages', {
      where: 'num_canonicals = 0 AND meta_robots_index',
      details: `'None in the head or the Link header'`,
    }),
  },
  {
    id: 'canonical_conflict',
    category: 'canonicals',
    severity: 'error',
    title: 'Page names several canonical URLs',
    why: 'When the declarations disagree, search engines tend to trust none of them.',
    fix: 'Keep one. A theme and a plugin may each add their own, and so may the Link response header.',
    findings: each('pages', {
      where: 'len(canonicals) > 1',
      details: `'Names ' || array_to_string(canonicals[:5], ' and ')`,
    }),
  },
  {
    id: 'canonical_outside_head',
    category: 'canonicals',
    severity: 'warning',
    title: 'Canonical stands outside the head',
    why: 'Search engines ignore a canonical link in the body.',
    fix: 'Move it into the head. If it seems to be there already, an element before it, such as a <div>, ends the head early.',
    followsFrom: ['head_closed_early'],
    findings: each('html_pages', {
      where: 'len(canonicals_outside_head) > 0',
      details: `'The body names ' || canonicals_outside_head[1]`,
    }),
  },
  {
    id: 'canonical_to_error',
    category: 'canonicals',
    severity: 'error',
    title: 'Canonical leads to an error',
    why: 'The page asks for another URL to be indexed in its place, and that one cannot be. Both may be lost.',
    fix: 'Name a URL that answers 200, usually the page itself.',
    findings: eachLink('canonical', 'pages', {
      where: IS_ERROR,
      details: `'Its canonical ' || url || ' ' || ${OUTCOME}`,
    }),
  },
  {
    id: 'canonical_to_redirect',
    category: 'canonicals',
    severity: 'warning',
    title: 'Canonical leads to a redirect',
    why: 'The canonical says that one URL is the right one, and its redirect says that another is.',
    fix: 'Name the URL at which the redirect ends.',
    findings: eachLink('canonical', 'pages', {
      where: 'redirect_location IS NOT NULL',
      details: `'Its canonical ' || url || ' redirects to ' || redirect_location`,
    }),
  },
  {
    id: 'canonical_relative',
    category: 'canonicals',
    severity: 'info',
    title: 'Canonical is not a full URL',
    why: 'It changes with the host and scheme that the page is reached by, so a copy on a staging site names itself.',
    fix: 'Write it with its scheme and host.',
    findings: each('pages', {
      where: 'relative_canonical IS NOT NULL',
      details: `'Written as ' || relative_canonical`,
    }),
  },
  {
    id: 'canonical_invalid',
    category: 'canonicals',
    severity: 'warning',
    title: 'Canonical is not a usable URL',
    why: 'Search engines ignore it, or follow it to a page that does not exist.',
    fix: 'Write a full http or https URL. An empty one is usually a variable that the template did not fill.',
    findings: each('pages', {
      where: 'invalid_canonical IS NOT NULL',
      details: `if(trim(invalid_canonical) = '', 'It has no address', 'Written as ' || invalid_canonical)`,
    }),
  },
  {
    id: 'canonicalised',
    category: 'canonicals',
    severity: 'info',
    title: 'Page names another URL as its canonical',
    why: 'The other URL is indexed in its place. That is right for a variant, and costly for a page of its own.',
    fix: 'If the page should be found, make it its own canonical. If not, link to the canonical instead.',
    weight: 2,
    followsFrom: ['canonical_to_home', 'canonical_to_error', 'canonical_to_noindex', 'pagination_canonical_to_first'],
    isOneFix: true,
    foldWhen: `${IS_OPTIONAL} OR url NOT IN (${LOST_TO_CANONICAL})`,
    findings: each('pages', { where: 'rel_canonical <> url', details: `'Its canonical is ' || rel_canonical` }),
  },
  {
    id: 'canonical_to_noindex',
    category: 'canonicals',
    severity: 'error',
    title: 'Canonical leads to a page that cannot be indexed',
    why: 'The page gives way to one that is kept out of results, so neither is shown.',
    fix: 'Name a page that may be indexed, or lift the noindex or the Disallow rule.',
    quietWhen: isClosedToUs('target'),
    foldWhen: `${IS_OPTIONAL} AND ${TARGET_IS_OPTIONAL} OR url IN (SELECT url FROM pages WHERE NOT meta_robots_index)`,
    findings: eachLink('canonical', 'pages', {
      where: 'NOT meta_robots_index OR robots_txt_denied',
      details: `'Its canonical ' || url || ' ' || ${WHY_NOT_INDEXABLE}`,
    }),
  },
  {
    id: 'canonical_chain',
    category: 'canonicals',
    severity: 'warning',
    title: 'Canonical leads to a page with another canonical',
    why: 'Search engines may not follow the chain, and then choose a URL themselves.',
    fix: 'Name the last URL of the chain.',
    findings: eachLink('canonical', 'pages', {
      where: 'rel_canonical <> url',
      details: `'Its canonical ' || url || ' names ' || rel_canonical`,
    }),
  },
  {
    id: 'canonical_protocol_mismatch',
    category: 'canonicals',
    severity: 'warning',
    title: 'Secure page has an http canonical',
    why: 'It asks search engines to show the insecure URL.',
    fix: "Write the canonical with https. It often comes from a setting with the site's old address.",
    findings: each('pages', {
      where: `starts_with(url, 'https:') AND ${isInsecure('rel_canonical')}`,
      details: `'Its canonical is ' || rel_canonical`,
    }),
  },
  {
    id: 'canonical_to_home',
    category: 'canonicals',
    severity: 'warning',
    title: 'Canonical leads to the home page',
    why: 'A page with content of its own says that it is a copy of the home page, and so is dropped from results.',
    fix: "Have the template write each page's own URL.",
    weight: 2.5,
    foldWhen: IS_OPTIONAL,
    findings: `SELECT url, 'Its canonical is ' || rel_canonical AS details, NULL AS target
      FROM html_pages JOIN (SELECT url AS home, content_hash AS home_text FROM pages WHERE urlpath = '/' AND NOT url_has_params)
        ON rel_canonical = home
      WHERE content_hash IS DISTINCT FROM home_text AND NOT ${CANONICAL_LEADS_BACK} AND NOT regexp_matches(urlpath, '(?i)^/((index|default|home)([.][a-z]+)?/?)?$')`,
  },
];
