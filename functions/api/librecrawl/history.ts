import * as z from 'zod';
import { allows } from '../../../shared/crawl/control.ts';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { parseInput } from '../../../shared/input.ts';
import type { Table } from '../../../shared/ports/table.ts';
import { isLive, requireLive, shelveCrawl } from '../../../shared/projects/archive.ts';
import { awaitCrawl } from '../../../shared/projects/awaiting.ts';
import { getCrawl, listCrawls, steerCrawl } from '../../../shared/projects/crawls.ts';
import { deleteCrawl } from '../../../shared/projects/deletion.ts';
import { isUnderWay, readDesk } from '../../../shared/projects/desk.ts';
import { readUsage } from '../../../shared/usage/usage.ts';
import { queryNumber } from '../parameters.ts';
import { takeUp } from './control.ts';
import { shownDate } from './files.ts';
import { Lists } from './lists.ts';
import { badRequest, type Call, type Reply, type Route } from './route.ts';
import { megabytes, statsOf, statusOf } from './stats.ts';

const STATUSES = ['running', 'paused', 'completed', 'stopped', 'failed', 'archived'] as const;

function historyStatus(crawl: Crawl): (typeof STATUSES)[number] {
  if (!isLive(crawl, 'links')) return 'archived';
  return crawl.status === 'failed' ? 'failed' : crawl.status.startsWith('cancel') ? 'stopped' : statusOf(crawl);
}

async function showCrawl(table: Table, crawl: Crawl): Promise<object> {
  const { discovered, crawled, depth } = await statsOf(table, crawl);
  const { origin, host } = new URL(crawl.config.start_url);
  return {
    id: crawl.id,
    base_url: origin,
    base_domain: host,
    start_url: crawl.config.start_url,
    status: historyStatus(crawl),
    urls_discovered: discovered,
    urls_crawled: crawled,
    max_depth_reached: depth,
    started_at: shownDate(new Date(crawl.createdAt)),
    completed_at: crawl.endedAt && shownDate(new Date(crawl.endedAt)),
    can_resume: allows(crawl, 'resume'),
  };
}

const Paging = z.object({
  limit: queryNumber(1, 1000).default(50),
  offset: queryNumber(0, 1e9).default(0),
  status: z.preprocess((text) => text || undefined, z.enum(STATUSES).optional()),
});

async function list({ table, caller, query }: Call): Reply {
  const { limit, offset, status } = parseInput(Paging, query);
  const all = (await listCrawls(table, caller)).filter((crawl) => !status || historyStatus(crawl) === status).reverse();
  const crawls = await Promise.all(all.slice(offset, offset + limit).map((crawl) => showCrawl(table, crawl)));
  return { crawls, total: all.length };
}

async function totals({ table, caller }: Call): Reply {
  const crawls = await listCrawls(table, caller);
  const stored = await Promise.all(crawls.map(async (crawl) => (await readUsage(table, crawl)).stored_bytes));
  const groups = [...Map.groupBy(crawls, historyStatus)];
  return {
    total_crawls: crawls.length,
    by_status: Object.fromEntries(groups.map(([status, { length }]) => [status, length])),
    database_size_mb: megabytes(stored.reduce((sum, bytes) => sum + bytes, 0)),
  };
}

async function one(call: Call): Reply {
  const crawl = await getCrawl(call.table, call.caller, call.crawlId());
  const lists = isLive(crawl, 'links')
    ? await (await Lists.open(call, crawl)).shown()
    : { urls: [], links: [], issues: [], truncated: true, message: 'The crawl is archived. Load it to bring it back.' };
  return { crawl: await showCrawl(call.table, crawl), ...lists };
}

async function load(call: Call): Reply {
  const { ports, table, caller } = call;
  const found = await getCrawl(table, caller, call.crawlId());
  const { id } = found;
  const isAway = (crawl?: Crawl): boolean => crawl?.shelf === 'archived' || crawl?.shelf === 'links_archived';
  if (isAway(await awaitCrawl(table, id, ({ shelf }) => shelf !== 'archiving')))
    await shelveCrawl(ports, caller, id, 'unarchive');
  const crawl = (await awaitCrawl(table, id, ({ shelf }) => !shelf.startsWith('unarchiving'))) ?? found;
  requireLive(crawl, 'links');
  await takeUp(call, id);
  const { urls, links, issues, truncated } = await (await Lists.open(call, crawl)).shown();
  return {
    message: `Loaded crawl ${id}`,
    urls_count: urls.length,
    links_count: links.length,
    issues_count: issues.length,
    truncated,
    should_refresh_ui: true,
  };
}

async function resume(call: Call): Reply {
  const crawl = await getCrawl(call.table, call.caller, call.crawlId());
  if (!allows(crawl, 'resume')) throw badRequest(`Crawl ${crawl.id} cannot be resumed: it is ${historyStatus(crawl)}`);
  const inHand = (await readDesk(call.table, call.caller))?.crawl;
  if (inHand && inHand.id !== crawl.id && isUnderWay(inHand)) throw badRequest('A crawl is already running');
  await steerCrawl(call.ports, call.caller, crawl.id, 'resume');
  await takeUp(call, crawl.id);
  return { message: 'Crawl resumed successfully', crawl_id: crawl.id };
}

const READING = { method: 'GET', scope: 'projects:read' } as const;
const CHANGING = { method: 'POST', scope: 'projects:write' } as const;

export const HISTORY_ROUTES: readonly Route[] = [
  { ...READING, path: '/crawls/list', handle: list },
  { ...READING, path: '/crawls/stats', handle: totals },
  { ...READING, path: '/crawls/:crawl_id', handle: one },
  { ...READING, method: 'POST', path: '/crawls/:crawl_id/load', handle: load },
  { ...CHANGING, path: '/crawls/:crawl_id/resume', isForGuests: true, handle: resume },
  {
    ...CHANGING,
    path: '/crawls/:crawl_id/archive',
    async handle({ ports, caller, crawlId }: Call): Reply {
      await shelveCrawl(ports, caller, crawlId(), 'archive');
      return { message: 'Crawl archived successfully' };
    },
  },
  {
    ...CHANGING,
    method: 'DELETE',
    path: '/crawls/:crawl_id/delete',
    async handle({ ports, caller, crawlId }: Call): Reply {
      await deleteCrawl(ports, caller, crawlId());
      return { message: 'Crawl deleted successfully' };
    },
  },
];
