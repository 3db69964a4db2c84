import * as z from 'zod';
import { count, flag, httpUrl } from '../../../shared/input.ts';
import { type Capture, getCapture, requestCapture } from '../../../shared/observe/captures.ts';
import { CONTENT_SCHEMAS, MAX_ENRICHMENT_MB } from '../../../shared/observe/content.ts';
import { enrich, getEnrichment, listEnrichedPages } from '../../../shared/observe/enrichment.ts';
import { hostFilter } from '../../../shared/observe/filters.ts';
import { MAX_LISTED, SOURCES } from '../../../shared/observe/log.ts';
import { ERRAND_STATES } from '../../../shared/render/errands.ts';
import { route, timestamp } from './route.ts';

const source = z.enum(SOURCES);
const content = {
  framework: CONTENT_SCHEMAS.framework.optional(),
  network_requests: CONTENT_SCHEMAS.networkRequests.optional(),
  console_logs: CONTENT_SCHEMAS.consoleLogs.optional(),
  dom_snapshot: z.string().optional(),
};
const page = { url: z.string(), source, updated_at: timestamp };

const WirePage = z.object({
  ...page,
  framework: z.string().nullable(),
  requests: z.number(),
  console_errors: z.number(),
  console_warnings: z.number(),
});

const WireCapture = z
  .object({
    id: z.string(),
    url: z.string(),
    state: z.enum(ERRAND_STATES),
    error: z.string().nullable(),
    observation_id: z.string().nullable(),
    created_at: timestamp,
  })
  .meta({ id: 'Capture' });
export const CaptureReply = z.object({ capture: WireCapture });

export function showCapture({ id, url, state, error, observationId, createdAt }: Capture): z.infer<typeof WireCapture> {
  const observation_id = state === 'running' ? null : observationId;
  return { id: String(id), url, state, error, observation_id, created_at: createdAt };
}

export const ENRICHMENT_ROUTES = [
  route({
    method: 'POST',
    path: '/enrichments',
    summary: 'Store what a browser saw of a page. Each field replaces its earlier value.',
    scope: 'projects:write',
    maxBodyMb: MAX_ENRICHMENT_MB,
    body: z.strictObject({
      enrichment: z.strictObject({ url: httpUrl, source: source.default('extension'), ...content }),
    }),
    reply: z.object({ observation_id: z.string(), urls_offered: z.number(), urls_taken: z.number() }),
    async handle({ ports, caller, body }) {
      const { url, source, framework, network_requests, console_logs, dom_snapshot } = body.enrichment;
      const content = {
        framework,
        networkRequests: network_requests,
        consoleLogs: console_logs,
        domSnapshotJSON: dom_snapshot,
      };
      const { observationId, urlsOffered, urlsTaken } = await enrich(ports, caller, { url, source, content });
      return { observation_id: observationId, urls_offered: urlsOffered, urls_taken: urlsTaken };
    },
  }),
  route({
    method: 'GET',
    path: '/enrichments',
    summary: 'List the pages that have enrichment, the latest first',
    scope: 'projects:read',
    query: z.strictObject({
      host: hostFilter.optional(),
      limit: count(MAX_LISTED, 1).default(100),
      offset: count(1_000_000).default(0),
    }),
    reply: z.object({ enrichments: z.array(WirePage), total: z.number() }),
    async handle({ table, caller, query: { host, limit, offset } }) {
      const pages = await listEnrichedPages(table, caller, host);
      const enrichments = pages.slice(offset, offset + limit).map((one) => ({
        url: one.url,
        source: one.source,
        updated_at: one.updatedAt,
        framework: one.frameworkName ?? null,
        requests: one.requestCount ?? 0,
        console_errors: one.errorCount ?? 0,
        console_warnings: one.warningCount ?? 0,
      }));
      return { enrichments, total: pages.length };
    },
  }),
  route({
    method: 'GET',
    path: '/enrichment',
    summary: 'Get the enrichment of one URL',
    scope: 'projects:read',
    query: z.strictObject({ url: httpUrl }),
    reply: z.object({ enrichment: z.object({ ...page, ...content }) }),
    async handle({ ports, caller, query }) {
      const { updatedAt, networkRequests, consoleLogs, domSnapshotJSON, ...rest } = await getEnrichment(
        ports,
        caller,
        query.url,
      );
      const renamed = { network_requests: networkRequests, console_logs: consoleLogs, dom_snapshot: domSnapshotJSON };
      return { enrichment: { ...rest, updated_at: updatedAt, ...renamed } };
    },
  }),
  route({
    method: 'POST',
    path: '/captures',
    summary: 'Render a URL in the browser, and store what is seen as its enrichment',
    scope: 'projects:write',
    body: z.strictObject({ capture: z.strictObject({ url: httpUrl, use_saved_logins: flag.default(false) }) }),
    reply: CaptureReply,
    handle: async ({ ports, caller, body: { capture } }) => ({
      capture: showCapture(
        await requestCapture(ports, caller, { url: capture.url, usesSavedLogin: capture.use_saved_logins }),
      ),
    }),
  }),
  route({
    method: 'GET',
    path: '/captures/{capture_id}',
    summary: 'See how a capture has ended',
    scope: 'projects:read',
    reply: CaptureReply,
    handle: async ({ table, caller, id }) => ({ capture: showCapture(await getCapture(table, caller, id('capture'))) }),
  }),
];
