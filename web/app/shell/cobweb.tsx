import type { ReactNode } from 'react';

/** In degrees, and a little uneven, as a spider's are. */
const SPOKES = [0, 21, 44, 63, 86, 107, 126, 149, 168, 191, 213, 232, 255, 277, 296, 319, 340];
const RINGS = [26, 54, 86, 122, 163, 209, 260, 317, 380, 450];
const SAG = 0.945;
/** By ring and spoke. */
const DEW = [
  [2, 7],
  [4, 6],
  [5, 8],
  [2, 10],
  [3, 4],
  [6, 5],
  [8, 8],
  [4, 10],
  [6, 3],
] as const;

function pointAt(radius: number, degrees: number): [x: number, y: number] {
  const angle = (degrees * Math.PI) / 180;
  return [Math.round(radius * Math.cos(angle)), Math.round(radius * Math.sin(angle))];
}

function ring(radius: number): string {
  const arcs = SPOKES.map((from, at) => {
    const to = SPOKES[at + 1] ?? 360;
    return `Q${pointAt(radius * SAG, (from + to) / 2)} ${pointAt(radius, to)}`;
  });
  return `M${pointAt(radius, 0)}${arcs.join('')}`;
}

const THREADS = [...SPOKES.map((degrees) => `M0,0L${pointAt(500, degrees)}`), ...RINGS.map(ring)].join('');

/** The ornament behind a heading. */
export function Cobweb(): ReactNode {
  return (
    <div className="cobweb" aria-hidden>
      <svg viewBox="-500 -500 1000 1000" role="presentation">
        <path d={THREADS} />
        {DEW.map(([ringAt, spokeAt]) => {
          const [x, y] = pointAt(RINGS[ringAt] ?? 0, SPOKES[spokeAt] ?? 0);
          return <circle key={`${x} ${y}`} cx={x} cy={y} r={2 + (ringAt % 2)} />;
        })}
      </svg>
    </div>
  );
}
