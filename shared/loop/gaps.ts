import { STATUS_CODES } from 'node:http';
import type { StartFailure } from '../crawl/record.ts';
import { isCutOff } from '../http/failure.ts';
import type { FailedUrl, FailureKind } from './report.ts';

/** What a crawl has of its site, and what it lacks. */
export interface Survey {
  readonly downloaded: number;
  /** Of those, the HTML pages, and those with the style sheets. */
  readonly pages: number;
  readonly localized: number;
  readonly skipped: number;
  readonly failures: Readonly<Partial<Record<FailureKind, number>>>;
  /** It met a 429, if only one that a retry got past. */
  readonly wasThrottled: boolean;
  /** The latest time that a Retry-After names, or 0. */
  readonly retryAt: number;
  readonly frameworks: readonly string[];
}

export interface Miss {
  readonly url: string;
  readonly status_code?: number | null;
  readonly fetch_status: string;
  readonly fetch_error?: string | null;
}

export function failureKind({ status_code: status, fetch_status }: Omit<Miss, 'url'>): FailureKind {
  if (!status) {
    if (fetch_status === 'timeout') return 'timeout';
    return ['connection', 'dns', 'tls'].includes(fetch_status) ? 'connectionError' : 'other';
  }
  if (status === 429) return 'rateLimited';
  if (status === 401 || status === 403) return 'authRequired';
  if (status === 408 || status === 504) return 'timeout';
  return status >= 500 ? 'serverError' : status >= 400 ? 'clientError' : status >= 300 ? 'other' : 'emptyShell';
}

export function failedUrl(miss: Miss): FailedUrl {
  const { url, status_code: status = null, fetch_status, fetch_error } = miss;
  const kind = failureKind(miss);
  const answer = `HTTP ${status} ${STATUS_CODES[status ?? 0] ?? ''}`.trimEnd();
  if (kind === 'other' && status) return { url, kind, statusCode: status, error: `${answer}, which leads to no page` };
  const error = kind === 'emptyShell' ? 'an empty app shell, whose content scripts have not made' : status && answer;
  return { url, kind, statusCode: status, error: fetch_error ?? (error || fetch_status) };
}

export function failedCount({ failures }: Pick<Survey, 'failures'>): number {
  return Object.values(failures).reduce((sum, count) => sum + count, 0);
}

export function coverageOf(survey: Survey): number {
  return survey.downloaded === 0 ? 0 : survey.downloaded / (survey.downloaded + failedCount(survey));
}

/** Whether a start URL that failed in this way may well answer later. A host that refuses connections is not waited for. */
export function isPassing(failure: StartFailure): boolean {
  const kind = failureKind(failure);
  if (kind === 'connectionError') return isCutOff(failure.fetch_error ?? '');
  return kind === 'rateLimited' || kind === 'timeout' || (kind === 'serverError' && failure.status_code !== 501);
}

/** Of a crawl that got no further than its start URL. */
export function surveyOfStart(failure: StartFailure): Survey {
  const nothing = { downloaded: 0, pages: 0, localized: 0, skipped: 0, wasThrottled: false, frameworks: [] };
  return { ...nothing, failures: { [failureKind(failure)]: 1 }, retryAt: failure.retryAt ?? 0 };
}
