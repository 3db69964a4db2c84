import * as z from 'zod';
import { count } from '../../../shared/input.ts';
import { MAX_EDGES, MAX_NODES, readGraph } from '../../../shared/inspect/graph.ts';
import { LOG_CATEGORIES, LOG_LEVELS, MAX_LOG_ENTRIES, readJournal } from '../../../shared/inspect/journal.ts';
import { LATEST_PAGES, latestPages } from '../../../shared/inspect/live.ts';
import { listRequests, MAX_LISTED_REQUESTS } from '../../../shared/inspect/requests/list.ts';
import { REQUEST_OUTCOMES } from '../../../shared/inspect/requests/request.ts';
import { readResponse } from '../../../shared/inspect/response.ts';
import { readSiteTree } from '../../../shared/inspect/site-tree.ts';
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
    path: '/crawls/{crawl_id}/requests',
    summary: 'The pages and resources that a crawl has asked for, and while it runs those that wait',
    scope: 'projects:read',
    query: z.strictObject({
      outcome: z.enum(REQUEST_OUTCOMES).optional(),
      type: z.string().max(200).toLowerCase().optional().describe('A part of the media type.'),
      offset: count(1_000_000_000).default(0),
      limit: count(MAX_LISTED_REQUESTS).default(100),
    }),
    reply: z.object({
      requests: z
        .array(
          z.object({
            url: z.string(),
            outcome: z.enum(REQUEST_OUTCOMES),
            status_code: number,
            content_type: text,
            size_bytes: number,
            load_time: number,
            fetched_at: timestamp.nullable(),
            fetch_error: text,
            redirect_location: text,
          }),
        )
        .readonly(),
      total: z.number(),
      partial: z.boolean().describe('The crawl has more than can be listed before it ends.'),
    }),
    async handle({ ports, engine, table, caller, id, query: { outcome, ...query } }) {
      const crawl = await getCrawl(table, caller, id('crawl'));
      const { isPartial, ...page } = await listRequests({ ports, engine }, crawl, {
        ...query,
        outcomes: outcome && [outcome],
      });
      return { ...page, partial: isPartial };
    },
  }),
  route({
    method: 'GET',
    path: '/crawls/{crawl_id}/tree',
    summary: `The first ${formatCount(MAX_LISTED_REQUESTS)} files that a crawl has downloaded, drawn as the folders of a mirror`,
    scope: 'projects:read',
    reply: z.object({ tree: z.string(), files: z.number(), partial: z.boolean() }),
    async handle({ ports, engine, table, caller, id }) {
      const { isPartial, ...tree } = await readSiteTree({ ports, engine }, await getCrawl(table, caller, id('crawl')));
      return { ...tree, partial: isPartial };
    },
  }),
  route({
    method: 'GET',
    path: '/crawls/{crawl_id}/journal',
    summary: 'The latest of what has happened in a crawl, as log entries, oldest first',
    scope: 'projects:read',
    query: z.strictObject({
      category: z.enum(LOG_CATEGORIES).optional(),
      level: z.enum(LOG_LEVELS).optional(),
      limit: count(MAX_LOG_ENTRIES, 1).default(100),
    }),
    reply: z.object({
      entries: z.array(
        z.object({
          at: timestamp,
          category: z.enum(LOG_CATEGORIES),
          level: z.enum(LOG_LEVELS),
          message: z.string(),
          url: z.string().optional(),
        }),
      ),
    }),
    async handle({ ports, engine, table, caller, id, query: { level, ...query } }) {
      const crawl = await getCrawl(table, caller, id('crawl'));
      return {
        entries: await readJournal({ ports, engine }, crawl, { ...query, levels: level ? [level] : LOG_LEVELS }),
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
