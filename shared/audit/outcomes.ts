import { FAILURE_CAUSES } from '../http/failure.ts';
import { literals } from '../query/sql.ts';

/** SQL about how a request went, for a row of `pages` or `resources`. */
export const GOT_NO_ANSWER = `fetch_status IN ${literals(FAILURE_CAUSES)}`;

/** 401, 403, 429 and the unofficial 999 turn a crawler away, but a visitor who follows the link may well get in. */
export function isGone(status: string): string {
  return `(${status} >= 400 AND ${status} NOT IN (401, 403, 429, 999))`;
}

export const IS_BROKEN = `(${isGone('status_code')} OR ${GOT_NO_ANSWER})`;
/** For a page: a search engine would not get it either. */
export const IS_ERROR = `(status_code >= 400 AND status_code <> 429 AND bot_challenge IS NULL OR ${GOT_NO_ANSWER})`;

/** Follows the URL in a sentence: "answers 404", or "gives no answer (timeout: …)". */
export const OUTCOME = `coalesce('answers ' || status_code, 'gives no answer (' || fetch_error || ')')`;

/** The same two, for a URL whose redirects were followed and have no findings of their own. */
export const ENDS_BROKEN = `(${IS_BROKEN} OR is_redirect_loop OR ${isGone('final_redirect_status')})`;
export const FINAL_OUTCOME = `CASE WHEN is_redirect_loop THEN 'redirects in a loop'
  ELSE coalesce('redirects to a URL that answers ' || final_redirect_status, ${OUTCOME}) END`;

/** Why a page that is no error cannot be indexed, after its URL in a sentence. Null if it can. */
export const WHY_NOT_INDEXABLE = `CASE WHEN robots_txt_denied THEN 'is blocked by robots.txt' WHEN NOT meta_robots_index THEN 'is marked noindex'
  WHEN rel_canonical <> url THEN 'has the canonical ' || rel_canonical ELSE 'redirects to ' || redirect_location END`;

/** Its canonical only redirects to it, so search engines are left with the page itself. */
export const CANONICAL_LEADS_BACK = `url IN (SELECT own.url FROM (FROM pages WHERE rel_canonical <> url) own
  JOIN pages other ON other.url = own.rel_canonical AND other.final_redirect_location = own.url)`;
