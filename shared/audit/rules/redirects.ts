import { isMarked } from '../../verdict/marks.ts';
import { IS_OPTIONAL, LEADS_TO_UTILITY, wasTurnedAway } from '../excuses.ts';
import { EMBEDDED, each, eachLink, isInsecure } from '../findings.ts';
import { ENDS_BROKEN, GOT_NO_ANSWER, OUTCOME } from '../outcomes.ts';
import type { Rule } from '../rule.ts';

/** A few pages may well have been merged into one, but hardly most of a site, or into the home page or a login. */
const MASS = { toHome: 3, toOther: 10 };

const lastSegment = (url: string): string =>
  `regexp_extract(lower(${url}), '^[^/]*//[^?]*?/([^/?]*?)(?:[.][a-z]+|/)?(?:[?]|$)', 1)`;

export const REDIRECT_RULES: Rule[] = [
  {
    id: 'redirect_loop',
    category: 'redirects',
    severity: 'error',
    title: 'Redirects go round in a loop',
    why: 'The redirects never reach a page, so browsers show an error and search engines give up.',
    fix: 'Find the two rules that undo each other, often about a slash, www or https, and remove one.',
    weight: 1.5,
    findings: each('pages', {
      where: 'is_redirect_loop',
      details: `if(redirect_location = url, 'Redirects to itself', 'Redirects to ' || redirect_location || ' and never arrives')`,
    }),
  },
  {
    id: 'redirect_chain',
    category: 'redirects',
    severity: 'warning',
    title: 'Redirect takes two hops or more',
    why: 'Each hop is another round trip for the visitor, and search engines stop following long chains.',
    fix: 'Redirect straight to the final URL.',
    followsFrom: ['redirect_loop', 'redirect_to_error', 'mass_redirect'],
    findings: each('pages', {
      where: 'redirect_count >= 2',
      details: `redirect_count || ' redirects to reach ' || final_redirect_location`,
    }),
  },
  {
    id: 'redirect_to_error',
    category: 'redirects',
    severity: 'error',
    title: 'Redirect ends in an error',
    why: "The redirect is meant to keep an old address working, but its visitors and its links' value end at an error.",
    fix: 'Point the redirect at a page that works, or restore the page that it leads to.',
    quietWhen: wasTurnedAway('target'),
    findings: `
      SELECT pages.url, 'Ends at ' || target || ', which ' || outcome AS details, target FROM pages JOIN (
        SELECT url AS target, ${OUTCOME} AS outcome FROM pages WHERE status_code >= 400 OR ${GOT_NO_ANSWER}
      ) ON target = final_redirect_location
      UNION ALL ${each('pages', {
        where: 'status_code IN (301, 302, 303, 307, 308) AND redirect_location IS NULL',
        details: `'Answers ' || status_code || ' without a usable Location header'`,
      })}`,
  },
  {
    id: 'mass_redirect',
    category: 'redirects',
    severity: 'warning',
    title: 'Many pages redirect to the same page',
    why: 'Search engines treat a redirect to an unrelated page as "not found", and drop the URL with all that it had earned.',
    fix: 'Restore the pages, or redirect each to its own successor. Look for a rule that matches more than it should.',
    weight: 2,
    findings: `
      SELECT url, format('One of {:,} pages that redirect to {}', count(*) OVER ends, target) AS details, target
      FROM (SELECT url, coalesce(final_redirect_location, redirect_location, script_redirect_url, if(meta_refresh_delay = 0, meta_refresh_url, NULL)) AS target
        FROM pages WHERE ${isMarked('url', 'is_meant')} AND NOT is_redirect_loop AND coalesce(final_redirect_status, 200) NOT BETWEEN 404 AND 599)
      WHERE ${lastSegment('url')} NOT IN (${lastSegment('target')}, '', 'index', 'home') AND target <> url
      WINDOW ends AS (PARTITION BY target)
      QUALIFY count(*) OVER ends >= if(${isMarked('target', 'is_home')} OR ${isMarked('target', 'is_utility')}
        OR 2 * count(*) OVER ends > (SELECT count(*) FROM intent WHERE is_meant), ${MASS.toHome}, ${MASS.toOther})`,
  },
  {
    id: 'temporary_redirect',
    category: 'redirects',
    severity: 'warning',
    title: 'Redirect is temporary',
    why: 'A 302, 303 or 307 tells search engines to keep the old URL, so the new one may not take its place.',
    fix: 'If the move is for good, answer 301 or 308. A redirect to a login or by language may stay temporary.',
    weight: 0.75,
    followsFrom: ['redirect_loop', 'redirect_to_error', 'mass_redirect', 'canonical_to_redirect'],
    foldWhen: `${IS_OPTIONAL} OR ${LEADS_TO_UTILITY}`,
    findings: each('pages', {
      where: 'status_code IN (302, 303, 307) AND redirect_location IS NOT NULL',
      details: `status_code || ' to ' || redirect_location`,
    }),
  },
  {
    id: 'meta_refresh',
    category: 'redirects',
    severity: 'warning',
    title: 'Page redirects with a meta refresh',
    why: 'The browser must load this page before it moves on, and a delayed refresh does not count as a permanent move.',
    fix: 'Have the server answer 301 instead.',
    weight: 0.75,
    followsFrom: ['redirect_loop', 'redirect_to_error', 'mass_redirect'],
    findings: each('pages', {
      where: 'meta_refresh_url <> url',
      details: `'Goes to ' || meta_refresh_url || ' after ' || meta_refresh_delay || ' s'`,
    }),
  },
  {
    id: 'refresh_header',
    category: 'redirects',
    severity: 'warning',
    title: 'Page redirects with a Refresh header',
    why: 'It answers as a page and only then moves on, so it is slower than a redirect and may not count as one.',
    fix: 'Have the server answer 301 instead.',
    findings: each('pages', { where: 'refresh_header_url IS NOT NULL', details: `'Goes to ' || refresh_header_url` }),
  },
  {
    id: 'script_redirect',
    category: 'redirects',
    severity: 'warning',
    title: 'Page redirects with a script',
    why: 'Only a crawler that runs scripts sees the move, and visitors wait for one page before they get the other.',
    fix: 'Have the server answer 301 instead.',
    needs: 'rendering',
    findings: each('pages', { where: 'script_redirect_url IS NOT NULL', details: `'Goes to ' || script_redirect_url` }),
  },
  {
    id: 'redirect_to_http',
    category: 'redirects',
    severity: 'error',
    title: 'Redirect leads from https to http',
    why: 'The visitor leaves the secure connection, if only for one hop, and can be read or diverted there.',
    fix: 'Redirect to the https URL. Behind a proxy, tell the application which scheme the visitor used.',
    findings: each('pages', {
      where: `starts_with(url, 'https:') AND ${isInsecure('redirect_location')}`,
      details: `'Redirects to ' || redirect_location`,
    }),
  },
  {
    id: 'http_not_redirected',
    category: 'redirects',
    severity: 'warning',
    title: 'Site also answers on http',
    why: 'Whoever types the bare name stays on an insecure copy, and search engines find each page twice.',
    fix: 'Redirect every http URL to the same URL on https, with a 301.',
    needs: 'probes',
    weight: 1.5,
    findings: `SELECT home_url AS url, NULL AS target, url || ' answers ' || status_code AS details FROM probes, crawl
      WHERE status_code < 300 AND url[:5] <> home_url[:5]`,
  },
  {
    id: 'host_variants_both_answer',
    category: 'redirects',
    severity: 'warning',
    title: 'Site answers both with and without www',
    why: 'Each page exists twice, and links to the site are split between the two.',
    fix: 'Choose one host, and redirect the other to it with a 301.',
    needs: 'probes',
    weight: 1.5,
    findings: `SELECT home_url AS url, NULL AS target, url || ' answers ' || status_code || ' too' AS details FROM probes, crawl
      WHERE status_code < 300 AND split_part(url, '/', 3) <> split_part(home_url, '/', 3)`,
  },
  {
    id: 'redirected_resource',
    category: 'redirects',
    severity: 'info',
    title: 'Image, script or style is redirected',
    why: 'Each redirect is another round trip before the page is complete.',
    fix: 'Name the final URL in the page.',
    needs: 'resources',
    findings: eachLink(EMBEDDED, 'resources', {
      where: `redirect_location IS NOT NULL AND NOT ${ENDS_BROKEN}`,
      details: `'The ' || type || ' ' || url || ' redirects to ' || redirect_location`,
    }),
  },
  {
    id: 'redirect_needs_cookies',
    category: 'redirects',
    severity: 'warning',
    title: 'Page redirects until it is shown a cookie',
    why: 'Search engines keep no cookies, so for them the redirect never ends.',
    fix: 'Serve the page at the first request, and set the cookie with it.',
    weight: 2,
    findings: each('pages', {
      where: 'needs_cookies OR url = (SELECT home_url FROM crawl WHERE start_was_sent_round)',
      details: `'Without its cookie, it leads back to itself'`,
    }),
  },
];
