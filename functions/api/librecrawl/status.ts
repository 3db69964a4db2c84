import * as z from 'zod';
import { parseInput } from '../../../shared/input.ts';
import { isLive } from '../../../shared/projects/archive.ts';
import { type Desk, readDesk } from '../../../shared/projects/desk.ts';
import { eventsOf } from './events.ts';
import { Lists } from './lists.ts';
import type { Call, Reply, Route } from './route.ts';
import { memoryInUse, NO_STATS, type Stats, statsOf, statusOf } from './stats.ts';

const EVENTS_AT_ONCE = 20_000;

const Query = z.object({
  stats_only: z.stringbool({ error: 'must be 1 or 0' }).default(false),
  since_seq: z
    .string()
    .regex(/^\d{1,15}$/, 'must be a whole number')
    .transform(Number)
    .optional(),
  epoch: z.string().optional(),
});
type Query = z.infer<typeof Query>;

/** What a reply has beside the figures. */
interface Content {
  readonly fields: object;
  readonly issues: number;
  readonly pages?: number;
  /** The client has not been given all that there is. */
  readonly hasMore?: boolean;
}

function reply(status: string, stats: Stats & { issues: number }, more: object): Response {
  const share = stats.discovered === 0 ? 0 : Math.min(99, Math.floor((100 * stats.crawled) / stats.discovered));
  return Response.json({
    status,
    // A client that sees `false` takes the crawl to be over.
    is_running: status === 'running' || status === 'paused',
    stats,
    progress: status === 'completed' ? 100 : share,
    is_running_pagespeed: false,
    demo_stopped: false,
    demo_mode: false,
    memory: memoryInUse(),
    memory_data: {},
    ...more,
  });
}

function nothing({ stats_only, since_seq, epoch }: Query): object {
  if (stats_only) return {};
  if (since_seq === undefined) return { urls: [], links: [], issues: [], truncated: false };
  return { reset: epoch !== 'idle', epoch: 'idle', latest_seq: 0, events: [], truncated: false };
}

async function contentOf(call: Call, { crawl, since }: Desk, query: Query): Promise<Content> {
  if (query.stats_only && crawl.status !== 'done') return { fields: {}, issues: 0 };
  const lists = await Lists.open(call, crawl);
  const issues = (await lists.firstIssues()).rows.length;
  if (query.stats_only) return { fields: {}, issues };
  if (query.since_seq === undefined) {
    const fields = await lists.shown();
    return { fields, issues, pages: fields.urls.length };
  }
  const snapshot = await lists.snapshot();
  const all = eventsOf(snapshot, lists.listing, since <= (crawl.endedAt ?? since));
  const epoch = `${crawl.id}-${since}`;
  // A crawl that is cancelled loses its rows.
  const isPastEnd = statusOf(crawl) === 'completed' && query.since_seq > all.length;
  const reset = query.epoch !== epoch || isPastEnd;
  const from = reset ? 0 : query.since_seq;
  const events = all.slice(from, from + EVENTS_AT_ONCE);
  const latest_seq = from + events.length;
  return {
    fields: { reset, epoch, latest_seq, events, truncated: lists.isCut(snapshot) },
    issues,
    pages: snapshot.urls.rows.length,
    hasMore: latest_seq < all.length,
  };
}

async function crawlStatus(call: Call): Reply {
  const query = parseInput(Query, call.query);
  const desk = await readDesk(call.table, call.caller);
  if (desk === undefined || !isLive(desk.crawl, 'links'))
    return reply('idle', { ...NO_STATS, issues: 0 }, nothing(query));
  const { crawl } = desk;
  const { fields, issues, pages, hasMore } = await contentOf(call, desk, query);
  const stats = { ...(await statsOf(call.table, crawl, pages)), issues };
  // A client stops asking at `completed`.
  const status = hasMore && statusOf(crawl) === 'completed' ? 'running' : statusOf(crawl);
  return reply(status, stats, { crawl_id: crawl.id, ...(crawl.error !== null && { error: crawl.error }), ...fields });
}

export const STATUS_ROUTE: Route = {
  method: 'GET',
  path: '/crawl_status',
  scope: 'projects:read',
  handle: crawlStatus,
};
