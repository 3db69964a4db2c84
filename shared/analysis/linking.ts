import { typesWithRole } from '../extract/link-types.ts';
import type { Database } from '../query/database.ts';
import { literals } from '../query/sql.ts';
import { CLICK, depthsFrom, FLAG_BITS, type Graph, PASSES_RANK, pageRanks } from './graph.ts';
import { nodeNumbers, readByNode } from './nodes.ts';

const IS_HOP = `type IN ${literals(typesWithRole('hop'))}`;
/** A visitor can click a nofollow link, and cannot click a canonical or an alternate. */
const IS_WAY = `intern AND to_page AND (type IN ('href', 'frame') OR ${IS_HOP})`;

/** What a link gave to a loop would go round in it, and gather there. */
const LOOPING = 'SELECT node FROM redirects WHERE is_redirect_loop';

function count(name: string, filter: string): string {
  return `count(*) FILTER (${filter})::INTEGER AS ${name}`;
}

const COUNT_OUTWARD = `
  CREATE TABLE outward AS
  SELECT origin AS node, ${count('ways', 'is_way')},
    ${count('internal_follow_outlinks', 'is_href AND intern AND follow')},
    ${count('internal_nofollow_outlinks', 'is_href AND intern AND NOT follow')},
    ${count('external_follow_outlinks', 'is_href AND NOT intern AND follow')},
    ${count('external_nofollow_outlinks', 'is_href AND NOT intern AND NOT follow')}
  FROM (SELECT *, type = 'href' AS is_href, ${IS_WAY} AS is_way FROM edges) GROUP BY ALL`;

/** Reads `redirects`, and makes `linking`: each page's depth, inrank and counts of links. */
export async function measureLinking(database: Database): Promise<void> {
  const nodesWhere = (condition: string): Promise<Int32Array> =>
    readByNode(database, `SELECT node, node FROM nodes WHERE ${condition}`);
  const [starts, pages] = await Promise.all([
    nodesWhere('url IN (FROM starts)'),
    nodesWhere('is_page'),
    database.run(COUNT_OUTWARD),
  ]);
  const graph = await readGraph(database, pages.length);
  const isNode = (node: number): boolean => node !== -1;
  await database.createFromColumns('walked', {
    node: nodeNumbers(graph.size),
    depth: depthsFrom(graph, starts.filter(isNode)),
    rank: pageRanks(graph, pages.filter(isNode)),
  });
  await database.run(`
    CREATE TABLE linking AS
    WITH inward AS (
      SELECT target AS node, ${count('follow_inlinks', 'follow')}, ${count('nofollow_inlinks', 'NOT follow')}
      FROM edges WHERE type = 'href' AND intern GROUP BY ALL
    ), scale AS (SELECT min(rank) AS least, ln(max(rank) / min(rank)) AS span FROM walked WHERE rank > 0)
    SELECT node, nullif(depth, -1) AS depth,
      CASE WHEN span < 1e-6 THEN 10 ELSE round(10 * ln(rank / least) / span, 3) END AS inrank_decimal,
      coalesce(COLUMNS('links$'), 0)
    FROM walked LEFT JOIN inward USING (node) LEFT JOIN outward USING (node), scale WHERE rank > 0`);
}

async function readGraph(database: Database, size: number): Promise<Graph> {
  const starts = new Int32Array(size + 1);
  await database.eachPair('SELECT node, ways FROM outward', (node, ways) => {
    starts[node + 1] = ways;
  });
  for (let node = 0; node < size; node++) (starts[node + 1] as number) += starts[node] as number;
  const edges = new Int32Array(starts[size] as number);
  const free = starts.slice();
  const flags = `if(${IS_HOP}, 0, ${CLICK}) + if(follow AND target NOT IN (${LOOPING}), ${PASSES_RANK}, 0)`;
  await database.eachPair(
    `SELECT origin, (target << ${FLAG_BITS}) + ${flags} FROM edges WHERE ${IS_WAY}`,
    (origin, edge) => {
      edges[(free[origin] as number)++] = edge;
    },
  );
  return { size, starts, edges };
}
