import { rulesOf } from '../audit/rule-book.ts';
import { mapped, type OriginMap } from '../compare/hosts.ts';
import type { Sides } from '../compare/sides.ts';
import type { Database } from '../query/database.ts';
import { literals } from '../query/sql.ts';
import { counted } from '../text/strings.ts';
import { type Alert, MAX_ALERT_URLS } from './alerts.ts';
import { leastFor } from './settings.ts';

/** Even one page that is newly closed to a search engine is news, though it is only a warning. */
const ALWAYS_NEWS = 'blocked_for_search_engines';
/** These have alerts of their own. */
const TOLD_ELSEWHERE = ['noindex', 'mass_redirect'];

/**
 * An alert for each rule that has errors which the baseline did not. Reads `pairs`, and `newly_broken`, whose URLs have their own
 * alert. A finding that the baseline had with another severity is no news, and nor is one more page with a known broken link.
 */
export async function errorAlerts(
  database: Database,
  { previous, current }: Sides,
  origins: OriginMap,
): Promise<Alert[]> {
  const { config } = current.crawl;
  const least = leastFor(config.alerts, 'new_errors');
  const problems = current.overview.problems.filter(
    ({ rule, severity }) =>
      (severity === 'error' || (rule === ALWAYS_NEWS && !config.rules[rule]?.severity)) &&
      !TOLD_ELSEWHERE.includes(rule) &&
      previous.overview.rules_checked.includes(rule),
  );
  if (least === false || problems.length === 0) return [];
  const ofRules = `rule IN ${literals(problems.map(({ rule }) => rule))}`;
  const subject = mapped('coalesce(target, url)', origins);
  const rows = await database.rows<{ rule: string; count: number; urls: string[] }>(`
    WITH fresh AS (
      FROM (SELECT *, ${subject} AS subject FROM ${await current.table('issues')}
        WHERE ${ofRules} AND (severity = 'error' OR rule = '${ALWAYS_NEWS}' AND NOT folded))
      ANTI JOIN (SELECT rule, ${subject} AS subject FROM ${await previous.table('issues')} WHERE ${ofRules}) USING (rule, subject)
      WHERE coalesce(target, url) NOT IN (FROM newly_broken)
    ), unseen AS (SELECT current_url FROM pairs WHERE not_reached_by IS NOT NULL AND current_url IS NOT NULL),
    pages AS (
      SELECT DISTINCT rule, fresh.url, traffic, current_inrank_decimal AS inrank FROM fresh LEFT JOIN pairs ON current_url = fresh.url
      WHERE fresh.url NOT IN (FROM unseen) AND coalesce(target, '') NOT IN (FROM unseen))
    SELECT rule, count(*) AS count, min_by(url, (-coalesce(traffic, 0), -coalesce(inrank, 0), url), ${MAX_ALERT_URLS}) AS urls
    FROM pages GROUP BY rule HAVING count >= ${least}`);
  const fresh = problems.flatMap(({ rule, title }) =>
    rows.flatMap((row) => (row.rule === rule ? { ...row, title } : [])),
  );
  const causesOf = (id: string): readonly string[] => rulesOf(config).find((rule) => rule.id === id)?.followsFrom ?? [];
  return fresh
    .filter(({ rule }) => !fresh.some((other) => causesOf(rule).includes(other.rule)))
    .map(({ title, count, urls }) => ({
      type: 'new_errors',
      severity: 'critical',
      message: `${title}: new on ${counted(count, 'URL')}.`,
      count,
      urls,
    }));
}

/** Known warnings can add up to a disaster, with no new finding to tell of it. */
export function verdictAlerts({ previous, current }: Sides): Alert[] {
  const { verdict, score_version, home_url } = current.overview;
  const isNews = previous.overview.verdict === null && previous.overview.score_version === score_version;
  if (verdict === null || !isNews || leastFor(current.crawl.config.alerts, 'new_errors') === false) return [];
  return [{ type: 'new_errors', severity: 'critical', message: verdict, count: 1, urls: [home_url] }];
}
