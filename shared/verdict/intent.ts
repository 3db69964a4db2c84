/** Which pages a site means to have found. The audit weighs its findings by these, and the report its verdict. */

import { FAILED_STATUSES } from '../crawl/fetch-status.ts';
import type { Crawl } from '../crawl/record.ts';
import { discoversPages } from '../crawl/url-list.ts';
import type { Database } from '../query/database.ts';
import { identifier, literal, literals } from '../query/sql.ts';
import { originOf } from '../url/resolve.ts';
import { trafficOf } from './traffic.ts';
import { isCategory, isFile, isListing, isUtility, isVariant } from './url-kinds.ts';

/** A sitemap with fewer pages says nothing of those that it leaves out. */
const MIN_LISTED = 3;
const WELL_LINKED = { depth: 3, inlinks: 3 };
/** With this share of the visitors, a page matters whatever its URL looks like. */
const POPULAR = 0.01;

/** What `findIntent` reads of `pages`. */
export function intentFields(crawl: Crawl): string {
  return `url status_code fetched fetch_status robots_txt_denied parsed_html indexable depth nb_inlinks is_redirect_loop
    sitemaps_file_origin ${trafficOf(crawl)?.field.name ?? ''}`;
}

/**
 * Makes `intent`, with a row for each page:
 * - `traffic`, and `visitors`, which is the same unless that counts bots;
 * - `is_home`, which no page of a list is;
 * - `is_utility`; `is_aside`, which takes in listings and variants too; and `is_optional`, which takes in categories as well.
 *   A site may well keep any of these out of search.
 * - `is_meant`: the home page, or one that has visitors, is in a sitemap or is well linked.
 */
export async function findIntent(database: Database, crawl: Crawl, homeUrl: string): Promise<void> {
  const traffic = trafficOf(crawl);
  const amount = traffic === undefined ? 'NULL' : `greatest(coalesce(${identifier(traffic.field.name)}, 0), 0)`;
  // A link to a page that never was, and the dead entries of an old sitemap, show no intent. Each has its own rule.
  const isWellLinked = `coalesce(depth <= ${WELL_LINKED.depth} - (status_code BETWEEN 400 AND 499 IS TRUE)::INTEGER, false)
    OR nb_inlinks >= ${WELL_LINKED.inlinks}`;
  // A crawl may start anywhere in a site.
  const home = `coalesce((SELECT url FROM pages WHERE url = ${literal(`${originOf(homeUrl)}/`)} AND parsed_html), ${literal(homeUrl)})`;
  await database.run(`
    CREATE TABLE intent AS
    WITH signs AS (
      SELECT url, depth, nb_inlinks, indexable, status_code, ${amount}::DOUBLE AS traffic,
        ${traffic?.countsVisitors ? 'traffic' : '0'} AS visitors, len(sitemaps_file_origin) > 0 AS is_listed,
        ${crawl.listedUrls === 0} AND url = home AS is_home,
        (fetched OR robots_txt_denied OR fetch_status IN ${literals(FAILED_STATUSES)})
          AND (parsed_html OR coalesce(status_code >= 300, true) AND NOT ${isFile('url')}) AS is_page,
        coalesce(status_code >= 500 OR is_redirect_loop, false) AS is_failing,
        coalesce(status_code < 300, true) OR is_failing OR depth IS NOT NULL OR ${!discoversPages(crawl)} AS is_current,
        NOT is_home AND ${isUtility('url')} AS is_utility
      FROM pages, (SELECT ${home} AS home)
    ), site AS (
      SELECT count(*) FILTER (is_listed AND is_current) >= ${MIN_LISTED} AS has_sitemap, sum(visitors) AS all_visitors FROM signs
    ), kinds AS (
      SELECT *, is_home OR visitors > 0 AND visitors >= ${POPULAR} * all_visitors AS is_prominent,
        is_utility OR NOT is_prominent AND (${isListing('url')} OR NOT is_listed AND ${isVariant('url')}) AS is_aside,
        is_aside OR NOT is_prominent AND ${isCategory('url')} AND (indexable OR NOT is_listed) AS is_optional
      FROM signs, site)
    SELECT url, traffic, visitors, is_home, is_utility, is_aside, is_optional,
      is_page AND NOT is_aside AND (is_home OR is_current AND (visitors > 0 OR is_listed)
        OR (${isWellLinked}) AND (indexable OR NOT has_sitemap OR is_failing AND (depth <= 2 OR nb_inlinks >= ${WELL_LINKED.inlinks}))) AS is_meant
    FROM kinds`);
}
