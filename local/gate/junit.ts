import type { Rule, Severity } from '../../shared/audit/rule.ts';
import type { Database } from '../../shared/query/database.ts';
import type { Summary } from '../../shared/report/summary.ts';
import { counted, formatCount } from '../../shared/text/strings.ts';
import { xmlText } from '../../shared/text/xml.ts';
import { type Gate, isGated } from './gate.ts';

const MAX_LINES = 100;

interface Tally {
  readonly rule: string;
  readonly failed: boolean;
  readonly severity: Severity;
  readonly count: number;
  readonly lines: string[];
}

interface TestCase {
  readonly group: string;
  readonly name: string;
  readonly outcome: 'passed' | 'failed' | 'skipped';
  readonly body: string;
}

/** A test for each rule, which fails if the gate does on it; without a gate, if it found an error. Reads `judged`. */
export async function junitReport(
  database: Database,
  rules: readonly Rule[],
  gate: Gate,
  summary: Summary,
): Promise<string> {
  const tallies = await database.rows<Tally>(`
    SELECT rule, ${isGated(gate) ? 'fails' : "severity = 'error'"} AS failed, count(*) AS count, arg_min(severity, place) AS severity,
      min_by(url || ': ' || details, place, ${MAX_LINES}) AS lines
    FROM judged GROUP BY ALL ORDER BY failed DESC`);
  const cases = rules.map((rule) =>
    ruleCase(
      rule,
      tallies.find((one) => one.rule === rule.id),
      gate,
      summary,
    ),
  );
  if (gate.minScore !== null) cases.push(scoreCase(summary, gate.minScore));
  if (summary.verdict !== null)
    cases.unshift(
      verdictCase(
        summary.verdict,
        summary.health_score === null ||
          tallies.some(({ rule, failed }) => failed && rule === summary.problems[0]?.rule),
      ),
    );
  const suites = [...Map.groupBy(cases, ({ group }) => group)].map(([group, own]) => {
    const elements = own.map(
      ({ name, body }) => `    <testcase classname="${group}" name="${xmlText(name)}">${body}</testcase>\n`,
    );
    return `  <testsuite name="${group}" ${countsOf(own)}>\n${elements.join('')}  </testsuite>\n`;
  });
  const root = `<testsuites name="${xmlText(`Gossamer: ${summary.home_url}`)}" ${countsOf(cases)}>`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n${suites.join('')}</testsuites>\n`;
}

function countsOf(cases: readonly TestCase[]): string {
  const count = (wanted: TestCase['outcome']): number => cases.filter(({ outcome }) => outcome === wanted).length;
  return `tests="${cases.length}" failures="${count('failed')}" errors="0" skipped="${count('skipped')}"`;
}

function ruleCase(
  { id, category, title, fix }: Rule,
  tally: Tally | undefined,
  gate: Gate,
  summary: Summary,
): TestCase {
  const test = { group: category, name: id };
  if (!summary.rules_checked.includes(id)) {
    const message = 'message="The crawl did not gather what this rule needs"';
    return gate.failOn.includes(id)
      ? { ...test, outcome: 'failed', body: `<failure ${message}/>` }
      : { ...test, outcome: 'skipped', body: `<skipped ${message}/>` };
  }
  if (tally === undefined) return { ...test, outcome: 'passed', body: '' };
  const more = tally.count > MAX_LINES ? [`And ${formatCount(tally.count - MAX_LINES)} more.`] : [];
  const text = xmlText([`Fix: ${fix}`, ...tally.lines, ...more].join('\n'));
  if (!tally.failed) return { ...test, outcome: 'passed', body: `<system-out>${text}</system-out>` };
  const message = xmlText(`${title}: ${counted(tally.count, 'finding')}`);
  return {
    ...test,
    outcome: 'failed',
    body: `<failure type="${tally.severity}" message="${message}">${text}</failure>`,
  };
}

function verdictCase(verdict: string, fails: boolean): TestCase {
  const test = { group: 'gate', name: 'verdict' };
  if (fails) return { ...test, outcome: 'failed', body: `<failure message="${xmlText(verdict)}"/>` };
  return { ...test, outcome: 'passed', body: `<system-out>${xmlText(verdict)}</system-out>` };
}

function scoreCase({ health_score: score, partial }: Summary, minScore: number): TestCase {
  const test = { group: 'gate', name: 'min_score' };
  const note = partial === null ? '' : `<system-out>${xmlText(partial)}</system-out>`;
  if (score !== null && score >= minScore) return { ...test, outcome: 'passed', body: note };
  const message =
    score === null ? 'There is no health score' : `The health score is ${score}, which is under ${minScore}`;
  return { ...test, outcome: 'failed', body: `<failure message="${message}"/>${note}` };
}
