import { type Category, SEVERITIES, type Severity } from '../audit/rule.ts';
import { rulesOf } from '../audit/rule-book.ts';
import { ROW_NUMBER } from '../query/results.ts';
import { fitting, jsonBytes, MAX_REPLY_BYTES, type Reading } from './reading.ts';

export interface FindingQuery {
  /** Without these, all. */
  readonly severities?: readonly Severity[];
  readonly categories?: readonly Category[];
  readonly limit: number;
  readonly offset: number;
}

interface Row {
  readonly url: string;
  readonly rule: string;
  readonly severity: Severity;
  readonly category: Category;
  readonly details: string;
  readonly target: string | null;
  readonly traffic: number | null;
  readonly anchor: string | null;
  readonly placement: string | null;
  readonly folded: boolean;
}

export interface FindingPage {
  readonly findings: (Row & { readonly title?: string; readonly why?: string; readonly fix?: string })[];
  readonly total: number;
  readonly counts: Record<Severity, number>;
  readonly next_offset: number | null;
}

/** The audit's findings, worst first, each with its rule's wording. */
export async function readFindings({ engine, crawl }: Reading, query: FindingQuery): Promise<FindingPage> {
  const { severities = [], categories = [], limit, offset } = query;
  const { database, from } = await engine.openStored(crawl, 'issues');
  const matching = `FROM ${from} WHERE ($1 = '' OR severity IN string_split($1, ',')) AND ($2 = '' OR category IN string_split($2, ','))`;
  const parameters = [severities.join(), categories.join()];
  const totals = await database.rows<{ severity: Severity; count: number }>(
    `SELECT severity, count(*) AS count ${matching} GROUP BY severity`,
    parameters,
  );
  const rows = await database.rows<Row>(
    `SELECT url, rule, severity, category, details, target, traffic, anchor, placement, folded IS TRUE AS folded FROM ${from}
    WHERE ${ROW_NUMBER} IN (SELECT ${ROW_NUMBER} ${matching} ORDER BY ALL LIMIT ${limit} OFFSET ${offset}) ORDER BY ${ROW_NUMBER}`,
    parameters,
  );
  const wording = new Map(rulesOf(crawl.config).map(({ id, title, why, fix }) => [id, { title, why, fix }]));
  const worded = rows.map((row) => ({ ...row, ...wording.get(row.rule) }));
  const findings = fitting(worded, MAX_REPLY_BYTES, jsonBytes);
  const countOf = (wanted: Severity): number => totals.find(({ severity }) => severity === wanted)?.count ?? 0;
  const counts = Object.fromEntries(SEVERITIES.map((one) => [one, countOf(one)])) as FindingPage['counts'];
  const [total, next] = [totals.reduce((sum, { count }) => sum + count, 0), offset + findings.length];
  return { findings, total, counts, next_offset: next < total ? next : null };
}
