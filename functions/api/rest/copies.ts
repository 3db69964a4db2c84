import * as z from 'zod';
import { createCopy, deleteCopy, getCopy, linkCopy, listCopies } from '../../../shared/copies/copies.ts';
import { COPY_FORMATS } from '../../../shared/copies/kinds.ts';
import { COPY_STATUSES, type Copy } from '../../../shared/copies/record.ts';
import { flag } from '../../../shared/input.ts';
import type { ServicePorts } from '../../../shared/ports/ports.ts';
import { listField, PageMeta, PageQuery, pageOf } from './paging.ts';
import { route, timestamp } from './route.ts';

const count = z.number().nullable();

const WireCopy = z
  .object({
    id: z.string(),
    crawl_id: z.string(),
    format: z.enum(COPY_FORMATS),
    gzip: z.boolean(),
    status: z.enum(COPY_STATUSES),
    progress: z.number().describe('From 0 to 1.'),
    path: z.string().nullable().describe("Where it goes on the server's disk. Null for a download."),
    download_url: z.string().nullable().describe('Set once a download is done. It lasts five minutes.'),
    pages: count,
    assets: count,
    size_bytes: count,
    failure_reason: z.string().nullable(),
    created_at: timestamp,
    ended_at: timestamp.nullable(),
    expires_at: timestamp,
  })
  .meta({ id: 'Copy' });
export type WireCopy = z.infer<typeof WireCopy>;
export const CopyReply = z.object({ copy: WireCopy });

async function showCopy(ports: ServicePorts, url: URL, copy: Copy): Promise<WireCopy> {
  const link = await linkCopy(ports, copy);
  return {
    id: String(copy.id),
    crawl_id: String(copy.crawlId),
    format: copy.form.format,
    gzip: copy.form.isGzipped === true,
    status: copy.status,
    progress: copy.progress,
    path: copy.path,
    download_url: link === undefined ? null : new URL(link, url).href,
    pages: copy.outcome?.pages ?? null,
    assets: copy.outcome?.assets ?? null,
    size_bytes: copy.outcome?.bytes ?? null,
    failure_reason: copy.failure,
    created_at: copy.createdAt,
    ended_at: copy.endedAt,
    expires_at: copy.expiresAt,
  };
}

const FIELDS = [
  ...['id', 'crawl_id', 'format', 'status'].map((name) => listField(name, 'hash')),
  listField('created_at', 'datetime'),
];
const ONE = '/copies/{copy_id}';

export const COPY_ROUTES = [
  route({
    method: 'POST',
    path: '/crawls/{crawl_id}/copies',
    summary: 'Order a copy of a site: a WARC, a mirror or its text. One of a running crawl starts when that ends.',
    scope: 'projects:read',
    body: z.strictObject({
      copy: z.strictObject({
        format: z.enum(COPY_FORMATS),
        gzip: flag.optional().describe('For a warc.'),
        destination: z
          .string()
          .optional()
          .describe("A path in the server's export folder. Without it, or on AWS, the copy is a download."),
      }),
    }),
    reply: CopyReply,
    async handle({ ports, caller, id, url, body }) {
      const { format, gzip, destination } = body.copy;
      const order = { format, destination, isGzipped: gzip, isDownload: destination === undefined };
      return { copy: await showCopy(ports, url, await createCopy(ports, caller, id('crawl'), order)) };
    },
  }),
  route({
    method: 'GET',
    path: '/copies',
    summary: 'List copies of sites',
    scope: 'projects:read',
    query: PageQuery,
    reply: z.object({ copies: z.array(WireCopy), meta: PageMeta }),
    async handle({ ports, table, caller, url, query }) {
      const all = await Promise.all((await listCopies(table, caller)).map((copy) => showCopy(ports, url, copy)));
      const [copies, meta] = pageOf(all, FIELDS, query);
      return { copies, meta };
    },
  }),
  route({
    method: 'GET',
    path: ONE,
    summary: 'Get a copy: its progress, and then its path or its link',
    scope: 'projects:read',
    reply: CopyReply,
    handle: async ({ ports, caller, id, url }) => ({
      copy: await showCopy(ports, url, await getCopy(ports, caller, id('copy'))),
    }),
  }),
  route({
    method: 'DELETE',
    path: ONE,
    summary: 'Stop a copy, or delete its download. What is in the export folder stays.',
    scope: 'projects:write',
    handle: ({ ports, caller, id }) => deleteCopy(ports, caller, id('copy')),
  }),
];
