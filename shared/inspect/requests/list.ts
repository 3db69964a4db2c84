import { STATUS_CODES } from 'node:http';
import { addCounts } from '../../crawl/counts.ts';
import { readProgress } from '../../crawl/progress.ts';
import { type Crawl, isResumable, readCrawl } from '../../crawl/record.ts';
import { kindOf } from '../../crawl/wave.ts';
import type { Storage } from '../../ports/ports.ts';
import type { Table } from '../../ports/table.ts';
import type { QueryEngine } from '../../query/engine.ts';
import { hasTables } from '../lister.ts';
import { liveRequests } from './live.ts';
import type { CrawlRequest, RequestPage, RequestQuery } from './request.ts';
import { storedRequests } from './stored.ts';

export const MAX_LISTED_REQUESTS = 10_000;

export interface Inspector {
  readonly ports: Storage;
  readonly engine: QueryEngine;
}

/** Of a crawl in any state, which the caller vouches may be read. One that failed lists only its start URL. */
export async function listRequests(inspector: Inspector, crawl: Crawl, query: RequestQuery): Promise<RequestPage> {
  if (hasTables(crawl)) return storedRequests(inspector.engine, crawl, query);
  if (crawl.status === 'failed') return failedStart(crawl, query);
  const live = await liveRequests(inspector.ports, crawl, query);
  // If it has ended meanwhile, some checkpoints were gone before they were read.
  const later = await readCrawl(inspector.ports.table, crawl.id);
  return hasTables(later) ? storedRequests(inspector.engine, later, query) : live;
}

function failedStart({ config, error, endedAt }: Crawl, { outcomes, type, offset, limit }: RequestQuery): RequestPage {
  const request: CrawlRequest = {
    url: config.start_url,
    outcome: 'no_answer',
    status_code: null,
    content_type: null,
    size_bytes: null,
    load_time: null,
    fetched_at: endedAt,
    fetch_error: error,
    redirect_location: null,
  };
  const matching = !type && (outcomes?.includes(request.outcome) ?? true) ? [request] : [];
  return { total: matching.length, requests: matching.slice(offset, offset + limit), isPartial: false };
}

/** The sizes of those lists, from the crawl's tally alone. */
export async function countRequests(
  table: Table,
  crawl: Crawl,
): Promise<Record<'downloaded' | 'failed' | 'queued', number>> {
  if (crawl.status === 'failed') return { downloaded: 0, failed: 1, queued: 0 };
  const isFetching = isResumable(crawl) && crawl.stage === 'fetch';
  const tally = isFetching ? await readProgress(table, crawl) : crawl.tally;
  const counts = addCounts(tally.counts);
  return {
    downloaded: counts.fetched_2xx + counts.fetched_3xx + counts.resources - counts.failed_resources,
    failed: counts.fetched_4xx + counts.fetched_5xx + counts.unfetched_exception + counts.failed_resources,
    queued: isFetching && ['page', 'resource'].includes(kindOf(tally.phase)) ? tally.queued : 0,
  };
}

/** "HTTP 404 Not Found", or why there was no answer. */
export function describeAnswer({ status_code, fetch_error }: CrawlRequest): string {
  if (status_code === null) return fetch_error ?? 'no answer';
  return `HTTP ${status_code} ${STATUS_CODES[status_code] ?? ''}`.trimEnd();
}
