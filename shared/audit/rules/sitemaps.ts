import { formatCount } from '../../text/strings.ts';
import { IS_OPTIONAL, isClosedToUs, wasPutOff } from '../excuses.ts';
import { each, kilobytes } from '../findings.ts';
import { GOT_NO_ANSWER, IS_ERROR, OUTCOME, WHY_NOT_INDEXABLE } from '../outcomes.ts';
import { type Rule, tunable } from '../rule.ts';

const IS_READ = `coalesce(format <> 'unknown', false)`;
/** A site with a page for every URL has one at /sitemap.xml too. */
const IS_ABSENT = `coalesce(status_code BETWEEN 400 AND 499 OR (format = 'unknown' AND content_type = 'text/html'), false)`;
const ARE_NAMED = '(SELECT names_sitemaps OR EXISTS (FROM robots_files WHERE is_home AND names_sitemap) FROM crawl)';
/** By robots.txt, the configuration or an index. Otherwise we only looked for it. */
const WAS_PROMISED = `(${ARE_NAMED} OR EXISTS (FROM sitemaps WHERE format = 'sitemapindex'))`;

/** Where most pages refuse us, it is the crawler that is refused. */
const IS_ONE_OF_MANY_REFUSED = `url IN (SELECT url FROM pages WHERE len(sitemaps_file_origin) > 0
  QUALIFY status_code IN (401, 403) AND 2 * count(*) FILTER (status_code IN (401, 403)) OVER () > count(*) OVER ())`;

function eachListed(where: string, fault: string): string {
  return each('pages', {
    where: `len(sitemaps_file_origin) > 0 AND (${where})`,
    details: `'Listed in ' || sitemaps_file_origin[1] || ', but ' || ${fault}`,
  });
}

export const SITEMAP_RULES: Rule[] = [
  {
    id: 'sitemap_lists_error',
    category: 'sitemaps',
    severity: 'error',
    title: 'Sitemap lists a broken page',
    why: 'It sends search engines to an error, and they come to trust the sitemap less.',
    fix: 'Restore the page, or take it out of the sitemap. A generated sitemap should list published pages only.',
    weight: 0.75,
    followsFrom: ['client_error', 'server_error', 'fetch_failed', 'tls_error'],
    quietWhen: `${wasPutOff('url')} OR ${IS_ONE_OF_MANY_REFUSED}`,
    findings: eachListed(IS_ERROR, OUTCOME),
  },
  {
    id: 'sitemap_lists_redirect',
    category: 'sitemaps',
    severity: 'warning',
    title: 'Sitemap lists a redirect',
    why: 'It tells search engines that the old URL is the one to index, and the redirect tells them otherwise.',
    fix: 'List the URL at which the redirect ends.',
    followsFrom: ['redirect_loop', 'redirect_to_error', 'mass_redirect'],
    findings: eachListed('redirect_location IS NOT NULL', WHY_NOT_INDEXABLE),
  },
  {
    id: 'sitemap_lists_non_indexable',
    category: 'sitemaps',
    severity: 'warning',
    title: 'Sitemap lists a page that cannot be indexed',
    why: 'It asks search engines to index a page that they are told to leave alone.',
    fix: 'Take it out of the sitemap, or lift the noindex or the Disallow rule.',
    followsFrom: ['noindex', 'blocked_by_robots'],
    quietWhen: isClosedToUs('url'),
    findings: eachListed('NOT meta_robots_index OR robots_txt_denied', WHY_NOT_INDEXABLE),
  },
  {
    id: 'sitemap_lists_non_canonical',
    category: 'sitemaps',
    severity: 'warning',
    title: 'Sitemap lists a page that is not its own canonical',
    why: 'The sitemap and the page disagree on which URL to index.',
    fix: 'List the canonical URL instead.',
    followsFrom: [
      'canonical_to_home',
      'canonical_to_error',
      'canonical_to_noindex',
      'canonical_to_redirect',
      'canonicalised',
    ],
    findings: eachListed('rel_canonical <> url', `'has the canonical ' || rel_canonical`),
  },
  {
    id: 'sitemap_lists_other_host',
    category: 'sitemaps',
    severity: 'warning',
    title: 'Sitemap lists URLs of another host',
    why: 'Search engines ignore them, unless that host vouches for the sitemap.',
    fix: "Check the site's address in whatever writes the sitemap. It often still names a staging host, or lacks the www.",
    weight: 1.5,
    findings: each('sitemaps', {
      where: 'foreign_entries > 0',
      details: `format('{:,} of its {:,} URLs are outside the site', foreign_entries, entries)`,
    }),
  },
  {
    id: 'not_in_sitemap',
    category: 'sitemaps',
    severity: 'info',
    title: 'Page is in no sitemap',
    why: 'Search engines learn of it, and of changes to it, only by following links.',
    fix: 'Add it. The sitemap.xml beside this report lists every indexable page.',
    needs: 'sitemaps',
    followsFrom: ['duplicate_content', 'soft_404', 'url_twins'],
    foldWhen: IS_OPTIONAL,
    // It may be in one that could not be read.
    findings: each('indexable_pages', {
      where: `len(sitemaps_file_origin) = 0 AND (
        SELECT bool_or(entries > foreign_entries) AND bool_and(${IS_READ} AND NOT body_truncated OR redirect_location IS NOT NULL) FROM sitemaps)`,
      details: `'No sitemap lists it'`,
    }),
  },
  {
    id: 'sitemap_missing',
    category: 'sitemaps',
    severity: 'info',
    title: 'Site has no sitemap',
    why: 'Search engines find new and changed pages later, and pages with few links perhaps never.',
    fix: 'Publish one at /sitemap.xml, and name it in robots.txt. The sitemap.xml beside this report is a start.',
    needs: 'sitemaps',
    weight: 1.5,
    findings: `SELECT home_url AS url, NULL AS target, 'None at /sitemap.xml, and robots.txt names none' AS details FROM crawl
      WHERE NOT ${ARE_NAMED} AND (SELECT bool_and(${IS_ABSENT} OR redirect_location IS NOT NULL) FROM sitemaps)`,
  },
  {
    id: 'sitemap_not_in_robots',
    category: 'sitemaps',
    severity: 'info',
    title: 'robots.txt does not name the sitemap',
    why: 'Crawlers that you have not told of it may not look for it.',
    fix: 'Add a line to robots.txt: Sitemap, a colon and its full URL.',
    needs: 'sitemaps',
    findings: each('robots_files', {
      where: `is_home AND NOT names_sitemap AND EXISTS (FROM sitemaps WHERE ${IS_READ})`,
      details: `'It has no Sitemap line'`,
    }),
  },
  {
    id: 'sitemap_invalid',
    category: 'sitemaps',
    severity: 'error',
    title: 'Sitemap cannot be read, or not all of it',
    why: 'Search engines refuse a sitemap that is missing or malformed, with all the URLs in it.',
    fix: 'Make it answer 200 with well-formed XML, whose every <loc> is a full URL.',
    quietWhen: 'url IN (SELECT url FROM sitemaps WHERE status_code = 429)',
    findings: each('sitemaps', {
      where: `if(${IS_READ}, flaw IS NOT NULL OR invalid_entries > 0,
        (status_code >= 400 OR format = 'unknown' OR ${GOT_NO_ANSWER}) AND (NOT ${IS_ABSENT} OR ${WAS_PROMISED}))`,
      details: `CASE WHEN format = 'unknown' THEN 'It is not a sitemap' WHEN format IS NULL THEN 'It ' || ${OUTCOME}
        ELSE coalesce(upper(flaw[1]) || flaw[2:], format('Entries without a usable URL: {:,}', invalid_entries)) END`,
    }),
  },
  tunable(50_000, 'URLs', (max) => ({
    id: 'sitemap_too_large',
    category: 'sitemaps',
    severity: 'error',
    title: `Sitemap has over ${formatCount(max)} URLs, or 50 MB`,
    why: 'Search engines refuse a file that is over the limits of the protocol.',
    fix: 'Split it, and list the parts in a sitemap index.',
    findings: each('sitemaps', {
      where: `${IS_READ} AND (entries > ${max} OR size_bytes > ${50 * 2 ** 20})`,
      details: `format('{:,} URLs in ', entries) || ${kilobytes('size_bytes')}`,
    }),
  })),
];
