import * as z from 'zod';
import { ConfigSchema } from '../../../shared/crawl/config.ts';
import { COMMANDS } from '../../../shared/crawl/control.ts';
import { fetchedPages } from '../../../shared/crawl/counts.ts';
import { tallyOf } from '../../../shared/crawl/progress.ts';
import { type Crawl, END_REASONS, isActive, isResumable } from '../../../shared/crawl/record.ts';
import { Refusal, refuseField } from '../../../shared/errors.ts';
import { flag } from '../../../shared/input.ts';
import type { Table } from '../../../shared/ports/table.ts';
import { awaitCrawl } from '../../../shared/projects/awaiting.ts';
import { getCrawl, listCrawls, steerCrawl } from '../../../shared/projects/crawls.ts';
import { quickCrawl } from '../../../shared/projects/quick-crawl.ts';
import { id, isoTime, limit, offset } from './arguments.ts';
import { listing } from './budget.ts';
import { type Reply, tool } from './tool.ts';

const wait = flag.default(false).describe('Wait up to 20 s for the crawl to end or pause, in place of polling.');

/** These have no defaults here, since a guest may not give them at all. */
const SHORTCUTS = {
  max_url: ConfigSchema.shape.max_url.unwrap().optional().describe('The most pages to fetch. Default 2,000,000.'),
  max_depth: ConfigSchema.shape.max_depth.unwrap().optional().describe('In clicks, the start being 1. Default 15.'),
  max_speed: ConfigSchema.shape.max_speed.unwrap().optional().describe('URLs a second. Default 10.'),
};

const SETTINGS = `Any other crawl settings, such as {"exclude_patterns": ["/tag/"], "crawl_subdomains": true, \
"check_external_links": true, "js_rendering": true}. Patterns are RE2. An unknown setting is refused.`;

/** Nothing of its configuration but the start URL, since that can hold credentials. */
async function showCrawl(table: Table, crawl: Crawl): Promise<object> {
  const isUnfinished = isResumable(crawl);
  const { counts, queued, lastDepth } = await tallyOf(table, crawl);
  return {
    crawl_id: crawl.id,
    site: crawl.projectId,
    start_url: crawl.config.start_url,
    status: crawl.status,
    stage: isUnfinished ? crawl.stage : undefined,
    waiting_for_another_crawl: (isUnfinished && crawl.isWaiting) || undefined,
    fetched_urls: fetchedPages(counts),
    queued_urls: isUnfinished && crawl.stage === 'fetch' ? queued : 0,
    depth: lastDepth,
    started: isoTime(crawl.createdAt),
    ended: isoTime(crawl.endedAt) ?? undefined,
    end_reason: crawl.endReason ?? undefined,
    ended_because: crawl.endReason ? END_REASONS[crawl.endReason] : undefined,
    error: crawl.error ?? undefined,
  };
}

async function replyWith(table: Table, crawl: Crawl, waits: boolean): Promise<Reply> {
  const isAtRest = (now: Crawl): boolean => !isActive(now) || now.status === 'paused';
  const latest = waits ? await awaitCrawl(table, crawl.id, isAtRest) : undefined;
  return { json: await showCrawl(table, latest ?? crawl) };
}

export const CRAWL_TOOLS = [
  tool({
    name: 'start_crawl',
    title: 'Start a crawl',
    description: `Starts to crawl and audit a website, obeying its robots.txt. It sends real requests: look at \
webcrawl_sites first for a crawl that will do, and give max_url unless the whole site is wanted. The crawl goes on \
in the background. Follow it with crawl_status; its results can be read once its status is done.`,
    effects: { destructiveHint: false, openWorldHint: true },
    input: z.strictObject({
      start_url: z.string().describe('An http or https URL. The crawl keeps to its host.'),
      ...SHORTCUTS,
      settings: z.record(z.string(), z.unknown()).default({}).describe(SETTINGS),
      wait,
    }),
    async run({ ports, caller, address, input: { settings, wait, ...named } }) {
      const twice = Object.keys(named).find((key) => Object.hasOwn(settings, key));
      if (twice !== undefined) throw refuseField(twice, 'is also given in settings');
      const crawl = await quickCrawl(ports, caller, { settings: { ...settings, ...named }, address });
      return replyWith(ports.table, crawl, wait);
    },
  }),
  tool({
    name: 'crawl_status',
    title: "See a crawl's status",
    description: `Says how far a crawl has got. Its status is running, pausing, paused, terminating, cancelling, \
interrupted (it can be resumed), done, cancelled or failed. Only a crawl that is done has results.`,
    input: z.strictObject({ crawl_id: id.optional().describe('By default the newest.'), wait }),
    async run({ ports: { table }, caller, input: { crawl_id, wait } }) {
      const crawl = crawl_id ? await getCrawl(table, caller, crawl_id) : (await listCrawls(table, caller)).at(-1);
      if (crawl === undefined) throw new Refusal('not_found', 'There is no crawl yet. Use start_crawl.');
      return replyWith(table, crawl, wait);
    },
  }),
  tool({
    name: 'steer_crawl',
    title: 'Pause, resume or end a crawl',
    description: `Gives an unfinished crawl a command. pause and resume lose nothing. terminate ends it early and \
audits what it has fetched. cancel ends it and discards all of that for good.`,
    effects: { destructiveHint: true, openWorldHint: true },
    input: z.strictObject({ crawl_id: id, command: z.enum(COMMANDS), wait }),
    run: async ({ ports, caller, input: { crawl_id, command, wait } }) =>
      replyWith(ports.table, await steerCrawl(ports, caller, crawl_id, command), wait),
  }),
  tool({
    name: 'list_crawls',
    title: 'List crawls',
    description: 'Lists crawls, finished or not, newest first.',
    input: z.strictObject({ site: id.optional().describe("Only this site's."), limit: limit(20, 100), offset }),
    async run({ ports: { table }, caller, input: { site, limit, offset } }) {
      const crawls = (await listCrawls(table, caller, site)).reverse();
      const shown = await Promise.all(crawls.slice(offset, offset + limit).map((crawl) => showCrawl(table, crawl)));
      return { json: await listing({ total: crawls.length }, shown, offset) };
    },
  }),
];
