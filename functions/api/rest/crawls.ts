import * as z from 'zod';
import { recrawl } from '../../../shared/continuation/recrawl.ts';
import { parseConfig } from '../../../shared/crawl/config.ts';
import { COMMANDS, type Command } from '../../../shared/crawl/control.ts';
import { fetchedPages } from '../../../shared/crawl/counts.ts';
import { MAX_OFFERED_URLS } from '../../../shared/crawl/offers.ts';
import { tallyOf } from '../../../shared/crawl/progress.ts';
import { type Crawl, END_REASONS, type EndReason, STATUSES } from '../../../shared/crawl/record.ts';
import { refuseField } from '../../../shared/errors.ts';
import { flag, listOf } from '../../../shared/input.ts';
import type { Table } from '../../../shared/ports/table.ts';
import { isLive, SHELF_COMMANDS, shelveCrawl } from '../../../shared/projects/archive.ts';
import { getCrawl, launchConfig, launchOnce, listCrawls, steerCrawl } from '../../../shared/projects/crawls.ts';
import { deleteCrawl } from '../../../shared/projects/deletion.ts';
import { quickCrawl } from '../../../shared/projects/quick-crawl.ts';
import { workspaceOf } from './account.ts';
import { Settings, showSavedConfig, WireConfig } from './configs.ts';
import { CrossAnalyses, showCrossAnalyses } from './cross-analyses.ts';
import { listField, MAX_LIMIT, PageMeta, PageQuery, pageOf } from './paging.ts';
import { type Call, route, timestamp, wireId } from './route.ts';

export const WireStatus = z.enum([
  'running',
  'pausing',
  'paused',
  'terminating',
  'done',
  'cancelled',
  'archiving',
  'archived',
  'unarchiving',
]);
export const State = z.enum(STATUSES).describe('Finer than `status`.');

/** A script that waits for one of this API's statuses must not wait for ever on one of ours. */
export function wireStatus(crawl: Crawl): z.infer<typeof WireStatus> {
  const { status, shelf } = crawl;
  if (!isLive(crawl, 'pages')) return shelf === 'archiving' || shelf === 'archived' ? shelf : 'unarchiving';
  return status === 'cancelling'
    ? 'terminating'
    : status === 'interrupted'
      ? 'paused'
      : status === 'failed'
        ? 'cancelled'
        : status;
}

export const WireCrawl = z
  .object({
    id: z.string(),
    project_id: z.string(),
    user_id: z.string(),
    status: WireStatus,
    state: State,
    link_status: z.enum(['live', 'archived']),
    created_at: timestamp,
    ended_at: timestamp.nullable(),
    fetched_urls: z.number(),
    listed_urls: z.number().describe('The length of its `url_list`, which is not shown here.'),
    last_depth: z.number(),
    end_reason: z.enum(Object.keys(END_REASONS) as EndReason[]).nullable(),
    error: z.string().nullable().describe('Why it failed, or was interrupted.'),
    features: z.array(z.string()),
    crawl_config: WireConfig,
    outside_data: z
      .array(
        z.object({
          provider: z.string(),
          error: z.string().nullable(),
          sources: z.array(z.string()).readonly(),
          urls: z.number(),
          notes: z.array(z.string()).readonly(),
          dates: z.object({ from: z.string(), to: z.string() }).optional(),
        }),
      )
      .readonly()
      .describe('How it went with each kind of data that it was to be joined with.'),
    ...CrossAnalyses.shape,
  })
  .meta({ id: 'Crawl' });

export type WireCrawl = z.infer<typeof WireCrawl>;

async function showCrawl(table: Table, crawl: Crawl): Promise<WireCrawl> {
  const { counts, lastDepth } = await tallyOf(table, crawl);
  return {
    id: String(crawl.id),
    project_id: String(crawl.projectId),
    user_id: String(crawl.ownerId),
    status: wireStatus(crawl),
    state: crawl.status,
    link_status: isLive(crawl, 'links') ? 'live' : 'archived',
    created_at: crawl.createdAt,
    ended_at: crawl.endedAt,
    fetched_urls: fetchedPages(counts),
    listed_urls: crawl.listedUrls,
    last_depth: lastDepth,
    end_reason: crawl.endReason,
    error: crawl.error,
    features: [],
    crawl_config: showSavedConfig({ id: crawl.configId, config: crawl.config }),
    outside_data: crawl.outside?.outcomes ?? [],
    ...showCrossAnalyses(crawl),
  };
}

export function showCrawls(table: Table, crawls: readonly Crawl[]): Promise<WireCrawl[]> {
  return Promise.all(crawls.map((crawl) => showCrawl(table, crawl)));
}

const FIELDS = [
  ...['id', 'user_id', 'project_id'].map((name) => listField(name, 'hash')),
  { ...listField('status', 'enum'), values: WireStatus.options },
  listField('created_at', 'datetime'),
  listField('ended_at', 'datetime'),
  listField('end_reason', 'hash'),
  listField('fetched_urls', 'natural'),
];

const CrawlPage = z.object({ crawls: z.array(WireCrawl), meta: PageMeta });
const CrawlReply = z.object({ crawl: WireCrawl });

async function crawlPage(
  { table, caller, query }: Call<z.infer<typeof PageQuery>, unknown>,
  { projectId, limit }: { projectId?: number; limit?: number },
): Promise<z.infer<typeof CrawlPage>> {
  const [crawls, meta] = pageOf(
    await showCrawls(table, await listCrawls(table, caller, projectId)),
    FIELDS,
    query,
    limit,
  );
  return { crawls, meta };
}

const LISTING = { method: 'GET', scope: 'projects:read', query: PageQuery, reply: CrawlPage } as const;

export const CRAWL_ROUTES = [
  route({
    method: 'POST',
    path: '/projects/{project_id}/launch-crawl',
    summary: 'Launch a crawl of the configuration `configId`, or of one in the body',
    scope: 'projects:write',
    query: z.strictObject({ configId: wireId.optional() }),
    body: z.strictObject({ crawl_config: Settings.optional() }),
    reply: CrawlReply,
    async handle({ ports, table, caller, id, query: { configId }, body: { crawl_config } }) {
      const projectId = id('project');
      if (configId !== undefined && crawl_config !== undefined)
        throw refuseField('crawl_config', 'cannot be given with configId');
      if (crawl_config !== undefined)
        return { crawl: await showCrawl(table, await launchOnce(ports, caller, projectId, parseConfig(crawl_config))) };
      if (configId === undefined) throw refuseField('configId', 'is required', 'required');
      return { crawl: await showCrawl(table, await launchConfig(ports, caller, { projectId, id: configId })) };
    },
  }),
  route({
    method: 'POST',
    path: '/crawls',
    summary: "Crawl a URL in its site's project, which is made if there is none. Guests may too.",
    scope: 'projects:write',
    isForGuests: true,
    body: z.strictObject({ crawl_config: Settings }),
    reply: CrawlReply,
    async handle({ ports, table, caller, visit, body }) {
      const order = { settings: body.crawl_config, address: visit.visitor.address };
      return { crawl: await showCrawl(table, await quickCrawl(ports, caller, order)) };
    },
  }),
  route({ ...LISTING, path: '/crawls', summary: 'List crawls', handle: (call) => crawlPage(call, {}) }),
  route({
    ...LISTING,
    path: '/projects/{project_id}/crawls',
    summary: "List a project's crawls",
    handle: (call) => crawlPage(call, { projectId: call.id('project'), limit: MAX_LIMIT }),
  }),
  route({
    ...LISTING,
    path: '/workspaces/{workspace_id}/crawls',
    summary: "List a workspace's crawls",
    async handle(call) {
      workspaceOf(call.caller, call.id('workspace'));
      return crawlPage(call, { limit: MAX_LIMIT });
    },
  }),
  route({
    method: 'GET',
    path: '/crawls/{crawl_id}',
    summary: 'Get a crawl',
    scope: 'projects:read',
    reply: CrawlReply,
    handle: async ({ table, caller, id }) => ({
      crawl: await showCrawl(table, await getCrawl(table, caller, id('crawl'))),
    }),
  }),
  route({
    method: 'POST',
    path: '/crawls/{crawl_id}/pilot',
    summary: 'Pause, resume, terminate, cancel, archive or unarchive a crawl',
    scope: 'projects:write',
    isForGuests: true,
    body: z.strictObject({ command: z.enum([...COMMANDS, ...SHELF_COMMANDS]) }),
    reply: CrawlReply,
    async handle({ ports, table, caller, id, body: { command } }) {
      const shelving = SHELF_COMMANDS.find((one) => one === command);
      const crawl = await (shelving
        ? shelveCrawl(ports, caller, id('crawl'), shelving)
        : steerCrawl(ports, caller, id('crawl'), command as Command));
      return { crawl: await showCrawl(table, crawl) };
    },
  }),
  route({
    method: 'POST',
    path: '/crawls/{crawl_id}/recrawl',
    summary: 'Request URLs again: in the crawl while it fetches, or else in a new one that keeps its other answers',
    scope: 'projects:write',
    body: z.strictObject({
      urls: listOf(z.string(), MAX_OFFERED_URLS).default([]),
      failed: flag.default(false).describe('Also every URL that failed.'),
      js_rendering: z.literal(true).optional().describe('Render its pages, if it has not.'),
    }),
    reply: CrawlReply.extend({
      is_new: z.boolean(),
      urls: z.array(z.string()).readonly(),
      refused: z.array(z.object({ url: z.string(), reason: z.string() })).readonly(),
    }),
    async handle({ ports, engine, table, caller, id, body: { urls, failed: failures, js_rendering: rendering } }) {
      if (urls.length === 0 && !failures && !rendering)
        throw refuseField('urls', 'is required, or failed or js_rendering', 'required');
      const done = await recrawl(ports, engine, caller, id('crawl'), { urls, failures, rendering });
      return {
        crawl: await showCrawl(table, done.crawl),
        is_new: done.isNew,
        urls: done.accepted,
        refused: done.refused,
      };
    },
  }),
  route({
    method: 'DELETE',
    path: '/crawls/{crawl_id}',
    summary: 'Delete a crawl and all that it stored. One that is under way is cancelled first.',
    scope: 'projects:write',
    handle: ({ ports, caller, id }) => deleteCrawl(ports, caller, id('crawl')),
  }),
];
