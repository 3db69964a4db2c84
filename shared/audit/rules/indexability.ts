import { literal, literals } from '../../query/sql.ts';
import { CLOSED_TO_CRAWL } from '../../verdict/harms.ts';
import { IS_OPTIONAL, isClosedToUs } from '../excuses.ts';
import { EMBEDDED, each, eachLink, firstOf } from '../findings.ts';
import type { Rule } from '../rule.ts';

function setBy(directive: string): string {
  const names = (list: string): string => `list_has_any(${list}, ['${directive}', 'none'])`;
  return `'Set by ' || concat_ws(' and ', if(${names('meta_robots')}, 'a robots meta tag', NULL),
    if(${names('x_robots_tag')}, 'the X-Robots-Tag header', NULL))`;
}

const DIRECTIVES = 'list_concat(meta_robots, x_robots_tag)';

function says(...directives: string[]): string {
  return `list_has_any(${DIRECTIVES}, [${directives.map(literal)}])`;
}

const SINGLED_OUT = '(FROM exclusions WHERE NOT is_general)';
const CLOSED_TO = `'robots.txt closes it to ' || engines || coalesce(' (' || left(line, 200) || ')', '')`;
const SHUT_OUT_PAGES = `SELECT url, ${CLOSED_TO} AS details, NULL AS target FROM ${SINGLED_OUT} WHERE url IN (SELECT url FROM pages)`;
const SHUT_OUT_RESOURCES = `
  SELECT DISTINCT origin AS url, 'The ' || type || ' ' || target || ': ' || ${CLOSED_TO} AS details, target
  FROM links JOIN ${SINGLED_OUT} ON url = target WHERE type IN ${literals(EMBEDDED)} AND origin NOT IN (SELECT url FROM exclusions)`;
/** Those for Googlebot are among a page's own directives, and so are found by `noindex`. */
const NOINDEX_FOR_BING = String.raw`
  SELECT url, 'It is marked noindex for Bingbot' AS details, NULL AS target FROM indexable_pages
  WHERE url NOT IN (SELECT url FROM exclusions) AND (regexp_matches(meta_tags->>'bingbot', '(?i)\b(noindex|none)\b') OR url IN (
    SELECT url FROM responses WHERE kind = 'page' AND regexp_matches(headers, '(?i)bingbot *:([^":]*[ ,])?(noindex|none)\b')))`;

export const INDEXABILITY_RULES: Rule[] = [
  {
    id: 'noindex',
    category: 'indexability',
    severity: 'warning',
    title: 'Page is marked noindex',
    why: 'Search engines leave the page out of their results. That is right for a basket, and costly on a page that should rank.',
    fix: 'If the page should be found, remove noindex from its robots meta tag or its X-Robots-Tag header.',
    weight: 2.5,
    foldWhen: IS_OPTIONAL,
    findings: each('pages', { where: 'NOT meta_robots_index', details: setBy('noindex') }),
  },
  {
    id: 'nofollow',
    category: 'indexability',
    severity: 'warning',
    title: 'Page is marked nofollow',
    why: "Search engines follow none of the page's links, so the pages that it leads to are harder to find and rank lower.",
    fix: 'Remove nofollow from the robots meta tag or header, and put rel="nofollow" on single links if they need it.',
    followsFrom: ['noindex'],
    foldWhen: IS_OPTIONAL,
    findings: each('pages', { where: 'parsed_html AND NOT meta_robots_follow', details: setBy('nofollow') }),
  },
  {
    id: 'blocked_by_robots',
    category: 'indexability',
    severity: 'warning',
    title: 'Page is blocked by robots.txt',
    why: 'A blocked page cannot be read, so it cannot rank for its content, though its bare URL may still be listed.',
    fix: 'If it should rank, lift the Disallow rule. To keep it out of results, allow it and mark it noindex.',
    weight: 2.5,
    followsFrom: ['blocked_for_search_engines'],
    foldWhen: `${IS_OPTIONAL} OR ${isClosedToUs('url')}`,
    findings: each('pages', {
      where: 'robots_txt_denied',
      details: `CASE WHEN fetch_error NOT LIKE 'skipped:%' THEN fetch_error
        WHEN ${isClosedToUs('url')} THEN '${CLOSED_TO_CRAWL}' ELSE 'A Disallow rule matches it' END`,
    }),
  },
  {
    id: 'blocked_for_search_engines',
    category: 'indexability',
    severity: 'warning',
    title: 'Page is closed to Google or Bing',
    why: 'Visitors and other crawlers get the page, so all looks well, but that search engine cannot read or list it.',
    fix: 'Lift the rule that is named. A bot that has a group of its own in robots.txt obeys only that, and not the group for *.',
    weight: 2.5,
    foldWhen: IS_OPTIONAL,
    namesCause: true,
    findings: `${SHUT_OUT_PAGES} UNION ALL ${SHUT_OUT_RESOURCES} UNION ALL ${NOINDEX_FOR_BING}`,
  },
  {
    id: 'robots_directives_conflict',
    category: 'indexability',
    severity: 'warning',
    title: 'Robots directives contradict each other',
    why: 'The strictest one wins, which may not be the one that you meant.',
    fix: 'Keep one robots meta tag, and check what the X-Robots-Tag header adds.',
    findings: each('pages', {
      where: `(NOT meta_robots_index AND ${says('index', 'all')}) OR (NOT meta_robots_follow AND ${says('follow', 'all')})`,
      details: `'Says ' || array_to_string(${DIRECTIVES}, ', ')`,
    }),
  },
  {
    id: 'nosnippet',
    category: 'indexability',
    severity: 'info',
    title: 'Page forbids a snippet',
    why: 'Its search result has no text under the title, and so gets fewer clicks.',
    fix: 'Remove nosnippet or max-snippet:0, and put data-nosnippet on the passages that must not be quoted.',
    findings: each('pages', {
      where: `meta_robots_index AND ${says('nosnippet', 'max-snippet:0', 'max-snippet: 0')}`,
      details: `'Says ' || array_to_string(${DIRECTIVES}, ', ')`,
    }),
  },
  {
    id: 'resource_blocked_by_robots',
    category: 'indexability',
    severity: 'warning',
    title: 'Image, script or style is blocked by robots.txt',
    why: 'Search engines then see the page without it, and may find it empty or unfit for phones.',
    fix: 'Allow the files that pages need in robots.txt.',
    needs: 'resources',
    weight: 1.5,
    foldWhen: isClosedToUs('target'),
    findings: eachLink(EMBEDDED, 'resources', {
      where: 'robots_txt_denied AND intern',
      details: `'The ' || type || ' ' || url || ' is disallowed'`,
    }),
  },
  {
    id: 'robots_txt_missing',
    category: 'indexability',
    severity: 'info',
    title: 'Site has no robots.txt',
    why: 'Everything may then be crawled, which is often right. But it is also where crawlers look for the sitemap.',
    fix: 'Add a robots.txt, if only to name the sitemap.',
    isTaste: true,
    findings: each('robots_files', { where: 'missing IS NOT NULL', details: 'missing' }),
  },
  {
    id: 'robots_txt_unreachable',
    category: 'indexability',
    severity: 'error',
    title: 'robots.txt fails',
    why: 'While it answers with a server error, or not at all, search engines stop crawling the host.',
    fix: 'Make it answer 200, or 404 if there is none.',
    findings: each('robots_files', {
      where: 'unreachable IS NOT NULL',
      details: `'It could not be read: ' || unreachable`,
    }),
  },
  {
    id: 'robots_txt_syntax',
    category: 'indexability',
    severity: 'warning',
    title: 'robots.txt has lines that crawlers ignore',
    why: 'A rule that is not understood does not apply, so what it was meant to block is crawled.',
    fix: 'Correct the lines. Each is a name, a colon and a value, and rules follow a User-agent line.',
    findings: each('robots_files', { where: 'len(faults) > 0', details: firstOf('faults') }),
  },
  {
    id: 'ai_crawlers_blocked',
    category: 'indexability',
    severity: 'info',
    title: 'robots.txt blocks AI crawlers',
    why: 'Assistants that are kept out cannot cite the site. That may be just what you want.',
    fix: 'If you want to be cited, allow the crawlers that search and answer, and block only those that train.',
    isTaste: true,
    findings: each('robots_files', {
      where: 'len(blocked_ai_crawlers) > 0',
      details: `'Closed to ' || array_to_string(blocked_ai_crawlers, ', ')`,
    }),
  },
];
