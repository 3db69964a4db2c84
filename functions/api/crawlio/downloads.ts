import * as z from 'zod';
import { count, parseInput } from '../../../shared/input.ts';
import { describeAnswer, listRequests, MAX_LISTED_REQUESTS } from '../../../shared/inspect/requests/list.ts';
import {
  type CrawlRequest,
  DOWNLOADED,
  FAILED,
  type RequestOutcome,
} from '../../../shared/inspect/requests/request.ts';
import { readSiteTree } from '../../../shared/inspect/site-tree.ts';
import { type Call, crawlInHand, type Reply, type Route } from './route.ts';

const STATUSES = ['completed', 'downloading', 'failed', 'queued'] as const;
type Status = (typeof STATUSES)[number];

const OUTCOMES: Record<Status, readonly RequestOutcome[]> = {
  completed: DOWNLOADED,
  downloading: ['fetching'],
  failed: FAILED,
  queued: ['queued'],
};

/** Short names that are no part of the media type that they mean. */
const TYPES = new Map([
  ['js', 'javascript'],
  ['script', 'javascript'],
  ['stylesheet', 'css'],
  ['jpg', 'jpeg'],
]);

const Listing = z.strictObject({
  status: z.enum(STATUSES).optional(),
  type: z.string().max(200).toLowerCase().default(''),
  offset: count(1_000_000_000).default(0),
  limit: count(MAX_LISTED_REQUESTS).default(1000),
});

function itemOf(request: CrawlRequest): object {
  const { url, outcome, size_bytes, content_type, status_code, load_time, fetched_at, redirect_location } = request;
  const status = STATUSES.find((one) => OUTCOMES[one].includes(outcome));
  return {
    url,
    status,
    bytesReceived: size_bytes ?? 0,
    contentType: content_type,
    statusCode: status_code,
    durationMs: load_time,
    completedAt: fetched_at === null ? null : new Date(fetched_at).toISOString(),
    ...(redirect_location !== null && { redirectURL: redirect_location }),
    ...(status === 'failed' && { error: describeAnswer(request) }),
  };
}

/** Three routes give the same list, each under its own key. */
async function list(call: Call, key: string, only?: Status): Reply {
  const schema = only === undefined ? Listing : Listing.extend({ status: z.literal(only).default(only) });
  const { status, type, offset, limit } = parseInput(schema, call.query);
  const crawl = await crawlInHand(call);
  const query = { outcomes: status && OUTCOMES[status], type: TYPES.get(type) ?? type, offset, limit };
  const { total = 0, requests = [], isPartial = false } = crawl ? await listRequests(call, crawl, query) : {};
  return { total, offset, limit, [key]: requests.map(itemOf), ...(isPartial && { partial: true }) };
}

async function siteTree(call: Call): Reply {
  const crawl = await crawlInHand(call);
  const { tree = '', files = 0, isPartial = false } = crawl ? await readSiteTree(call, crawl) : {};
  return { tree, totalFiles: files, ...(isPartial && { partial: true }) };
}

export const DOWNLOAD_ROUTES: readonly Route[] = [
  { method: 'GET', path: '/site-tree', handle: siteTree },
  { method: 'GET', path: '/crawled-urls', handle: (call) => list(call, 'urls') },
  { method: 'GET', path: '/downloads', handle: (call) => list(call, 'downloads') },
  { method: 'GET', path: '/failed-urls', handle: (call) => list(call, 'urls', 'failed') },
];
