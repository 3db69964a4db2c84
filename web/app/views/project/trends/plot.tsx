import type { PointerEvent, ReactNode } from 'react';
import { formatCount } from '../../../../../shared/text/strings.ts';
import type { Point } from '../../../api/monitoring.ts';
import { formatDate, formatTime } from '../../../text/format.ts';
import { ALERT_TONES } from '../../crawl/alerts/badge.tsx';
import { figureOf, isCutShort, type Measure, methodOf, remarksOn, type Series, scaleFor } from './measures.ts';

/** With more crawls than this, a dot for each would hide the line. */
const MOST_DOTS = 40;
const COMPACT = new Intl.NumberFormat('en', { notation: 'compact' });

/** Which crawl all the charts point at, by its place. */
export interface Cursor {
  readonly chosen: number;
  /** The one under the pointer, or else the chosen one. */
  readonly shown: number;
  readonly choose: (at: number) => void;
  readonly hover: (at: number | null) => void;
}

interface PlotProps {
  readonly measure: Measure;
  readonly points: readonly Point[];
  readonly cursor: Cursor;
}

/** Each crawl has a column of the same width. This is its middle, in per cent. */
const xOf = (at: number, points: readonly Point[]): number => (100 * (at + 0.5)) / points.length;

function Line({
  series,
  points,
  top,
  shown,
}: {
  series: Series;
  points: readonly Point[];
  top: number;
  shown: number;
}): ReactNode {
  const spots = points.flatMap((point, at) => {
    const value = series.read(point);
    return value === null
      ? []
      : { at, method: methodOf(series, point), x: xOf(at, points), y: 100 - (100 * value) / top };
  });
  const dots = spots.filter(({ at }) => spots.length <= MOST_DOTS || at === shown);
  return (
    <g data-tone={series.tone}>
      <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
        {[...Map.groupBy(spots, ({ method }) => method)].map(([method, run]) => (
          <polyline key={method} points={run.map(({ x, y }) => `${x},${y}`).join(' ')} />
        ))}
      </svg>
      {dots.map(({ at, x, y }) => (
        <circle key={at} cx={`${x}%`} cy={`${y}%`} r={at === shown ? 5 : 3.5} />
      ))}
    </g>
  );
}

function Column({ point }: { point: Point }): ReactNode {
  const [worst] = point.alerts;
  return (
    <div>
      {point.status === 'failed' && <span data-mark="failed" />}
      {isCutShort(point) && <span data-mark="short" />}
      {worst && <span data-mark="alert" data-tone={ALERT_TONES[worst.severity]} />}
    </div>
  );
}

/** Lines over crawls. To a keyboard and a screen reader it is a slider, which says the figures of each crawl. */
export function Plot({ measure, points, cursor }: PlotProps): ReactNode {
  const { title, series } = measure;
  const top =
    measure.top ?? scaleFor(Math.max(...series.flatMap(({ read }) => points.map((point) => read(point) ?? 0))));
  const chosen = points[cursor.chosen] as Point;
  const figures = chosen.status === 'done' ? series.map((one) => `${one.label}: ${figureOf(one, chosen)}.`) : [];
  const placeOf = ({ clientX, currentTarget }: PointerEvent): number => {
    const { left, width } = currentTarget.getBoundingClientRect();
    return Math.max(0, Math.min(points.length - 1, Math.floor((points.length * (clientX - left)) / width)));
  };
  const ends = points.filter((_, at) => at === 0 || at === points.length - 1);
  const isBrief = new Set(ends.map(({ created_at }) => formatDate(created_at))).size === 1;
  return (
    <div className="plot">
      <div className="scale" aria-hidden="true">
        {[top, top / 2, 0].map((tick) => (
          <span key={tick}>{top < 10_000 ? formatCount(tick) : COMPACT.format(tick)}</span>
        ))}
      </div>
      <div
        className="area"
        onPointerMove={(event) => cursor.hover(placeOf(event))}
        onPointerLeave={() => cursor.hover(null)}
        onPointerUp={(event) => {
          cursor.choose(placeOf(event));
          event.currentTarget.querySelector('input')?.focus({ preventScroll: true, focusVisible: false });
        }}
      >
        <div className="columns">
          {points.map((point) => (
            <Column key={point.crawl_id} point={point} />
          ))}
        </div>
        <svg aria-hidden="true">
          <line x1={`${xOf(cursor.shown, points)}%`} x2={`${xOf(cursor.shown, points)}%`} y2="100%" />
          {series.toReversed().map((one) => (
            <Line key={one.label} series={one} points={points} top={top} shown={cursor.shown} />
          ))}
        </svg>
        <input
          type="range"
          max={points.length - 1}
          value={cursor.chosen}
          aria-label={`${title}, by crawl`}
          aria-valuetext={[`${formatTime(chosen.created_at)}.`, ...figures, ...remarksOn(chosen)].join(' ')}
          onChange={({ target }) => cursor.choose(target.valueAsNumber)}
        />
      </div>
      <div className="span" aria-hidden="true">
        {ends.map(({ crawl_id, created_at }) => (
          <span key={crawl_id}>{(isBrief ? formatTime : formatDate)(created_at)}</span>
        ))}
      </div>
    </div>
  );
}
