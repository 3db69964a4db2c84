/** Conditions on a finished crawl's stored columns. What robots.txt, the scope or a limit rules out is no failure. */
import { FAILED_STATUSES } from '../crawl/fetch-status.ts';
import { literals } from '../query/sql.ts';

/** A robots.txt that could not be read has ruled nothing out. */
const UNANSWERED = `fetch_status IN ${literals(FAILED_STATUSES)}
  OR (fetch_status = 'robots_txt' AND NOT starts_with(fetch_error, 'skipped'))`;

export const HAS_FAILED = `coalesce(${UNANSWERED} OR (status_code >= 300 AND (redirect_location IS NULL OR is_redirect_loop)), false)`;

/** A sitemap is often only guessed at, so one that is refused or missing has not failed. */
export const SITEMAP_HAS_FAILED = `coalesce(${UNANSWERED} OR status_code >= 500 OR status_code IN (408, 429), false)`;

/** A page whose content is made by scripts that have not run, or have made none. */
export const IS_EMPTY_SHELL = 'coalesce(is_app_shell AND (rendered IS NOT TRUE OR word_count + num_img = 0), false)';
