import { hierarchy, treemap, treemapSquarify } from 'd3-hierarchy';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { counted } from '../../../../../shared/text/strings.ts';
import type { Slice } from '../../../ui/charts.tsx';

/** The shape that tiles are laid out for. They are placed in percent, so they stretch to any other. */
const [WIDTH, HEIGHT] = [220, 100];

export interface Tile extends Slice {
  /** Shown if there is room. */
  readonly note?: string;
}

type Node = Partial<Tile> & { readonly children?: readonly Tile[] };

/** A tile's area is its count. It is for the eye and the pointer: a table must say the same. */
export function Treemap({ tiles }: { tiles: readonly Tile[] }): ReactNode {
  const root = hierarchy<Node>({ children: tiles }).sum(({ count = 0 }) => count);
  const laidOut = treemap<Node>().tile(treemapSquarify.ratio(1.4)).size([WIDTH, HEIGHT])(root).children ?? [];
  return (
    <div className="treemap" aria-hidden>
      {laidOut.map(({ data: { label, count = 0, tone, href, note }, x0, x1, y0, y1 }) => {
        const [left, width] = [x0, x1 - x0].map((x) => `${(100 * x) / WIDTH}%`);
        const [top, height] = [y0, y1 - y0].map((y) => `${(100 * y) / HEIGHT}%`);
        const words = (
          <span>
            <strong className="clipped">{label}</strong>
            <small className="clipped">{counted(count, 'URL')}</small>
            <small className="spare">{note}</small>
          </span>
        );
        return (
          <div
            key={label}
            data-tone={tone}
            title={`${label}: ${counted(count, 'URL')}`}
            style={{ left, top, width, height }}
          >
            {href ? (
              <Link href={href} tabIndex={-1}>
                {words}
              </Link>
            ) : (
              <div>{words}</div>
            )}
          </div>
        );
      })}
    </div>
  );
}
