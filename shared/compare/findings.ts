import { join } from 'node:path';
import { type Rule, SEVERITIES } from '../audit/rule.ts';
import { RULES } from '../audit/rules.ts';
import type { Database } from '../query/database.ts';
import { literals } from '../query/sql.ts';
import { FINDING_STATUSES } from './fields.ts';
import { mapped, type OriginMap } from './hosts.ts';
import type { Side, SideName, Sides } from './sides.ts';

export const WORST_SEVERITY = `arg_min(severity, list_position(list_value${literals(SEVERITIES)}, severity))`;

const rulesThat = (test: (rule: Rule) => unknown): string =>
  `rule IN ${literals(RULES.filter(test).map(({ id }) => id))}`;
/** To take a page out of the sitemap does fix what was said of its being there, and a canonical does fix a duplicate. */
const IS_OUT_OF_SIGHT = `url IN (FROM broken) OR url IN (FROM turned_away) OR target IN (FROM turned_away)
  OR url IN (FROM vanished) AND NOT ${rulesThat(({ id }) => id === 'orphan_page' || id.startsWith('sitemap_lists_'))}
  OR url IN (FROM unjudged) AND ${rulesThat(({ id, isAboutContent }) => isAboutContent && !id.startsWith('duplicate_'))}`;

/** The rules that either crawl breaks, worst first, in runs of about `size` findings of both together. */
function runsOfRules({ previous, current }: Sides, size: number): string[][] {
  const problems = [...current.overview.problems, ...previous.overview.problems].sort(
    (one, other) =>
      SEVERITIES.indexOf(one.severity) - SEVERITIES.indexOf(other.severity) || (one.rule < other.rule ? -1 : 1),
  );
  const runs = [{ rules: [] as string[], findings: 0 }];
  for (const [rule, both] of Map.groupBy(problems, (problem) => problem.rule)) {
    const findings = both.reduce(
      (sum, problem) => sum + problem.findings + (problem.folded ? 0 : problem.folded_findings),
      0,
    );
    const run = runs.at(-1) as (typeof runs)[0];
    if (run.findings > 0 && run.findings + findings > size) runs.push({ rules: [rule], findings });
    else Object.assign(run, { rules: [...run.rules, rule], findings: run.findings + findings });
  }
  return runs.map(({ rules }) => rules);
}

/**
 * A query for the findings of either crawl, the new and the worst first. A finding is known by its rule, page and target. One
 * that a crawl lacks has no status if that crawl did not run the rule, or did not reach either URL; nor is it fixed by its page
 * breaking, going out of reach or leaving the index. Reads `pairs`, and joins `size` findings at a time.
 */
export async function findingsQuery(
  database: Database,
  sides: Sides,
  origins: OriginMap,
  size: number,
): Promise<string> {
  const findingsOf = async (side: Side, rules: readonly string[]): Promise<string> =>
    `(SELECT ${mapped('url', origins)} AS url, rule, coalesce(${mapped('target', origins)}, '') AS target,
      ${WORST_SEVERITY} AS severity, min(category) AS category, min(details) AS details
    FROM ${await side.table('issues')} WHERE rule IN ${literals(['', ...rules])} GROUP BY ALL)`;
  // Later score versions leave out some of what the first one said.
  const isSameVersion = sides.previous.overview.score_version === sides.current.overview.score_version;
  const isAlike = (id: string): boolean =>
    isSameVersion || !RULES.some((rule) => rule.id === id && (rule.yieldsTo || rule.quietWhen));
  const hasLooked = (side: SideName): string => {
    const missed = `(SELECT url FROM missed WHERE not_reached_by = '${side}')`;
    return `rule IN ${literals(['', ...sides[side].overview.rules_checked.filter(isAlike)])} AND url NOT IN ${missed} AND target NOT IN ${missed}`;
  };
  await database.run(`
    CREATE TABLE missed AS SELECT url, not_reached_by FROM pairs WHERE not_reached_by IS NOT NULL;
    CREATE TABLE turned_away AS SELECT url FROM pairs WHERE current_status_code = 429 OR current_bot_challenge IS NOT NULL;
    CREATE TABLE broken AS SELECT url FROM pairs
    WHERE previous_status_code < 300 AND current_row IS NOT NULL AND (coalesce(current_status_code >= 400, true) OR current_is_redirect_loop
      OR current_final_redirect_status >= 400 OR current_url IN (SELECT url FROM ${await sides.current.table('issues')} WHERE rule = 'mass_redirect'));
    CREATE TABLE vanished AS SELECT url FROM pairs WHERE previous_status_code < 300 AND current_row IS NULL;
    CREATE TABLE unjudged AS SELECT url FROM pairs WHERE current_status_code < 300 AND NOT current_indexable`);
  const runs: string[] = [];
  for (const rules of runsOfRules(sides, size)) {
    const query = `
      SELECT url, rule, coalesce(current.severity, previous.severity) AS severity, coalesce(current.category, previous.category) AS category,
        CASE WHEN previous.severity IS NULL THEN if(${hasLooked('previous')}, 'new', NULL)
          WHEN current.severity IS NULL THEN if(${hasLooked('current')} AND NOT (${IS_OUT_OF_SIGHT}), 'fixed', NULL) ELSE 'open' END AS status,
        coalesce(current.details, previous.details) AS details, nullif(target, '') AS target
      FROM ${await findingsOf(sides.previous, rules)} previous FULL JOIN ${await findingsOf(sides.current, rules)} current USING (url, rule, target)
      ORDER BY list_position(list_value${literals(['', ...rules])}, rule), url, target`;
    runs.push(await database.setAside(query, join(database.folder, `findings-${runs.length}`), 'in order'));
  }
  return [...FINDING_STATUSES.map((status) => `= '${status}'`), 'IS NULL']
    .flatMap((test) => runs.map((run) => `FROM ${run} WHERE status ${test}`))
    .join(' UNION ALL ');
}
