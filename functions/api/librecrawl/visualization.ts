import { type GraphNode, MAX_EDGES, readGraph, type SiteGraph } from '../../../shared/inspect/graph.ts';
import { isLive } from '../../../shared/projects/archive.ts';
import { readDesk } from '../../../shared/projects/desk.ts';
import { clip } from '../../../shared/text/strings.ts';
import type { Call, Reply, Route } from './route.ts';

/** By the first digit of the status. */
const COLORS: Record<number, string> = { 2: '#10b981', 3: '#3b82f6', 4: '#f59e0b', 5: '#ef4444' };
const NO_GRAPH: SiteGraph = { nodes: [], edges: [], totalPages: 0 };

function nodeOf({ url, title, status_code, depth }: GraphNode, place: number): object {
  return {
    data: {
      id: `node-${place}`,
      label: clip(url.split('/').findLast(Boolean) ?? url, 50),
      url,
      status_code,
      title: title ?? '',
      color: COLORS[Math.floor(Number(status_code) / 100)] ?? '#6b7280',
      size: place === 0 ? 30 : 20,
      depth: depth && depth - 1,
    },
  };
}

async function visualization({ table, engine, caller }: Call): Reply {
  const crawl = (await readDesk(table, caller))?.crawl;
  const isReady = crawl?.status === 'done' && isLive(crawl, 'links');
  const { nodes, edges, totalPages } = isReady ? await readGraph(engine, crawl) : NO_GRAPH;
  return {
    nodes: nodes.map(nodeOf),
    edges: edges.map(([from, to]) => ({
      data: { id: `edge-${from}-${to}`, source: `node-${from}`, target: `node-${to}` },
    })),
    total_pages: totalPages,
    visualized_pages: nodes.length,
    truncated: nodes.length < totalPages || edges.length === MAX_EDGES,
    ...(!isReady && { message: 'There is a picture once a crawl has ended' }),
  };
}

export const VISUALIZATION_ROUTE: Route = {
  method: 'GET',
  path: '/visualization_data',
  scope: 'projects:read',
  handle: visualization,
};
