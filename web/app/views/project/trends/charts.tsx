import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import type { Point } from '../../../api/monitoring.ts';
import { formatChange, formatTime } from '../../../text/format.ts';
import { Card } from '../../../ui/card.tsx';
import { figureOf, MEASURES, type Measure, methodOf, remarksOn, type Series } from './measures.ts';
import { type Cursor, Plot } from './plot.tsx';

const MARKS = { alert: 'Alerts, in the colour of the worst', short: 'Cut short', failed: 'Failed' };

/** A crawl's figure, and how far that is from the last crawl before it that has one. */
function Reading({ series, points, at }: { series: Series; points: readonly Point[]; at: number }): ReactNode {
  const point = points[at] as Point;
  const now = series.read(point);
  const before =
    points
      .slice(0, at)
      .filter((earlier) => methodOf(series, earlier) === methodOf(series, point))
      .map(series.read)
      .findLast((value) => value !== null) ?? now;
  return (
    <div>
      <dt className="dotted" data-tone={series.tone}>
        {series.label}
      </dt>
      <dd>
        {figureOf(series, point)}{' '}
        {now !== null && before !== null && now !== before && <small>{formatChange(now - before)}</small>}
      </dd>
    </div>
  );
}

export interface TrendProps {
  readonly points: readonly Point[];
  /** The chart of one rule, and the control that chooses it. */
  readonly rule?: { readonly measure: Measure; readonly chooser: ReactNode };
}

export function Charts({ points, rule }: TrendProps): ReactNode {
  const [chosenId, setChosenId] = useState<string>();
  const [hovered, hover] = useState<number | null>(null);
  const found = points.findIndex(({ crawl_id }) => crawl_id === chosenId);
  const chosen = found < 0 ? points.length - 1 : found;
  const choose = (at: number): void => {
    setChosenId(points[at]?.crawl_id);
    hover(null);
  };
  const cursor: Cursor = { chosen, shown: Math.min(hovered ?? chosen, points.length - 1), choose, hover };
  const point = points[cursor.shown] as Point;
  const chart = (measure: Measure, title = measure.title, action?: ReactNode): ReactNode => (
    <Card key={title} title={title} action={action}>
      <dl className="readings">
        {measure.series.map((series) => (
          <Reading key={series.label} series={series} points={points} at={cursor.shown} />
        ))}
      </dl>
      <Plot measure={measure} points={points} cursor={cursor} />
    </Card>
  );
  return (
    <div className="trends">
      <div className="card pointed">
        <p className="clipped">
          <Link href={`/crawls/${point.crawl_id}`}>The crawl of {formatTime(point.created_at)}</Link>
          <span className="quiet">{remarksOn(point).join(' ')}</span>
        </p>
        <ul className="legend">
          {Object.entries(MARKS).map(([mark, label]) => (
            <li key={mark}>
              <span data-mark={mark} data-tone="error" /> {label}
            </li>
          ))}
        </ul>
      </div>
      {MEASURES.map((measure) => chart(measure))}
      {rule && chart(rule.measure, 'One rule', rule.chooser)}
    </div>
  );
}
