import { cluster, type HierarchyPointNode, hierarchy } from 'd3-hierarchy';
import { type ReactNode, useMemo, useState } from 'react';
import { Link } from 'wouter';
import { clip } from '../../../../../shared/text/strings.ts';
import { toneOfStatus } from '../../../text/tones.ts';
import { useAudit } from '../audit.ts';
import { Answer } from '../rows/answer.tsx';
import type { Branch } from './branches.ts';

const HALF = 400;
/** With more pages than this, their names would lie on each other. */
const MAX_LABELLED = 70;
const LABEL_LENGTH = 20;

/** Its `x` is an angle, and its `y` a radius. */
type Placed = HierarchyPointNode<Branch>;

function pointAt(angle: number, radius: number): [x: number, y: number] {
  return [Math.round(radius * Math.sin(angle) * 10) / 10, Math.round(-radius * Math.cos(angle) * 10) / 10];
}

function threadTo({ x, y, parent }: Placed): string {
  if (!parent) return '';
  const [angle, between] = [parent.depth === 0 ? x : parent.x, (parent.y + y) / 2];
  return `M${pointAt(angle, parent.y)}C${pointAt(angle, between)} ${pointAt(x, between)} ${pointAt(x, y)}`;
}

/** Each leaf has an angle of its own. Rings draw closer outwards, since few pages lie that deep. */
function layOut(root: Branch): Placed[] {
  const placed = cluster<Branch>().size([2 * Math.PI, 1])(hierarchy(root));
  const nodes = placed.descendants();
  const radius = HALF - (nodes.length > MAX_LABELLED ? 16 : 60);
  for (const node of nodes) node.y = radius * (node.depth / Math.max(1, placed.height)) ** 0.75;
  return nodes;
}

function Label({ node: { x, y, data } }: { node: Placed }): ReactNode {
  const name = /[^/]*\/?$/.exec(useAudit().shorten(data.url))?.[0] ?? '';
  const isLeft = x > Math.PI;
  const turn = `rotate(${(x * 180) / Math.PI - 90}) translate(${y + 11}) rotate(${isLeft ? 180 : 0})`;
  return (
    <text transform={turn} textAnchor={isLeft ? 'end' : 'start'}>
      {name.length > LABEL_LENGTH ? `${clip(name, LABEL_LENGTH - 1)}…` : name}
    </text>
  );
}

/** Each ring is a step further from the start. It is for the eye and the pointer: the outline says the same. */
export function RadialTree({ root }: { root: Branch }): ReactNode {
  const { pageHref, shorten } = useAudit();
  const [pointed, setPointed] = useState<Placed | null>(null);
  const nodes = useMemo(() => layOut(root), [root]);
  const isRoomy = nodes.length <= MAX_LABELLED;
  return (
    <div className="radial" aria-hidden>
      <svg viewBox={`${-HALF} ${-HALF} ${2 * HALF} ${2 * HALF}`} role="presentation">
        {[...new Set(nodes.map(({ y }) => y))].map((radius) => (
          <circle key={radius} className="ring" r={radius} />
        ))}
        <path d={nodes.flatMap((node) => (node.data.isAdrift ? [] : threadTo(node))).join('')} />
        <path className="adrift" d={nodes.flatMap((node) => (node.data.isAdrift ? threadTo(node) : [])).join('')} />
        <path className="way" d={pointed?.ancestors().map(threadTo).join('')} />
        {nodes.map((node) => {
          const [x, y] = pointAt(node.x, node.y);
          return (
            <Link
              key={node.data.url}
              href={pageHref(node.data.url)}
              tabIndex={-1}
              data-tone={toneOfStatus(node.data.status_code)}
              onPointerEnter={() => setPointed(node)}
              onPointerLeave={() => setPointed(null)}
            >
              <circle cx={x} cy={y} r={node.depth === 0 ? 10 : (isRoomy ? 5.5 : 3) + (node.children ? 1.5 : 0)} />
              {isRoomy && node.depth > 0 && <Label node={node} />}
            </Link>
          );
        })}
      </svg>
      <p className="clipped">
        {pointed ? (
          <>
            <Answer row={{ ...pointed.data }} /> {shorten(pointed.data.url)}{' '}
            <bdi className="quiet">{pointed.data.title}</bdi>
          </>
        ) : (
          <span className="quiet">Point at a page to see the way to it.</span>
        )}
      </p>
    </div>
  );
}
