import { SEVERITIES } from '../../../../../shared/audit/rule.ts';
import { END_REASONS } from '../../../../../shared/crawl/record.ts';
import { counted, formatCount } from '../../../../../shared/text/strings.ts';
import type { Point } from '../../../api/monitoring.ts';
import { formatMs, NOTHING } from '../../../text/format.ts';
import { SEVERITY_NAMES, type Tone } from '../../../text/tones.ts';

export interface Series {
  readonly label: string;
  readonly tone: Tone;
  /** Null where a crawl has no such figure. */
  readonly read: (point: Point) => number | null;
  readonly format?: (value: number) => string;
  /** Set if the audit works it out, so that it moves with the score's version. */
  readonly isJudged?: boolean;
}

export interface Measure {
  readonly title: string;
  readonly series: readonly Series[];
  /** The end of its scale, if it has one. */
  readonly top?: number;
}

export const MEASURES: readonly Measure[] = [
  {
    title: 'Health score',
    top: 100,
    series: [{ label: 'Score', tone: 'good', read: (point) => point.health_score, isJudged: true }],
  },
  {
    title: 'Findings',
    series: SEVERITIES.map((severity) => ({
      label: `${SEVERITY_NAMES[severity]}s`,
      tone: severity,
      read: ({ findings }) => findings?.[severity] ?? null,
      isJudged: true,
    })),
  },
  {
    title: 'Pages',
    series: [
      { label: 'Crawled', tone: 'info', read: ({ totals }) => totals?.fetched_urls ?? null },
      { label: 'Indexable', tone: 'good', read: ({ totals }) => totals?.indexable_pages ?? null },
    ],
  },
  {
    title: 'Response time',
    series: [
      { label: 'Median', tone: 'info', read: ({ totals }) => totals?.median_load_time ?? null, format: formatMs },
    ],
  },
];

export function ruleMeasure(rule: string, title: string): Measure {
  return {
    title,
    series: [{ label: 'URLs', tone: 'warning', read: ({ rules }) => rules?.[rule] ?? null, isJudged: true }],
  };
}

export function figureOf({ read, format = formatCount }: Series, point: Point): string {
  const value = read(point);
  return value === null ? NOTHING : format(value);
}

/** The figures of points that differ in this cannot be compared. */
export function methodOf({ isJudged }: Series, { score_version }: Point): number | null {
  return isJudged ? score_version : null;
}

export function isCutShort({ status, end_reason, partial }: Point): boolean {
  return partial !== null || (status === 'done' && end_reason !== null && end_reason !== 'ok');
}

/** What a chart's marks say of a crawl, in words. */
export function remarksOn(point: Point): string[] {
  const { status, end_reason, alerts, verdict, partial } = point;
  return [
    ...(status === 'failed' ? ['The site could not be crawled.'] : []),
    ...(verdict === null ? [] : [verdict]),
    ...(isCutShort(point) && end_reason
      ? [end_reason === 'ok' && partial ? partial : `It stopped because ${END_REASONS[end_reason]}.`]
      : []),
    ...(alerts.length > 0 ? [`It raised ${counted(alerts.length, 'alert')}.`] : []),
  ];
}

/** The least round number that is `most` or more, and whose half is whole. */
export function scaleFor(most: number): number {
  const unit = 10 ** Math.floor(Math.log10(Math.max(1, most)));
  return [1, 1.2, 1.6, 2, 3, 4, 6, 8, 10].map((step) => step * unit).find((top) => top >= most && top % 2 === 0) ?? 2;
}
