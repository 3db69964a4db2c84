/** Conditions under which a true finding is what the site means, or what the crawl itself caused. */
import { isMarked } from '../verdict/marks.ts';

export const IS_OPTIONAL = isMarked('url', 'is_optional');
export const TARGET_IS_OPTIONAL = isMarked('target', 'is_optional');
export const LEADS_TO_UTILITY = `url IN (SELECT url FROM pages WHERE ${isMarked('final_redirect_location', 'is_utility')})`;

/** robots.txt keeps the crawl from it, and lets Google in. */
export function isClosedToUs(url: string): string {
  return `${url} IN (FROM closed_to_us)`;
}

/** A 503 that names a time to come back asks for patience, as a 429 does. */
export function wasPutOff(url: string): string {
  return `${url} IN (SELECT url FROM responses WHERE status_code = 503 AND kind = 'page' AND contains(headers, '"retry-after"'))`;
}

export function wasThrottled(url: string): string {
  return `(${url} IN (SELECT url FROM pages WHERE status_code = 429 OR bot_challenge IS NOT NULL) OR ${wasPutOff(url)})`;
}

/** A visitor may well get the page. */
export function wasTurnedAway(url: string): string {
  return `(${url} IN (SELECT url FROM pages WHERE status_code IN (401, 403)) OR ${wasThrottled(url)})`;
}

/** Only archives and variants share this field with it, so they are what must change. */
export function isTheOriginal(field: string): string {
  return `url IN (SELECT min(url) FILTER (NOT is_optional) FROM indexable_pages JOIN intent USING (url)
    GROUP BY ${field} HAVING count(*) > 1 AND count(*) FILTER (NOT is_optional) = 1)`;
}
