import type { Crawl } from '../crawl/record.ts';
import type { QueryEngine } from '../query/engine.ts';
import { ROW_NUMBER } from '../query/results.ts';

export const MAX_NODES = 500;
export const MAX_EDGES = 20_000;

export interface GraphNode {
  readonly url: string;
  readonly title: string | null;
  readonly status_code: number | null;
  readonly depth: number | null;
  /** The place in the list of the page that leads here on a shortest way from the start. */
  readonly parent: number | null;
}

export interface SiteGraph {
  readonly nodes: GraphNode[];
  /** Links and redirects, by the places of their ends in `nodes`. */
  readonly edges: [from: number, to: number][];
  readonly totalPages: number;
}

/** The fetched pages of a finished crawl that are nearest to its start, and the links between them. */
export async function readGraph(engine: QueryEngine, crawl: Crawl): Promise<SiteGraph> {
  const { database, from: pages } = await engine.openTable(crawl, 'pages');
  const { from: links } = await engine.openTable(crawl, 'links');
  const found = await database.rows<Omit<GraphNode, 'parent'>>(
    `SELECT url, title, status_code, depth FROM ${pages} WHERE fetched
    ORDER BY depth NULLS LAST, ${ROW_NUMBER} LIMIT ${MAX_NODES}`,
  );
  const pairs = await database.rows<{ source: number; sink: number }>(
    `WITH shown AS (SELECT unnest(urls) AS url, generate_subscripts(urls, 1) - 1 AS place FROM (SELECT from_json($1, '["VARCHAR"]') AS urls))
    SELECT DISTINCT origins.place AS source, targets.place AS sink
    FROM ${links} JOIN shown origins ON origins.url = origin JOIN shown targets ON targets.url = target
    WHERE type IN ('href', 'redirect') AND origin <> target ORDER BY ALL`,
    [JSON.stringify(found.map(({ url }) => url))],
  );
  const edges = pairs.map(({ source, sink }): [number, number] => [source, sink]);
  return {
    nodes: withParents(found, edges),
    edges: edges.slice(0, MAX_EDGES),
    totalPages: await database.number(`SELECT count(*) FROM ${pages} WHERE fetched`),
  };
}

/** A page's parent is one click nearer, or a redirect at its own depth. The parents form no cycle. */
export function withParents(pages: readonly Omit<GraphNode, 'parent'>[], edges: SiteGraph['edges']): GraphNode[] {
  const parents = new Map<number, number>();
  const descendsFrom = (page: number | undefined, other: number): boolean =>
    page !== undefined && (page === other || descendsFrom(parents.get(page), other));
  for (const [from, to] of edges) {
    const { depth, status_code } = pages[from] as GraphNode;
    const clicks = Math.floor((status_code ?? 0) / 100) === 3 ? 0 : 1;
    if (depth !== null && pages[to]?.depth === depth + clicks && !parents.has(to) && !descendsFrom(from, to))
      parents.set(to, from);
  }
  return pages.map((page, place) => ({ ...page, parent: parents.get(place) ?? null }));
}
