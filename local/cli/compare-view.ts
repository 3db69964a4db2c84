import type { ComparisonReply } from '../../functions/api/rest/comparisons.ts';
import { USUAL_PAIR_FIELDS } from '../../shared/compare/fields.ts';
import type { ComparisonSummary } from '../../shared/compare/record.ts';
import { SIDE_NAMES } from '../../shared/compare/sides.ts';
import type { Hits } from '../../shared/query/search.ts';
import { formatCount } from '../../shared/text/strings.ts';
import { OTHER_METHOD } from '../../shared/verdict/wording.ts';
import { formatTable, paint, printable } from './terminal.ts';

const SHOWN = 12;

/** The query for the pages that are shown. The strongest of each kind come first. */
export const PAGE_CHANGES = {
  oql: { field: ['change_type', 'one_of', ['new', 'removed', 'changed']] },
  fields: [...USUAL_PAIR_FIELDS, 'previous_fetch_status', 'current_fetch_status'],
  sort: [
    { field: 'previous_inrank_decimal', order: 'desc' },
    { field: 'current_inrank_decimal', order: 'desc' },
  ],
  limit: SHOWN,
} as const;

function whatChanged(row: Hits['rows'][0]): string {
  const [before, now] = SIDE_NAMES.map((side) => row[`${side}_status_code`] ?? row[`${side}_fetch_status`]);
  if (row.change_type !== 'changed') return String(now ?? before);
  return before === now ? (row.changed_fields as string[]).join(', ') : `${before} to ${now}`;
}

function section(title: string, head: string[], rows: string[][], total: number): string[] {
  const more = total > rows.length ? [paint('dim', `and ${formatCount(total - rows.length)} more`)] : [];
  return ['', title, ...(rows.length > 0 ? [formatTable(head, rows), ...more] : [])];
}

/** A screenful at most. */
export function describeComparison(
  { id, previous_crawl_id, current_crawl_id, host_mapping }: ComparisonReply['crawl_over_crawl'],
  { health_score: score, score_version: version, partial, verdict, pages, findings, rules }: ComparisonSummary,
  changes: Hits,
): string {
  const tally = (counts: Readonly<Record<string, number>>): string =>
    Object.entries(counts)
      .filter(([kind, count]) => kind !== 'not_reached' || count > 0)
      .map(
        ([kind, count]) =>
          `${formatCount(count)} ${kind.replace('not_reached', 'not reached by both crawls').replace('open', 'still open')}`,
      )
      .join(', ');
  const moved = rules.filter((rule) => rule.new + rule.fixed > 0);
  return [
    ...(verdict ? [paint('bold', printable(verdict))] : []),
    `Crawl ${current_crawl_id} against crawl ${previous_crawl_id}: health ${score.previous ?? 'unknown'} to ${paint('bold', String(score.current ?? 'unknown'))}.`,
    ...(version?.previous === version?.current ? [] : [OTHER_METHOD]),
    ...(partial?.previous || partial?.current
      ? [printable(partial.current ?? `Of crawl ${previous_crawl_id}: ${partial.previous}`)]
      : []),
    ...Object.entries(host_mapping).map(([from, to]) => printable(`${from} is read as ${to}.`)),
    ...section(
      `${paint('bold', 'Pages')}: ${tally(pages)}`,
      ['Change', 'URL', 'Status, or what differs'],
      changes.rows.map((row) => [String(row.change_type), String(row.url), whatChanged(row)]),
      changes.total,
    ),
    ...section(
      `${paint('bold', 'Findings')}: ${tally(findings)}`,
      ['Severity', 'New', 'Fixed', 'Open', 'Rule'],
      moved
        .slice(0, SHOWN)
        .map((rule) => [rule.severity, ...[rule.new, rule.fixed, rule.open].map(formatCount), rule.title]),
      moved.length,
    ),
    '',
    `Every row  gossamer query pages --comparison ${id}`,
    `           gossamer query issues --comparison ${id} --where 'status = new'`,
  ].join('\n');
}
