import type { CrawlConfig } from '../crawl/config.ts';
import { LINK_TYPES, typesWithRole } from '../extract/link-types.ts';
import { UNKNOWN_PATH } from '../plan/probes.ts';
import { literals } from '../query/sql.ts';
import type { LinkFile } from './load.ts';
import { outcomeColumns } from './pages.ts';

const ANSWER = `fetches.status_code, content_type, first_byte_time, load_time, size_bytes, transfer_bytes, body_truncated,
  content_encoding, cache_seconds, sniffed_type, fetches.redirect_location`;

/** In the order of their pages' ids, which is by level and then by URL, and then as they stand in the page. */
export function linksQuery({ source, ids }: LinkFile): string {
  return `
    SELECT origins.url AS origin, target, type, coalesce(anchor, '') AS anchor, fragment, placement, follow, targets.intern,
      targets.status_code AS target_status,
      if(type = 'href' AND follow AND origins.node <> targets.node, 1 / origins.num_followed, 0) AS juice,
      origins.node AS origin_node, targets.node AS target_node, targets.is_page AS to_page
    FROM ${source} JOIN (FROM nodes WHERE ${ids}) origins USING (id) JOIN nodes targets ON targets.url = target
    ORDER BY origins.id, position`;
}

/** A URL that was both linked and embedded was fetched once, as a page, and is in both tables. */
export function resourcesQuery({ resource_checker, keep_assets }: CrawlConfig): string {
  // No link names most assets, and one that was skipped has no id.
  const key = keep_assets?.length ? 'url' : 'id';
  const outcome = outcomeColumns([
    ['NOT intern', 'out_of_scope'],
    [`NOT ${resource_checker}`, 'not_checked'],
    ['true', 'terminated'],
  ]);
  return `
    WITH uses AS (
      SELECT target AS node, arg_min(type, list_position(list_value${literals(LINK_TYPES)}, type)) AS type, count(DISTINCT origin)::INTEGER AS nb_pages
      FROM edges WHERE type IN ${literals(typesWithRole('resource'))} GROUP BY target)
    SELECT url, type, intern, coalesce(nb_pages, 0) AS nb_pages, ${ANSWER}, ${outcome}, redirects.* EXCLUDE (node)
    FROM visits fetches RIGHT JOIN (
      SELECT node, url, intern, type, nb_pages FROM nodes LEFT JOIN uses USING (node)
      WHERE type IS NOT NULL OR ${key} IN (SELECT ${key} FROM fetches WHERE kind = 'resource')) USING (url)
    JOIN redirects USING (node) ORDER BY node`;
}

/** Every URL on another site that a page names, or that the check of one was redirected to. */
export function externalLinksQuery({ check_external_links }: CrawlConfig): string {
  const outcome = outcomeColumns([
    [`NOT ${check_external_links}`, 'out_of_scope'],
    ['true', 'terminated'],
  ]);
  return `
    WITH uses AS (SELECT target AS node, count(DISTINCT origin)::INTEGER AS nb_pages FROM edges WHERE NOT intern GROUP BY target)
    SELECT url, coalesce(nb_pages, 0) AS nb_pages, ${ANSWER}, ${outcome}, redirects.* EXCLUDE (node)
    FROM nodes JOIN redirects USING (node) LEFT JOIN uses USING (node)
    LEFT JOIN (FROM fetches WHERE kind = 'external') fetches USING (url)
    WHERE NOT is_page AND (uses.node IS NOT NULL OR kind = 'external') ORDER BY node`;
}

export const STRUCTURED_DATA_QUERY = `
  SELECT url, item.format, item.types, item.valid, item.json AS content
  FROM (SELECT url, unnest(structured_data) AS item, generate_subscripts(structured_data, 1) AS position
    FROM fetches WHERE kind = 'page')
  ORDER BY url, position`;

/** A row for each item of a list that rendered pages have. */
export function browserLogQuery(list: 'console_messages' | 'requests'): string {
  return `
    SELECT url, unnest(item)
    FROM (SELECT url, unnest(${list}) AS item, generate_subscripts(${list}, 1) AS position FROM fetches WHERE rendered IS NOT NULL)
    ORDER BY url, position`;
}

export const SITEMAPS_QUERY = `
  SELECT url, ${ANSWER}, fetch_status, fetch_error, epoch_ms(fetched_at) AS fetch_date, sitemap_format AS format,
    sitemap_entries AS entries, sitemap_invalid_entries AS invalid_entries, sitemap_foreign_entries AS foreign_entries,
    sitemap_flaw AS flaw
  FROM fetches WHERE kind = 'sitemap' ORDER BY url`;

export const PROBES_QUERY = `
  SELECT url, ends_with(url, '${UNKNOWN_PATH}') AS is_unknown, status_code, redirect_location, content_hash
  FROM fetches WHERE kind = 'probe' ORDER BY url`;

export const RESPONSES_QUERY = `
  SELECT url, kind, status_code, headers, body_key, frame_offset, frame_length, body_offset, body_length
  FROM fetches WHERE status_code IS NOT NULL ORDER BY url, kind`;
