import { SEVERITIES } from '../audit/rule.ts';
import type { Database } from '../query/database.ts';
import { literals } from '../query/sql.ts';
import { CHANGE_TYPES, FINDING_STATUSES } from './fields.ts';
import { WORST_SEVERITY } from './findings.ts';
import type { ComparisonSummary } from './record.ts';
import type { Sides } from './sides.ts';

function countsOf(column: string, values: readonly string[]): string {
  return values.map((value) => `count(*) FILTER (${column} = '${value}') AS "${value}"`).join();
}

/** Reads `pairs`, and the compared findings. */
export async function summarise(
  database: Database,
  { previous, current }: Sides,
  findings: string,
): Promise<ComparisonSummary> {
  const only = async <Row>(sql: string): Promise<Row> => (await database.rows<Row>(sql))[0] as Row;
  const titles = new Map(
    [...previous.overview.problems, ...current.overview.problems].map(({ rule, title }) => [rule, title]),
  );
  const rules = await database.rows<Omit<ComparisonSummary['rules'][number], 'title'>>(`
    FROM (SELECT rule, ${WORST_SEVERITY} AS severity, ${countsOf('status', FINDING_STATUSES)} FROM ${findings} WHERE status IS NOT NULL GROUP BY rule)
    ORDER BY "new" = 0, "new" + fixed = 0, list_position(list_value${literals(SEVERITIES)}, severity), "new" DESC, fixed DESC, "open" DESC, rule`);
  return {
    health_score: { previous: previous.overview.health_score, current: current.overview.health_score },
    score_version: { previous: previous.overview.score_version, current: current.overview.score_version },
    partial: { previous: previous.overview.partial, current: current.overview.partial },
    verdict: current.overview.verdict,
    pages: await only(
      `SELECT ${countsOf('change_type', CHANGE_TYPES)}, count(not_reached_by) AS not_reached FROM pairs`,
    ),
    changed_fields: await database.rows(`
      SELECT field, count(*) AS pages FROM (SELECT unnest(changed_fields) AS field FROM pairs) GROUP BY field ORDER BY pages DESC, field`),
    findings: await only(`SELECT ${countsOf('status', FINDING_STATUSES)} FROM ${findings}`),
    rules: rules.map((row) => ({ ...row, title: titles.get(row.rule) ?? row.rule })),
  };
}
