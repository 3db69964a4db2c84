import * as z from 'zod';
import { LINK_SECONDS } from '../../../shared/ports/downloads.ts';
import { getFinishedCrawl } from '../../../shared/projects/crawls.ts';
import { linkResults, linkScreenshot } from '../../../shared/projects/files.ts';
import { withReport } from '../../../shared/recovery/report.ts';
import { RESPONSE_BOUNDS_MS, readOverview } from '../../../shared/report/overview.ts';
import { readSummary } from '../../../shared/report/summary.ts';
import { FORMAT_VERSION } from '../../../shared/version.ts';
import { redirectTo, route, timestamp } from './route.ts';

export const FileLinks = z.object({
  format: z.number().describe('The version of the stored format.'),
  files: z.array(z.object({ name: z.string(), url: z.string(), expires_at: timestamp })),
});

export const RESULT_ROUTES = [
  route({
    method: 'GET',
    path: '/crawls/{crawl_id}/summary',
    summary: "A finished crawl's score, totals and problems, as in summary.json",
    scope: 'projects:read',
    reply: z.object({
      summary: z.record(z.string(), z.unknown()),
      response_times: z
        .array(z.object({ from: z.number(), to: z.number().nullable(), urls: z.number() }))
        .describe('The fetched URLs by `load_time`. A range leaves out `to`.'),
    }),
    async handle({ ports, table, caller, id }) {
      const crawl = await getFinishedCrawl(table, caller, id('crawl'));
      const overview = await withReport(ports, crawl, () => readOverview(ports.blobs, crawl.id));
      return {
        summary: { ...(await readSummary(ports, crawl, overview)) },
        response_times: overview.response_times.map((urls, at) => ({
          from: RESPONSE_BOUNDS_MS[at - 1] ?? 0,
          to: RESPONSE_BOUNDS_MS[at] ?? null,
          urls,
        })),
      };
    },
  }),
  route({
    method: 'GET',
    path: '/crawls/{crawl_id}/report',
    summary: "Download a finished crawl's report; with `format=md`, as Markdown",
    scope: 'projects:read',
    query: z.strictObject({ format: z.enum(['html', 'md']).default('html') }),
    reply: 'redirect',
    async handle({ ports, caller, id, query }) {
      const [report] = await linkResults(ports, caller, id('crawl'), [`report.${query.format}`]);
      return redirectTo(report?.url ?? '');
    },
  }),
  route({
    method: 'GET',
    path: '/crawls/{crawl_id}/screenshot',
    summary: "Download the picture whose `name` is in a page's `screenshot` field",
    scope: 'projects:read',
    query: z.strictObject({ name: z.string() }),
    reply: 'redirect',
    handle: async ({ ports, caller, id, query }) =>
      redirectTo(await linkScreenshot(ports, caller, id('crawl'), query.name)),
  }),
  route({
    method: 'GET',
    path: '/crawls/{crawl_id}/files',
    summary: "Short-lived links to a finished crawl's reports, corrected sitemap and stored tables",
    scope: 'projects:read',
    reply: FileLinks,
    async handle({ ports, caller, id, url }) {
      const expires_at = Date.now() + LINK_SECONDS * 1000;
      const links = await linkResults(ports, caller, id('crawl'));
      return {
        format: FORMAT_VERSION,
        files: links.map((link) => ({ ...link, url: new URL(link.url, url).href, expires_at })),
      };
    },
  }),
];
