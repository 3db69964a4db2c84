import * as z from 'zod';
import { MAX_EDGES, MAX_NODES, readGraph } from '../../../shared/inspect/graph.ts';
import { LATEST_PAGES, latestPages } from '../../../shared/inspect/live.ts';
import { readResponse } from '../../../shared/inspect/response.ts';
import { getCrawl, getFinishedCrawl } from '../../../shared/projects/crawls.ts';
import { formatCount } from '../../../shared/text/strings.ts';
import { route, timestamp } from './route.ts';

const [text, number] = [z.string().nullable(), z.number().nullable()];

export const INSPECTION_ROUTES = [
  route({
    method: 'GET',
    path: '/crawls/{crawl_id}/live',
    summary: `The pages that a running crawl has fetched last, ${LATEST_PAGES} at most, newest first`,
    scope: 'projects:read',
    reply: z.object({
      pages: z.array(
        z.object({
          url: z.string(),
          fetch_status: z.string(),
          status_code: number,
          title: text,
          load_time: number,
          fetched_at: timestamp.nullable(),
        }),
      ),
    }),
    async handle({ ports, table, caller, id }) {
      const pages = await latestPages(ports, await getCrawl(table, caller, id('crawl')));
      return {
        pages: pages.map(
          ({ url, fetch_status, status_code = null, title = null, load_time = null, fetched_at = null }) => ({
            url,
            fetch_status,
            status_code,
            title,
            load_time,
            fetched_at,
          }),
        ),
      };
    },
  }),
  route({
    method: 'GET',
    path: '/crawls/{crawl_id}/response',
    summary: "A `url`'s headers and stored source; with `version=rendered`, its HTML after its scripts ran",
    scope: 'projects:read',
    query: z.strictObject({ url: z.string(), version: z.enum(['raw', 'rendered']).default('raw') }),
    reply: z.object({
      response: z.object({
        status_code: z.number(),
        headers: z.array(z.object({ name: z.string(), value: z.string() })).readonly(),
        source: text.describe('Null if no body was kept.'),
        truncated: z.boolean().describe('Only the first megabyte of a source is given.'),
        has_rendered: z.boolean(),
      }),
    }),
    async handle({ ports, engine, table, caller, id, query: { url, version } }) {
      const crawl = await getFinishedCrawl(table, caller, id('crawl'));
      const stored = await readResponse(engine, ports.blobs, crawl, url, version);
      const { statusCode, headers, source, isTruncated, hasRendered } = stored;
      return {
        response: { status_code: statusCode, headers, source, truncated: isTruncated, has_rendered: hasRendered },
      };
    },
  }),
  route({
    method: 'GET',
    path: '/crawls/{crawl_id}/graph',
    summary: `The ${MAX_NODES} pages nearest to the start, and up to ${formatCount(MAX_EDGES)} links between them`,
    scope: 'projects:read',
    reply: z.object({
      graph: z.object({
        nodes: z.array(
          z.object({
            url: z.string(),
            title: text,
            status_code: number,
            depth: number,
            parent: number.describe('The place in `nodes` of the page before it on a shortest way from the start.'),
          }),
        ),
        edges: z.array(z.array(z.number())).describe('Pairs of places in `nodes`.'),
        total_pages: z.number(),
      }),
    }),
    async handle({ engine, table, caller, id }) {
      const { nodes, edges, totalPages } = await readGraph(engine, await getFinishedCrawl(table, caller, id('crawl')));
      return { graph: { nodes, edges, total_pages: totalPages } };
    },
  }),
];
