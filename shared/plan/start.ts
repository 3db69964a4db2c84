import { STATUS_CODES } from 'node:http';
import type { FetchRow } from '../crawl/fetch-row.ts';
import type { StartFailure } from '../crawl/record.ts';
import { InputError } from '../errors.ts';
import { headerLines, retryAfterMs } from '../http/headers.ts';
import { clip } from '../text/strings.ts';
import { isHttp } from '../url/resolve.ts';

export class StartUrlError extends InputError {
  /** Set if a request failed. */
  readonly failure: StartFailure | undefined;

  constructor(url: string, cause: string, failure?: StartFailure) {
    super(`Cannot crawl ${url}: ${cause}.`);
    this.failure = failure;
  }
}

/** Where the start URL redirects to, or undefined if it is a page. Throws if it is neither. */
export function startRedirect(row: FetchRow): string | undefined {
  const { url, status_code, redirect_location, fetch_status, fetch_error } = row;
  if (status_code === undefined)
    throw new StartUrlError(url, fetch_error ?? fetch_status, { url, fetch_status, fetch_error });
  if (status_code < 300) return undefined;
  if (redirect_location && isHttp(redirect_location)) return redirect_location;
  const { headers = '{}', fetched_at = Date.now() } = row;
  const retryAt = fetched_at + (retryAfterMs(JSON.parse(headers), fetched_at) ?? 0);
  const cause = answerOf(row) + (status_code < 400 ? ' without an http or https URL to go to' : '');
  throw new StartUrlError(url, cause, { url, fetch_status, status_code, retryAt });
}

/** "it answered 404 Not Found", and the kind of login if it wants one. */
export function answerOf({ status_code = 0, headers = '{}' }: FetchRow): string {
  const answer = `it answered ${status_code} ${STATUS_CODES[status_code] ?? ''}`.trimEnd();
  const wanted = status_code === 401 ? headerLines(JSON.parse(headers), 'www-authenticate') : [];
  const logins = wanted.map((line) => [/^\w*/.exec(line)?.[0], /realm="[^"]*"/.exec(line)?.[0]].join(' ').trim());
  return logins.length === 0 ? answer : `${answer}, and asks for a login by ${clip(logins.join(' or '), 200)}`;
}
