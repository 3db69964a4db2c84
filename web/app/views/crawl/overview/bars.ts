/** The overview's charts. Each bar leads to exactly the rows that it counts. */
import { CATEGORIES, SEVERITIES } from '../../../../../shared/audit/rule.ts';
import type { Condition } from '../../../api/filter.ts';
import { sum } from '../../../text/format.ts';
import { FAILURE_NAMES, statusLine } from '../../../text/statuses.ts';
import { type Tone, toneOfStatus } from '../../../text/tones.ts';
import type { Bar, Slice } from '../../../ui/charts.tsx';
import type { Audit } from '../audit.ts';

const MAX_BARS = 7;
const MAX_AREAS = 10;
const DEEP = 5;
const SLOW_MS = 1000;
const FETCHED: Condition = ['fetched', 'equals', 'true'];

type Counted = readonly { readonly urls: number }[];
type PageBar = readonly [label: string, tone: Tone, rows: Counted, ...conditions: Condition[]];

function slicesOf({ explorerHref }: Audit, bars: readonly PageBar[]): Slice[] {
  return bars
    .filter(([, , rows]) => rows.length > 0)
    .map(([label, tone, rows, ...conditions]) => ({
      label,
      tone,
      count: sum(rows.map(({ urls }) => urls)),
      href: explorerHref('pages', conditions),
    }));
}

export function statusBars(audit: Audit): Slice[] {
  const { statuses, not_fetched } = audit.summary;
  const rare = statuses.toSorted((one, other) => other.urls - one.urls).slice(MAX_BARS);
  const { failed = [], skipped = [] } = Object.groupBy(not_fetched, ({ fetch_status }) =>
    fetch_status in FAILURE_NAMES ? 'failed' : 'skipped',
  );
  const oneOf = <Row>(field: keyof Row & string, rows: readonly Row[]): Condition => [
    field,
    'one_of',
    rows.map((row) => row[field]).join('\n'),
  ];
  return slicesOf(audit, [
    ...statuses
      .filter((row) => !rare.includes(row))
      .map((row): PageBar => {
        const code = row.status_code;
        return [statusLine(code), toneOfStatus(code), [row], ['status_code', 'equals', String(code)]];
      }),
    ['Other', 'muted', rare, oneOf('status_code', rare)],
    ['No answer', 'error', failed, oneOf('fetch_status', failed)],
    ['Not requested', 'muted', skipped, oneOf('fetch_status', skipped)],
  ]);
}

export function depthBars(audit: Audit): Slice[] {
  const {
    near = [],
    far = [],
    unlinked = [],
  } = Object.groupBy(audit.summary.depths, ({ depth }) =>
    depth === null ? 'unlinked' : depth > MAX_BARS ? 'far' : 'near',
  );
  return slicesOf(audit, [
    ...near.map((row): PageBar => {
      const tone = Number(row.depth) > DEEP ? 'warning' : 'info';
      return [`Level ${row.depth}`, tone, [row], FETCHED, ['depth', 'equals', String(row.depth)]];
    }),
    [`${MAX_BARS + 1} or more`, 'warning', far, FETCHED, ['depth', 'gt', String(MAX_BARS)]],
    ['No link path', 'muted', unlinked, FETCHED, ['depth', 'has_no_value']],
  ]);
}

export function timeBars(audit: Audit): Slice[] {
  const bars = audit.response_times.map((row): PageBar => {
    const { from, to } = row;
    const lower: Condition = ['load_time', 'gte', String(from)];
    if (to === null) return [`Over ${from / 1000} s`, 'error', [row], FETCHED, lower];
    const label = from === 0 ? `Under ${to / 1000} s` : `${from / 1000} to ${to / 1000} s`;
    return [label, to > SLOW_MS ? 'warning' : 'good', [row], FETCHED, lower, ['load_time', 'lt', String(to)]];
  });
  return slicesOf(audit, bars);
}

/** An area's bar is divided by severity. */
export function areaBars({ summary, explorerHref }: Audit): Bar[] {
  const areas = [
    ...Map.groupBy(
      summary.problems.filter(({ folded }) => !folded),
      ({ category }) => category,
    ),
  ].map(([category, problems]) => {
    const parts = SEVERITIES.map((tone) => ({
      label: tone,
      tone,
      count: sum(problems.map(({ severity, fixes, findings }) => (severity === tone ? (fixes ?? findings) : 0))),
    }));
    return {
      label: CATEGORIES[category],
      tone: 'muted' as const,
      count: sum(parts.map(({ count }) => count)),
      href: explorerHref('issues', [['category', 'equals', category]]),
      parts,
    };
  });
  return areas.sort((one, other) => other.count - one.count).slice(0, MAX_AREAS);
}
