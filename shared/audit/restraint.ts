/** Turns all that the rules find into what is worth reading: less where it is meant or said twice, and graver where it does harm. */

import type { CrawlConfig } from '../crawl/config.ts';
import type { Database } from '../query/database.ts';
import { literal } from '../query/sql.ts';
import { wildcardPattern } from '../url/wildcard.ts';
import { isGrave, measureDamage } from '../verdict/damage.ts';
import { isMarked } from '../verdict/marks.ts';
import { CANONICAL_LEADS_BACK } from './outcomes.ts';
import type { Rule } from './rule.ts';

/** What `findKeptOut` reads of `pages`. */
export const KEPT_OUT_FIELDS = 'url meta_robots_index rel_canonical final_redirect_location is_app_shell rendered';

/** Makes `kept_out`: the pages whose content is not judged. A staging site has its own judged by turning the cause's rule off. */
export async function findKeptOut(database: Database, rules: readonly Rule[]): Promise<void> {
  const counts = (id: string): string =>
    rules.some((rule) => rule.id === id) ? 'true' : isMarked('url', 'is_optional');
  await database.run(`
    CREATE TABLE kept_out AS SELECT url FROM pages
    WHERE NOT meta_robots_index AND ${counts('noindex')} OR rel_canonical <> url AND ${counts('canonicalised')} AND NOT ${CANONICAL_LEADS_BACK}
      OR is_app_shell AND rendered IS NOT TRUE`);
}

/** A rule's query for `url`, `details`, `target` and `folded`, without what is excluded or better left unsaid. */
export function restrained(rule: Rule, config: CrawlConfig): Pick<Rule, 'findings' | 'parameters'> {
  const wildcards = [...config.audit_exclude, ...(config.rules[rule.id]?.exclude ?? [])];
  const parameters = [...(rule.parameters ?? []), ...(wildcards.length > 0 ? [wildcardPattern(wildcards)] : [])];
  const anyOf = (...conditions: (string | false | undefined)[]): string =>
    `(${[...conditions.filter(Boolean), 'false'].join(' OR ')}) IS TRUE`;
  const isLeftOut = anyOf(
    wildcards.length > 0 && `regexp_matches(url, $${parameters.length})`,
    rule.isAboutContent && 'url IN (FROM kept_out)',
    rule.quietWhen,
  );
  // Nobody comes from search to log in, or to the ninth page of a list.
  const isTrifle =
    rule.isAboutContent && rule.severity !== 'error' && isMarked('url', rule.foldWhen ? 'is_utility' : 'is_aside');
  const isFolded = rule.isTaste ? 'true' : anyOf(isTrifle, rule.foldWhen);
  return {
    findings: `SELECT url, details, target, ${isFolded}
      FROM (SELECT url, details, target::VARCHAR AS target FROM (${rule.findings})) WHERE NOT (${isLeftOut})`,
    parameters,
  };
}

/** Holds the rows of `findings`, each with the `place` of its rule, against each other. Returns the rules that found something. */
export async function weighFindings(database: Database, rules: readonly Rule[]): Promise<ReadonlySet<string>> {
  const used = await database.rows<{ place: number }>('SELECT DISTINCT place FROM findings');
  const found = new Map(used.map(({ place }) => [(rules[place] as Rule).id, place]));
  const placesOf = (ids: readonly string[] = []): number[] => ids.flatMap((id) => found.get(id) ?? []);
  const changes = rules.flatMap(({ id, severity, yieldsTo, followsFrom }, place) => {
    const [rivals, causes] = [placesOf(yieldsTo), severity === 'error' ? [] : placesOf(followsFrom)];
    if (!found.has(id)) return [];
    return [
      rivals.length > 0 &&
        `DELETE FROM findings WHERE place = ${place} AND url IN (SELECT url FROM findings WHERE place IN (${rivals}))`,
      causes.length > 0 &&
        `UPDATE findings SET folded = true WHERE place = ${place} AND ${isAboutTheSame(`findings WHERE place IN (${causes})`)}`,
    ].filter((change) => change !== false);
  });
  if (changes.length > 0) await database.run(changes.join(';'));
  const ids = new Set(found.keys());
  await raiseHarmful(database, rules, ids, placesOf);
  return ids;
}

/** Whether a finding is about a URL that one of `others`, a table with its `WHERE`, names as its page or its target. */
export function isAboutTheSame(others: string): string {
  return `coalesce(target, url) IN (SELECT unnest([url, coalesce(target, url)]) FROM ${others} AND NOT folded)`;
}

async function raiseHarmful(
  database: Database,
  rules: readonly Rule[],
  found: ReadonlySet<string>,
  placesOf: (ids: readonly string[]) => number[],
): Promise<void> {
  const letOff = placesOf(rules.flatMap(({ id, severity, isPinned }) => (isPinned && severity !== 'error' ? id : [])));
  const damage = await measureDamage(
    database,
    found,
    (ids) => `
    SELECT ([${rules.map(({ id }) => literal(id))}]::VARCHAR[])[place + 1] AS rule, url, target, details,
      place NOT IN (${[-1, ...letOff]}) AS is_grave, place
    FROM findings WHERE NOT folded AND place IN (${[-1, ...placesOf(ids)]})`,
  );
  const grave = placesOf(damage.causes.filter((cause) => isGrave(cause, damage)).map(({ harm }) => harm.rule));
  if (grave.length === 0) return;
  await database.run(`
    UPDATE findings SET is_raised = true FROM harmed WHERE harmed.place IN (${grave}) AND findings.place = harmed.place
      AND findings.url = harmed.url AND findings.target IS NOT DISTINCT FROM harmed.target`);
}
