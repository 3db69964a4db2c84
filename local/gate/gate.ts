import { type Rule, SEVERITIES, type Severity } from '../../shared/audit/rule.ts';
import { type AuditConfig, rulesOf } from '../../shared/audit/rule-book.ts';
import { RULES } from '../../shared/audit/rules.ts';
import { InputError } from '../../shared/errors.ts';
import { quoted } from '../../shared/input.ts';
import type { Database } from '../../shared/query/database.ts';
import { literal, literals } from '../../shared/query/sql.ts';
import type { Summary } from '../../shared/report/summary.ts';
import { counted } from '../../shared/text/strings.ts';
import { originOf } from '../../shared/url/resolve.ts';
import { identityOf, loadBaseline } from './baseline.ts';

const MAX_EXAMPLES = 10;

/** What a crawl must meet for the command to succeed. */
export interface Gate {
  /** Severities and rules. */
  readonly failOn: readonly string[];
  readonly minScore: number | null;
  /** An absolute path. */
  readonly baseline: string | null;
}

/** A row of the view `judged`. */
export interface Finding {
  readonly url: string;
  readonly rule: string;
  readonly severity: Severity;
  readonly details: string;
  readonly identity: string;
  /** All are, without a baseline. */
  readonly is_new: boolean;
  readonly fails: boolean;
}

/** What `summary.json` has as `gate`. */
export interface Verdict {
  readonly passed: boolean;
  /** Sentences. */
  readonly failures: readonly string[];
  readonly failing_findings: number;
  /** Null without a baseline. */
  readonly new_findings: number | null;
  readonly examples: readonly Pick<Finding, 'url' | 'rule' | 'details'>[];
}

export function isGated({ failOn, minScore, baseline }: Gate): boolean {
  return failOn.length > 0 || minScore !== null || baseline !== null;
}

const isSeverity = (name: string): name is Severity => SEVERITIES.includes(name as Severity);

/** A baseline alone means "no new errors or warnings". */
function namesOf({ failOn, baseline }: Gate): readonly string[] {
  return failOn.length === 0 && baseline !== null ? ['warning'] : failOn;
}

/** The rules that it fails on. It refuses a name that could never fail it. */
export function gatedRules(gate: Gate, config: AuditConfig): Rule[] {
  const rules = rulesOf(config);
  const names = namesOf(gate);
  const stray = names.find((name) => !isSeverity(name) && !rules.some(({ id }) => id === name));
  if (stray !== undefined) {
    const isOff = RULES.some(({ id }) => id === stray);
    const cause = isOff ? 'is turned off' : `is not ${SEVERITIES.join(', ')} or a rule that "gossamer rules" lists`;
    throw new InputError(`--fail-on ${quoted(stray)} ${cause}.`);
  }
  return rules.filter(({ id, severity }) => names.includes(id) || severitiesOf(names).includes(severity));
}

/** Each that is named stands for the worse ones too. */
function severitiesOf(names: readonly string[]): Severity[] {
  return SEVERITIES.slice(0, SEVERITIES.findLastIndex((severity) => names.includes(severity)) + 1);
}

/** Reads `issues`, and makes `judged`. */
export async function judge(database: Database, gate: Gate, summary: Summary): Promise<Verdict> {
  const { baseline, minScore } = gate;
  const names = namesOf(gate);
  const isGatedRow = `rule IN ${literals(['', ...names])} OR severity IN ${literals(['', ...severitiesOf(names)])}`;
  if (baseline !== null) await loadBaseline(database, baseline);
  await database.run(`
    CREATE VIEW judged AS
    WITH named AS (SELECT *, ${identityOf(literal(originOf(summary.home_url)))} AS identity FROM issues),
      compared AS (SELECT *, ${baseline === null ? 'true' : 'identity NOT IN (FROM baseline)'} AS is_new FROM named)
    SELECT *, is_new AND (${isGatedRow}) AS fails FROM compared`);
  const [{ failing = 0, fresh = 0 } = {}] = await database.rows<{ failing: number; fresh: number }>(
    'SELECT count(*) FILTER (fails) AS failing, count(*) FILTER (is_new) AS fresh FROM judged',
  );
  const score = summary.health_score;
  const unchecked = names.filter((name) => !isSeverity(name) && !summary.rules_checked.includes(name));
  const failures = [
    score === null && (summary.verdict ?? 'No page was fetched.'),
    failing > 0 &&
      `${counted(failing, baseline === null ? 'finding' : 'new finding')} under --fail-on ${names.join()}.`,
    minScore !== null &&
      score !== null &&
      score < minScore &&
      `The health score is ${score}, and --min-score is ${minScore}.`,
    unchecked.length > 0 && `This crawl did not gather enough to check ${unchecked.join(', ')}.`,
  ].filter((failure) => failure !== false);
  return {
    passed: failures.length === 0,
    failures,
    failing_findings: failing,
    new_findings: baseline === null ? null : fresh,
    examples: await database.rows(
      `SELECT url, rule, details FROM judged WHERE fails ORDER BY place LIMIT ${MAX_EXAMPLES}`,
    ),
  };
}
