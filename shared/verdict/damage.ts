/** How much of what a site means to have found is lost, and to what. */
import { CANONICAL_LEADS_BACK } from '../audit/outcomes.ts';
import type { Database } from '../query/database.ts';
import { literal, literals } from '../query/sql.ts';
import { HARMS, type Harm } from './harms.ts';

/** Fewer pages are a mishap, however small the site. */
const MIN_PAGES = 3;
const MOST = 0.5;
/** One cause that loses this share of the pages, or of the visitors, is an error. */
const GRAVE = 0.2;

export interface Toll {
  readonly pages: number;
  readonly visitors: number;
  readonly hasHome: boolean;
}

export interface Cause extends Toll {
  readonly harm: Harm;
  /** Of one of its findings. */
  readonly details: string;
}

export interface Damage {
  /** A page that hands its place to another without fault, or that we did not get to see, is left out. */
  readonly meant: Toll;
  readonly lost: Toll;
  /** The one with the most pages comes first. */
  readonly causes: readonly Cause[];
}

const TOLL = `count(*) FILTER (is_meant)::INTEGER AS pages, coalesce(sum(visitors), 0)::DOUBLE AS visitors,
  coalesce(bool_or(is_home), false) AS "hasHome"`;

/**
 * Reads `pages` and `intent`, and makes `harmed`: the `rule`, `url` and `target` of each finding that does harm. `findings`
 * gives the unfolded ones of some rules, with `rule`, `url`, `target`, `details`, and `is_grave` unless they are to be let off.
 */
export async function measureDamage(
  database: Database,
  rulesWithFindings: ReadonlySet<string>,
  findings: (rules: readonly string[]) => string,
): Promise<Damage> {
  const harms = HARMS.filter(({ rule }) => rulesWithFindings.has(rule));
  const conditions = harms.map(({ rule, where = 'true' }) => `rule = ${literal(rule)} AND (${where})`);
  const losing = literals(HARMS.flatMap(({ rule, effect }) => (effect === 'lost' ? rule : [])));
  await database.run(`
    CREATE TABLE harmed AS FROM (${findings(harms.map(({ rule }) => rule))})
    WHERE url IN (SELECT url FROM intent WHERE is_meant OR visitors > 0 AND NOT is_optional) AND (${[...conditions, 'false'].join(' OR ')})`);
  const [[meant], [lost], byRule] = await Promise.all([
    database.rows<Toll>(`SELECT ${TOLL} FROM intent
      WHERE NOT is_utility AND url IN (SELECT url FROM pages WHERE indexable OR ${CANONICAL_LEADS_BACK} UNION ALL SELECT url FROM harmed)`),
    database.rows<Toll>(
      `SELECT ${TOLL} FROM intent WHERE url IN (SELECT url FROM harmed WHERE is_grave AND rule IN ${losing})`,
    ),
    database.rows<Toll & { rule: string; details: string }>(`
      SELECT rule, ${TOLL}, mode(details ORDER BY url) AS details
      FROM (SELECT rule, url, min(details) AS details FROM harmed WHERE is_grave GROUP BY ALL) JOIN intent USING (url) GROUP BY rule`),
  ]);
  const causes = harms.flatMap((harm) =>
    byRule.flatMap(({ rule, ...toll }) => (rule === harm.rule ? { harm, ...toll } : [])),
  );
  return { meant: meant as Toll, lost: lost as Toll, causes: causes.sort((one, other) => other.pages - one.pages) };
}

export function shareOf(part: number, whole: number): number {
  return whole > 0 ? Math.min(1, part / whole) : 0;
}

export function isMost({ pages, hasHome }: Toll, { meant }: Damage): boolean {
  return shareOf(pages, meant.pages) > MOST && (pages >= MIN_PAGES || hasHome);
}

export function hasMostVisitors({ visitors }: Toll, { meant }: Damage): boolean {
  return shareOf(visitors, meant.visitors) > MOST;
}

/** Whether its findings are errors, whatever the rule's own severity. */
export function isGrave(cause: Cause, damage: Damage): boolean {
  const { meant, lost } = damage;
  if (cause.harm.effect === 'hindered') return cause.hasHome || isMost(cause, damage);
  return (
    cause.hasHome ||
    (cause.pages > 0 && isMost(lost, damage)) ||
    (cause.pages >= MIN_PAGES && shareOf(cause.pages, meant.pages) >= GRAVE) ||
    shareOf(cause.visitors, meant.visitors) >= GRAVE
  );
}

/** A page or two cost what their problems do, however small the site. */
export function lostShare({ lost, meant }: Damage): number {
  return lost.pages >= MIN_PAGES || lost.hasHome ? shareOf(lost.pages, meant.pages) : 0;
}
