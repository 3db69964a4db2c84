import { ChevronRight, Waypoints } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import type { GraphNode } from '../../../../../shared/inspect/graph.ts';
import { counted, formatCount } from '../../../../../shared/text/strings.ts';
import { useResults } from '../../../api/cache.ts';
import { toneOfStatus } from '../../../text/tones.ts';
import { Card } from '../../../ui/card.tsx';
import { Legend } from '../../../ui/charts.tsx';
import { Empty, Loaded } from '../../../ui/states.tsx';
import { useAudit } from '../audit.ts';
import { Answer } from '../rows/answer.tsx';
import { PageLink } from '../rows/cell.tsx';
import { type Branch, sizeOf, treeOf } from './branches.ts';
import { RadialTree } from './radial.tsx';

const LEGEND = [
  ['good', 'OK'],
  ['info', 'Redirect'],
  ['error', 'Broken'],
] as const;

interface Graph {
  readonly nodes: readonly GraphNode[];
  readonly total_pages: number;
}

function Outline({ branch, isOpenAtFirst = false }: { branch: Branch; isOpenAtFirst?: boolean }): ReactNode {
  const [isOpen, setOpen] = useState(isOpenAtFirst);
  const { url, status_code, children, isAdrift } = branch;
  const { shorten } = useAudit();
  return (
    <li>
      <div>
        {children.length > 0 && (
          <button
            type="button"
            className="bare"
            aria-expanded={isOpen}
            aria-label={`Pages under ${shorten(url)}`}
            onClick={() => setOpen(!isOpen)}
          >
            <ChevronRight />
          </button>
        )}
        <PageLink url={url} />
        {toneOfStatus(status_code) !== 'good' && <Answer row={{ status_code }} />}
        {isAdrift && <small>unlinked</small>}
        {children.length > 0 && <small className="number">{formatCount(sizeOf(branch) - 1)}</small>}
      </div>
      {isOpen && children.length > 0 && (
        <ul>
          {children.map((child) => (
            <Outline key={child.url} branch={child} />
          ))}
        </ul>
      )}
    </li>
  );
}

function Drawn({ nodes, total_pages }: Graph): ReactNode {
  const root = useMemo(() => treeOf(nodes), [nodes]);
  if (root === undefined) return <Empty icon={Waypoints} title="No page was fetched" />;
  const extent =
    nodes.length < total_pages
      ? `The ${formatCount(nodes.length)} nearest of ${counted(total_pages, 'page')}`
      : counted(total_pages, 'page');
  return (
    <div className="split">
      <Card
        title="Crawl tree"
        hint={`${extent}, each by its shortest way from the start`}
        action={<Legend entries={LEGEND} />}
      >
        <RadialTree root={root} />
      </Card>
      <Card title="Outline" hint="The same tree, as a list">
        <ul className="outline">
          <Outline branch={root} isOpenAtFirst />
        </ul>
      </Card>
    </div>
  );
}

/** The site by its links. */
export function CrawlTree(): ReactNode {
  const graph = useResults<{ graph: Graph }>(`/crawls/${useAudit().crawl.id}/graph`);
  return <Loaded query={graph}>{({ graph }) => <Drawn {...graph} />}</Loaded>;
}
