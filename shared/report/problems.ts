/** A crawl's findings as problems, in the order in which to take them on, and the verdict that they amount to. */
import { type Category, type Rule, SEVERITIES, type Severity } from '../audit/rule.ts';
import type { Crawl } from '../crawl/record.ts';
import type { Database } from '../query/database.ts';
import { literals } from '../query/sql.ts';
import { measureCoverage } from '../verdict/coverage.ts';
import { lostShare, measureDamage } from '../verdict/damage.ts';
import { disasterOf } from '../verdict/disaster.ts';
import { type Burden, costOf, healthScore, SCORE_VERSION } from '../verdict/score.ts';
import { trafficOf } from '../verdict/traffic.ts';
import type { Fix } from './fixes.ts';
import { bySeverity, type Judgement, type Problem } from './overview.ts';

/** A rule's findings of one severity, folded or not. */
export interface Tally {
  readonly rule: string;
  readonly severity: Severity;
  readonly category: Category;
  readonly folded: boolean;
  readonly findings: number;
}

interface Reach {
  readonly rule: string;
  readonly urls: number;
  readonly traffic: number | null;
}

/** Reads `issues`, and makes the view `shown`: a rule's unfolded findings, or all of them if it has no others. */
export async function tallyFindings(database: Database): Promise<Tally[]> {
  const tallies = await database.rows<Tally>(
    'SELECT rule, severity, category, folded, count(*) AS findings FROM issues GROUP BY ALL',
  );
  const open = tallies.flatMap(({ rule, folded }) => (folded ? [] : rule));
  await database.run(`CREATE VIEW shown AS FROM issues WHERE NOT folded OR rule NOT IN ${literals(['', ...open])}`);
  return tallies;
}

/** Reads `pages`, `intent`, `issues` and `shown`. */
export async function judgeSite(
  database: Database,
  crawl: Crawl,
  rules: readonly Rule[],
  tallies: readonly Tally[],
  fixes: readonly Fix[],
): Promise<Judgement> {
  const byRule = Map.groupBy(tallies, ({ rule }) => rule);
  const [damage, reaches, pages] = await Promise.all([
    measureDamage(
      database,
      new Set(byRule.keys()),
      (ids) => `
      SELECT rule, url, target, details, severity = 'error' AS is_grave FROM issues WHERE NOT folded AND rule IN ${literals(['', ...ids])}`,
    ),
    database.rows<Reach>(`
      SELECT rule, count(*) AS urls, sum(traffic) AS traffic FROM (SELECT DISTINCT rule, url, traffic FROM shown) GROUP BY rule`),
    database.number('SELECT count(*) FROM pages JOIN intent USING (url) WHERE indexable AND parsed_html OR is_meant'),
  ]);
  const { blindness, partial } = await measureCoverage(database, crawl, damage);
  const disaster = disasterOf(damage);
  const traffic = trafficOf(crawl);

  const weighed = reaches.map((reach) => {
    const rule = rules.find(({ id }) => id === reach.rule);
    const first = fixes.find((fix) => fix.rule === reach.rule);
    const problem = {
      ...problemOf(byRule.get(reach.rule) ?? [], rule?.title ?? reach.rule, reach.urls),
      fixes: first?.siblings ?? 0,
      traffic: traffic ? (reach.traffic ?? 0) : null,
    };
    const { severity, urls, folded } = problem;
    const burden: Burden = { severity, weight: rule?.weight ?? 1, urls, fixes: first?.independent ?? 0 };
    return { problem, burden, folded, cost: costOf(burden, pages) };
  });
  const leads = ({ rule }: Problem): number =>
    disaster?.rules.includes(rule) ? disaster.rules.indexOf(rule) : rules.length;
  weighed.sort(
    (one, other) =>
      leads(one.problem) - leads(other.problem) ||
      Number(one.folded) - Number(other.folded) ||
      SEVERITIES.indexOf(one.problem.severity) - SEVERITIES.indexOf(other.problem.severity) ||
      (other.problem.traffic ?? 0) - (one.problem.traffic ?? 0) ||
      other.cost - one.cost ||
      other.problem.urls - one.problem.urls ||
      one.problem.rule.localeCompare(other.problem.rule),
  );
  const burdens = weighed.flatMap(({ burden, folded }) => (folded ? [] : burden));
  // A directive needs no more of the site to be seen.
  const isProven = blindness === null || /^(?:blocked_|noindex$)/.test(disaster?.rules[0] ?? '');
  return {
    health_score: blindness === null ? healthScore(burdens, pages, lostShare(damage), disaster?.ceiling) : null,
    score_version: SCORE_VERSION,
    verdict: [isProven && disaster?.sentence, blindness].filter(Boolean).join(' ') || null,
    partial: blindness === null ? partial : null,
    fixes: bySeverity(burdens, ({ fixes }) => fixes),
    findings: bySeverity(tallies, ({ findings }) => findings),
    traffic_field: traffic?.field.name ?? null,
    problems: weighed.map(({ problem }) => problem),
  };
}

function problemOf(tallies: readonly Tally[], title: string, urls: number): Omit<Problem, 'fixes' | 'traffic'> {
  const { rule, category } = tallies[0] as Tally;
  const sum = (some: readonly Tally[]): number => some.reduce((total, { findings }) => total + findings, 0);
  const open = tallies.filter(({ folded }) => !folded);
  const folded = open.length === 0;
  return {
    rule,
    severity: SEVERITIES.find((worst) => tallies.some(({ severity }) => severity === worst)) ?? 'info',
    category,
    title,
    urls,
    findings: sum(folded ? tallies : open),
    folded,
    folded_findings: sum(tallies) - sum(open),
  };
}
