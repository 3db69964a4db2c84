import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { formatCount } from '../../../shared/text/strings.ts';
import { NOTHING } from '../text/format.ts';
import { type Tone, toneOfScore } from '../text/tones.ts';

export interface Slice {
  readonly label: string;
  readonly count: number;
  readonly tone: Tone;
  readonly href?: string;
}

export interface Bar extends Slice {
  /** If it is divided. */
  readonly parts?: readonly Slice[];
}

/** Slices end to end, on a track whose length is `whole`. It only illustrates numbers that stand beside it. */
export function Meter({ slices, whole }: { slices: readonly Slice[]; whole: number }): ReactNode {
  return (
    <span className="meter">
      {slices.map(
        ({ label, count, tone }) =>
          count > 0 && <span key={label} data-tone={tone} style={{ width: `${(100 * count) / whole}%` }} />,
      )}
    </span>
  );
}

/** A list whose rows carry bars, so that it reads as well in a screen reader as on the screen. */
export function BarChart({ bars }: { bars: readonly Bar[] }): ReactNode {
  const most = Math.max(1, ...bars.map(({ count }) => count));
  return (
    <ul className="bars">
      {bars.map((bar) => (
        <li key={bar.label}>
          {bar.href && bar.count > 0 ? (
            <Link href={bar.href} className="covering">
              {bar.label}
            </Link>
          ) : (
            <span>{bar.label}</span>
          )}
          <Meter slices={bar.parts ?? [bar]} whole={most} />
          <span className="number">{formatCount(bar.count)}</span>
        </li>
      ))}
    </ul>
  );
}

export function Legend({ entries }: { entries: readonly (readonly [Tone, string])[] }): ReactNode {
  return (
    <ul className="legend">
      {entries.map(([tone, label]) => (
        <li key={label} className="dotted" data-tone={tone}>
          {label}
        </li>
      ))}
    </ul>
  );
}

export function Gauge({ score, size }: { score: number | null; size: 'small' | 'large' }): ReactNode {
  return (
    <svg
      className={`gauge ${size}`}
      data-tone={toneOfScore(score)}
      viewBox="0 0 120 120"
      role="img"
      aria-label={`Health score: ${score ?? 'none'} out of 100`}
    >
      <circle cx="60" cy="60" r="53" />
      {Boolean(score) && (
        <circle className="arc" cx="60" cy="60" r="53" pathLength="100" strokeDasharray={`${score} 100`} />
      )}
      <text className="score" x="60" y={size === 'large' ? 55 : 61}>
        {score ?? NOTHING}
      </text>
      {size === 'large' && (
        <text className="scale" x="60" y="82">
          Health score
        </text>
      )}
    </svg>
  );
}
