import type { FetchRow } from '../../crawl/fetch-row.ts';
import { listParts, type Part, sliceLines } from '../../crawl/parts.ts';
import type { Crawl } from '../../crawl/record.ts';
import { findWave, kindOf, type Wave, waveKey } from '../../crawl/wave.ts';
import type { Blobs } from '../../ports/blobs.ts';
import type { Storage } from '../../ports/ports.ts';
import { findPacked, unlessDamaged } from '../../ports/stored.ts';
import { readLivePart } from '../live.ts';
import { type CrawlRequest, outcomeOf, type RequestPage, type RequestQuery } from './request.ts';

/** Of those that have an answer, and of those that wait. */
export const MAX_LIVE_REQUESTS = 10_000;
const MAX_LIVE_PARTS = 400;
const READ_AHEAD = 16;

const UNANSWERED = {
  status_code: null,
  content_type: null,
  size_bytes: null,
  load_time: null,
  fetched_at: null,
  fetch_error: null,
  redirect_location: null,
};

/** From the checkpoints of a crawl that is under way: its first requests, or with `newestFirst` its last. */
export async function liveRequests({ table, blobs }: Storage, crawl: Crawl, query: RequestQuery): Promise<RequestPage> {
  const { outcomes, type = '', offset, limit, newestFirst } = query;
  const wave = await findWave(blobs, crawl.id, crawl.wave);
  if (wave === undefined) return { total: 0, requests: [], isPartial: false };
  const parts = (await listParts(table, crawl.id, wave.frontier.firstWave)).filter((part) => part.wave <= wave.number);
  const answered = await readAnswered(blobs, crawl.id, newestFirst ? parts.toReversed() : parts);
  const waiting = await readWaiting(blobs, crawl, wave, parts);
  const byUrl = new Map([...answered.requests, ...waiting].map((request) => [request.url, request]));
  const matching = [...byUrl.values()].filter(
    ({ outcome, content_type }) => (outcomes?.includes(outcome) ?? true) && (content_type ?? '').includes(type),
  );
  return {
    total: matching.length,
    requests: (newestFirst ? matching.reverse() : matching).slice(offset, offset + limit),
    isPartial: answered.isPartial || waiting.length === MAX_LIVE_REQUESTS,
  };
}

async function readAnswered(
  blobs: Blobs,
  crawlId: number,
  parts: readonly Part[],
): Promise<Omit<RequestPage, 'total'>> {
  const requests: CrawlRequest[] = [];
  let read = 0;
  for (; read < Math.min(parts.length, MAX_LIVE_PARTS) && requests.length < MAX_LIVE_REQUESTS; read += READ_AHEAD) {
    const some = parts.slice(read, read + READ_AHEAD).map((part) => readLivePart(blobs, crawlId, part, 'rows'));
    for (const lines of await Promise.all(some)) requests.push(...lines.flatMap((line) => requestOf(JSON.parse(line))));
  }
  requests.sort((one, other) => Number(one.fetched_at) - Number(other.fetched_at) || (one.url < other.url ? -1 : 1));
  return { requests, isPartial: read < parts.length };
}

function requestOf(row: FetchRow): CrawlRequest[] {
  const outcome = isListed(row.kind) ? outcomeOf(row) : null;
  const answer = Object.keys(UNANSWERED).map((name) => [name, row[name as keyof typeof UNANSWERED] ?? null]);
  return outcome === null ? [] : [{ url: row.url, outcome, ...Object.fromEntries(answer) }];
}

function isListed(kind: FetchRow['kind']): boolean {
  return kind === 'page' || kind === 'resource';
}

/** Fetchers do not say what they have in flight, so `fetching` is each lane's first URL without a checkpoint. */
async function readWaiting(blobs: Blobs, crawl: Crawl, wave: Wave, parts: readonly Part[]): Promise<CrawlRequest[]> {
  const { frontier, batches, lanes, endReason } = wave;
  if (endReason !== null || !isListed(kindOf(frontier.phase))) return [];
  const left = batches.map((tasks, batch) => {
    const last = parts.findLast((part) => part.wave === wave.number && part.batch === batch);
    const open = new Map(last?.open);
    return tasks.filter((_, index) => index >= (last?.next ?? 0) || open.has(index)).map(({ url }) => url);
  });
  const headOf = (lane: number): string | undefined =>
    left.find((urls, batch) => batch % lanes === lane && urls.length > 0)?.[0];
  const heads = new Set(crawl.status === 'running' ? Array.from({ length: lanes }, (_, lane) => headOf(lane)) : []);
  const round =
    frontier.sent < frontier.size &&
    (await findPacked(blobs, waveKey(crawl.id, frontier.roundWave, 'round')).catch(unlessDamaged));
  const unsent = round ? sliceLines(round, frontier.sent, MAX_LIVE_REQUESTS) : [];
  return [...left.flat(), ...frontier.backlog.map(({ url }) => url), ...unsent]
    .slice(0, MAX_LIVE_REQUESTS)
    .map((url) => ({ url, outcome: heads.has(url) ? 'fetching' : 'queued', ...UNANSWERED }));
}
