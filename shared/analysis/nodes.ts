import type { Crawl } from '../crawl/record.ts';
import { discoversPages } from '../crawl/url-list.ts';
import type { Frontier } from '../crawl/wave.ts';
import { typesWithRole } from '../extract/link-types.ts';
import type { Database } from '../query/database.ts';
import { literal, literals } from '../query/sql.ts';
import type { Scope } from '../url/scope.ts';

/** A condition on `url`. */
export function isInScope({ origins, domain }: Scope): string {
  const underDomain = domain === null ? [] : [`ends_with('.' || split_part(url, '/', 3), ${literal(`.${domain}`)})`];
  return [...origins.map((origin) => `starts_with(url, ${literal(`${origin}/`)})`), ...underDomain].join(' OR ');
}

/**
 * Numbers every URL that the crawl met, in alphabetical order, so that whole-site work can use arrays of integers and
 * gives the same result on every run. Makes `nodes`.
 */
export async function numberUrls(database: Database, { scope, lap }: Frontier, crawl: Crawl): Promise<void> {
  const { config } = crawl;
  // A lap's page can link to what has been fetched as a resource by then.
  const isResource = lap === undefined ? 'false' : `coalesce(kind = 'resource' AND wanted, false)`;
  await database.run(`
    CREATE TABLE nodes AS
    WITH mentions AS (
      SELECT url, linked, linked AND (follow OR ${config.follow_nofollow}) AS wanted, false AS named FROM targets
      UNION ALL SELECT url, false, true, true FROM entries
      UNION ALL SELECT url, true, true, true FROM starts
      UNION ALL SELECT unnest(alternates), false, false, false FROM entries
      UNION ALL SELECT url, false, false, false FROM visits
      UNION ALL SELECT redirect_location, false, false, false FROM visits WHERE redirect_location IS NOT NULL
    ), urls AS (SELECT url, bool_or(linked) AS linked, bool_or(wanted) AS wanted, bool_or(named) AS named FROM mentions GROUP BY url)
    SELECT (row_number() OVER (ORDER BY url) - 1)::INTEGER AS node, url, id, status_code, redirect_location, linked, wanted,
      num_followed, (${isInScope(scope)}) AS intern,
      coalesce(kind = 'page', false) OR (intern AND NOT ${isResource} AND (named OR (linked AND ${discoversPages(crawl)}))) AS is_page
    FROM urls LEFT JOIN visits USING (url) ORDER BY node;
    DROP TABLE targets`);
}

/** Makes the view `edges`: the links of pages as numbers. */
export async function openEdges(database: Database, links: string): Promise<void> {
  await database.run(`
    CREATE VIEW edges AS SELECT origin_node AS origin, target_node AS target, type, follow, intern, to_page, fragment FROM ${links}
    WHERE origin_node <> target_node OR type IN ${literals(typesWithRole('resource'))}`);
}

/** An array with an element for each node: what the query's second column gives for its first, or else -1. */
export async function readByNode(database: Database, query: string): Promise<Int32Array> {
  const values = new Int32Array(await database.number('SELECT count(*) FROM nodes')).fill(-1);
  await database.eachPair(query, (node, value) => {
    values[node] = value;
  });
  return values;
}

/** 0, 1, 2 and so on. */
export function nodeNumbers(count: number): Int32Array {
  return Int32Array.from({ length: count }, (_, node) => node);
}
