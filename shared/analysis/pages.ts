import { describeSkip, type SkipReason } from '../crawl/fetch-status.ts';
import type { Crawl } from '../crawl/record.ts';
import { countTasks, type Frontier } from '../crawl/wave.ts';
import type { Database } from '../query/database.ts';
import { customColumn } from '../query/fields/custom.ts';
import { PAGE_FIELDS } from '../query/fields/pages.ts';
import { VITALS_FIELDS } from '../query/fields/rendering.ts';
import { literal } from '../query/sql.ts';
import { DUPLICATE_COLUMNS, DUPLICATE_JOINS, FIRST_H1 } from './duplicates.ts';
import { withUnlinked } from './outside.ts';

/** These come from a row of their own. */
const VITALS = VITALS_FIELDS.map(({ name }) => name).join();
const KEPT_COLUMNS = PAGE_FIELDS.flatMap(({ name, keptAs }) => (keptAs === undefined ? [] : `${keptAs} AS ${name}`));

/** Makes the view `facts`: every page that was requested, with what its own answer and its alternates say of it. */
export async function describePages(database: Database): Promise<void> {
  const requested = `FROM fetches JOIN (SELECT id, node FROM nodes) USING (id) WHERE kind = 'page'`;
  await database.run(`CREATE VIEW facts AS ${factsOf(requested)}`);
}

function factsOf(pages: string): string {
  return `
    SELECT pages.*, encoding IS NOT NULL AS parsed_html, canonicals[1] AS rel_canonical, ${FIRST_H1} AS h1,
      coalesce(status_code < 300 AND meta_robots_index AND coalesce(rel_canonical, url) = url
        AND NOT coalesce(meta_refresh_delay = 0 AND meta_refresh_url <> url, false) AND script_redirect_url IS NULL, false) AS indexable,
      hreflang_cluster_id, coalesce(unreturned, []) AS hreflang_no_return, coalesce(faulty, false) AS has_hreflang_issue,
      if(has_hreflang_issue, node, coalesce(hreflang_root, node)) AS family
    FROM (${pages}) pages LEFT JOIN hreflang USING (node)`;
}

/** The columns that say why a URL has no answer. `reasons` are tried in order, for one that the planner never took up. */
export function outcomeColumns(reasons: readonly (readonly [condition: string, reason: SkipReason])[]): string {
  const choose = (text: (reason: SkipReason) => string): string =>
    reasons.map(([condition, reason]) => `WHEN ${condition} THEN ${literal(text(reason))}`).join(' ');
  return `CASE WHEN fetch_status IS NOT NULL THEN fetch_status ${choose(String)} END AS fetch_status,
    CASE WHEN fetch_status IS NOT NULL THEN fetch_error ${choose(describeSkip)} END AS fetch_error,
    epoch_ms(fetched_at) AS fetch_date`;
}

/** Makes `standing`: what the whole site says of each page. */
export async function gatherStanding(database: Database, { outside }: Crawl): Promise<void> {
  const [outsideColumns, outsideJoin] = outside?.joined
    ? ['outside.* EXCLUDE (url, is_page)', 'LEFT JOIN outside USING (url)']
    : ['', ''];
  await database.run(`
    CREATE TABLE standing AS
    WITH listings AS (
      SELECT url, list_sort(list_distinct(list(sitemap))) AS sitemaps, max(lastmod) AS sitemaps_lastmod,
        max(len(alternates))::INTEGER AS sitemaps_num_alternate, max(images) AS sitemaps_num_images,
        max(news) AS sitemaps_num_news, max(videos) AS sitemaps_num_videos
      FROM entries GROUP BY url)
    SELECT node, id, linking.* EXCLUDE (node), redirects.* EXCLUDE (node), near_duplicates.* EXCLUDE (node),
      rivals.* EXCLUDE (node), listings.* EXCLUDE (url), detected_language, other_broken_fragments, ${VITALS}, ${outsideColumns}
    FROM nodes JOIN linking USING (node) JOIN redirects USING (node) LEFT JOIN near_duplicates USING (node)
    LEFT JOIN rivals USING (node) LEFT JOIN listings USING (url) LEFT JOIN detected USING (id)
    LEFT JOIN dangling USING (node) LEFT JOIN (SELECT url, ${VITALS} FROM fetches WHERE kind = 'vitals') USING (url) ${outsideJoin};
    DROP TABLE linking; DROP TABLE walked; DROP TABLE outward`);
}

/** A query for each run of ids. The last also has the pages that were never requested. */
export function pagesQueries(crawl: Crawl, frontier: Frontier, size: number): string[] {
  const runs = Math.max(1, Math.ceil(countTasks(frontier) / size));
  return Array.from({ length: runs }, (_, run) => {
    const rest = run + 1 < runs ? `AND id < ${(run + 1) * size}` : 'OR id IS NULL';
    const query = pagesQuery(crawl, frontier, `(id >= ${run * size} ${rest})`);
    return run + 1 < runs ? query : withUnlinked(query, crawl, frontier);
  });
}

function pagesQuery({ endReason, config }: Crawl, { cutByCount, cutByDepth }: Frontier, ids: string): string {
  const endedEarly = endReason === 'user_requested' || endReason === 'stopped_progressing';
  const outcome = outcomeColumns([
    ['NOT wanted', 'nofollow'],
    [`${cutByDepth} AND depth > ${config.max_depth} AND sitemaps IS NULL`, 'max_depth'],
    [`${endedEarly}`, 'terminated'],
    [`${cutByCount}`, 'max_url'],
    ['true', 'max_depth'],
  ]);
  const pages = `
    SELECT node, nodes.url, linked, wanted, own.* EXCLUDE (url)
    FROM (FROM fetches WHERE kind = 'page' AND ${ids}) own RIGHT JOIN (FROM nodes WHERE is_page AND ${ids}) nodes USING (url)`;
  return `
    SELECT facts.* EXCLUDE (node, id, kind, wanted, family, fetch_status, fetch_error, fetched_at, headers, body_key,
        frame_offset, frame_length, body_offset, body_length, structured_data, custom, num_followed, sketch, sitemap_format,
        sitemap_entries, sitemap_invalid_entries, sitemap_foreign_entries, sitemap_flaw, language, language_sample, anchors,
        own_broken_fragments, console_messages, requests, ${VITALS}),
      facts.id AS fetch_order, nullif(list_concat(own_broken_fragments, other_broken_fragments), []) AS broken_fragments,
      coalesce(language, detected_language) AS language, ${outcome},
      standing.* EXCLUDE (node, id, sitemaps, detected_language, other_broken_fragments), ${DUPLICATE_COLUMNS},
      coalesce(sitemaps, []) AS sitemaps_file_origin, template_name, ${KEPT_COLUMNS},
      ${config.custom_fields.map(customColumn)}
    FROM (${factsOf(pages)}) facts JOIN (FROM standing WHERE ${ids}) standing USING (node)
    LEFT JOIN templates USING (template_id) ${DUPLICATE_JOINS}
    ORDER BY depth NULLS LAST, node`;
}
