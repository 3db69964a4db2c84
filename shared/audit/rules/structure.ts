import type { SkipReason } from '../../crawl/fetch-status.ts';
import { literals } from '../../query/sql.ts';
import { IS_OPTIONAL, isClosedToUs, wasThrottled } from '../excuses.ts';
import { each, HOME } from '../findings.ts';
import { type Rule, tunable } from '../rule.ts';

const TRAPS: SkipReason[] = ['repeated_segments', 'too_many_parameters', 'session_id', 'max_query_variants'];
/** Links to a redirect lead here too, and are not counted in its row. */
const REDIRECTED_TO =
  'SELECT final_redirect_location FROM pages WHERE final_redirect_location IS NOT NULL AND nb_inlinks > 0';
/** A frameset and what it shows are one page to the visitor. */
const FRAMED = `SELECT unnest([origin, target]) FROM links WHERE type = 'frame' AND intern`;

/** Each page that we were kept from, or that needs rendering, may hold the links to this many others. */
const LINKS_OF_A_HUB = 50;
const MAY_BE_LINKED_UNSEEN = `(
  SELECT ${LINKS_OF_A_HUB} * count(*) FILTER (depth IS NOT NULL AND NOT is_utility
      AND (${wasThrottled('url')} OR ${isClosedToUs('url')} OR is_app_shell AND rendered IS NOT TRUE AND len(sitemaps_file_origin) > 0))
    >= count(*) FILTER (depth IS NULL AND is_shown) OR bool_or(is_home AND is_app_shell AND rendered IS NOT TRUE)
  FROM pages JOIN intent USING (url))`;
const HAS_TRAFFIC = 'url IN (SELECT url FROM intent WHERE traffic > 0)';

export const STRUCTURE_RULES: Rule[] = [
  {
    id: 'orphan_page',
    category: 'links',
    severity: 'warning',
    title: 'No link leads to the page',
    why: 'It is in a sitemap or has traffic, but visitors cannot reach it by clicking, and search engines take it to be unimportant.',
    fix: 'Link to it from a related page. If it is no longer wanted, redirect it and take it out of the sitemap.',
    needs: 'all_links',
    weight: 2,
    foldWhen: `${IS_OPTIONAL} OR ${MAY_BE_LINKED_UNSEEN}`,
    findings: each('html_pages', {
      where: `depth IS NULL AND (len(sitemaps_file_origin) > 0 OR indexable AND ${HAS_TRAFFIC})`,
      details: `coalesce('Listed in ' || sitemaps_file_origin[1], 'Has traffic') || if(nb_inlinks > 0, ', and linked only from other such pages', '')`,
    }),
  },
  {
    id: 'dead_end',
    category: 'links',
    severity: 'info',
    title: 'Page links to no other page of the site',
    why: 'Visitors have nowhere to go but back, and what links give the page stops there.',
    fix: "Add the site's navigation, or links to related pages.",
    followsFrom: ['empty_page', 'soft_404'],
    foldWhen: IS_OPTIONAL,
    findings: each('indexable_pages', {
      where: `internal_outlinks = 0 AND NOT is_app_shell AND url <> ${HOME} AND url NOT IN (${FRAMED})`,
      details: `'No link within the site'`,
    }),
  },
  {
    id: 'single_inlink',
    category: 'links',
    severity: 'info',
    title: 'Only one link leads to the page',
    why: 'Search engines take it to be unimportant, and it is lost if that link goes.',
    fix: 'Link to it from related pages.',
    isLaborious: true,
    needs: 'whole_site',
    isTaste: true,
    findings: each('indexable_pages', {
      where: `nb_inlinks = 1 AND depth > 1 AND url NOT IN (${REDIRECTED_TO})`,
      details: `'1 link leads here'`,
    }),
  },
  tunable(5, 'levels', (max) => ({
    id: 'deep_page',
    category: 'links',
    severity: 'info',
    title: `Page is over ${max} levels deep`,
    why: 'Few visitors click that far, and search engines come by less often.',
    fix: 'Link to it from higher up, or flatten long series of pages with categories.',
    isLaborious: true,
    foldWhen: IS_OPTIONAL,
    findings: each('indexable_pages', { where: `depth > ${max}`, details: `depth - 1 || ' clicks from the start'` }),
  })),
  tunable(300, 'links', (max) => ({
    id: 'too_many_links',
    category: 'links',
    severity: 'info',
    title: `Page has over ${max} links`,
    why: 'Each link gets a smaller share of what the page passes on, and the reader cannot take them in.',
    fix: 'Split the list, or thin out the menus.',
    isLaborious: true,
    isTaste: true,
    isAboutContent: true,
    findings: each('html_pages', {
      where: `internal_outlinks + external_outlinks > ${max}`,
      details: `format('{:,} links', internal_outlinks + external_outlinks)`,
    }),
  })),
  {
    id: 'only_nofollow_inlinks',
    category: 'links',
    severity: 'info',
    title: 'Only nofollow links lead to the page',
    why: 'Search engines may never find it, and give it no weight if they do.',
    fix: 'If it should be found, remove the nofollow from a link to it.',
    needs: 'whole_site',
    foldWhen: IS_OPTIONAL,
    findings: each('pages', {
      where: `follow_inlinks = 0 AND nofollow_inlinks > 0 AND depth > 1 AND (indexable OR fetch_status = 'nofollow')
        AND url NOT IN (${REDIRECTED_TO})`,
      details: `if(nofollow_inlinks = 1, 'Its one link is nofollow', format('All {:,} links to it are nofollow', nofollow_inlinks))`,
    }),
  },
  {
    id: 'crawl_trap',
    category: 'links',
    severity: 'warning',
    title: 'Links lead into an endless space of URLs',
    why: 'Crawlers spend their visits on copies without end, and get to the real pages late or never.',
    fix: 'Correct relative links that lack their leading slash, keep session ids out of URLs, and disallow filters and calendars in robots.txt.',
    weight: 2,
    findings: `SELECT arg_min(url, (length(url), url)) AS url, NULL AS target,
        replace(min(fetch_error), 'skipped: ', 'Not followed: ') || if(count(*) > 1, format(' ({:,} such URLs)', count(*)), '') AS details
      FROM pages WHERE fetch_status IN ${literals(TRAPS)} GROUP BY fetch_status, url_host, url_first_path`,
  },
];
