import type { FetchRow } from '../../crawl/fetch-row.ts';
import { FAILED_STATUSES } from '../../crawl/fetch-status.ts';
import { literals } from '../../query/sql.ts';

export const DOWNLOADED = ['ok', 'truncated', 'redirect'] as const;
export const FAILED = ['client_error', 'server_error', 'no_answer'] as const;
export const REQUEST_OUTCOMES = [...DOWNLOADED, ...FAILED, 'fetching', 'queued'] as const;
export type RequestOutcome = (typeof REQUEST_OUTCOMES)[number];

/** A page or resource of the site that a crawl has asked for, or is about to. */
export interface CrawlRequest {
  readonly url: string;
  readonly outcome: RequestOutcome;
  readonly status_code: number | null;
  readonly content_type: string | null;
  readonly size_bytes: number | null;
  readonly load_time: number | null;
  readonly fetched_at: number | null;
  readonly fetch_error: string | null;
  readonly redirect_location: string | null;
}

export interface RequestQuery {
  readonly outcomes?: readonly RequestOutcome[];
  /** A part of the media type, in lower case. */
  readonly type?: string;
  readonly offset: number;
  readonly limit: number;
  readonly newestFirst?: boolean;
}

/** In the order of their answers, and then by URL. */
export interface RequestPage {
  readonly total: number;
  readonly requests: readonly CrawlRequest[];
  /** The crawl has more than can be listed before it ends. */
  readonly isPartial: boolean;
}

/** Null for a URL that was never asked for. `OUTCOME_SQL` says the same of a stored row. */
export function outcomeOf({ status_code, fetch_status, body_truncated }: FetchRow): RequestOutcome | null {
  if (status_code === undefined) return FAILED_STATUSES.some((one) => one === fetch_status) ? 'no_answer' : null;
  if (status_code >= 400) return status_code >= 500 ? 'server_error' : 'client_error';
  if (status_code >= 300) return 'redirect';
  return body_truncated ? 'truncated' : 'ok';
}

export const OUTCOME_SQL = `CASE
  WHEN status_code IS NULL THEN if(fetch_status IN ${literals(FAILED_STATUSES)}, 'no_answer', NULL)
  WHEN status_code >= 400 THEN if(status_code >= 500, 'server_error', 'client_error')
  WHEN status_code >= 300 THEN 'redirect'
  ELSE if(body_truncated, 'truncated', 'ok') END`;
