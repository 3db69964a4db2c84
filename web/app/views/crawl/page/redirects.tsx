import type { ReactNode } from 'react';
import { useQuestion } from '../../../api/data.ts';
import { Badge } from '../../../ui/badges.tsx';
import { Card } from '../../../ui/card.tsx';
import { Loaded } from '../../../ui/states.tsx';
import { type Audit, useAudit } from '../audit.ts';
import { Answer } from '../rows/answer.tsx';
import { PageLink } from '../rows/cell.tsx';
import { findSubject, type Subject } from './subject.ts';

const MAX_HOPS = 20;
const HOP_FIELDS = ['status_code', 'fetch_status', 'redirect_location'];

interface Chain {
  readonly hops: readonly Subject[];
  /** Where it goes on to, if it does: round a loop, or beyond what is shown. */
  readonly onward?: string;
}

async function follow({ source }: Audit, first: Subject, signal: AbortSignal): Promise<Chain> {
  const hops = [first];
  for (;;) {
    const next = hops.at(-1)?.row.redirect_location;
    if (typeof next !== 'string') return { hops };
    if (hops.length > MAX_HOPS || hops.some(({ url }) => url === next)) return { hops, onward: next };
    hops.push(await findSubject(source, next, HOP_FIELDS, signal));
  }
}

export function RedirectChain(subject: Subject): ReactNode {
  const audit = useAudit();
  const chain = useQuestion(['redirects', audit.crawl.id, subject.url], (signal) => follow(audit, subject, signal));
  return (
    <Card title="Redirect chain">
      <Loaded query={chain}>
        {({ hops, onward }) => (
          <ol className="chain">
            {hops.map(({ url, row }) => (
              <li key={url}>
                <Answer row={row} />
                <PageLink url={url} />
              </li>
            ))}
            {onward !== undefined && (
              <li>
                <Badge tone="error">{hops.some(({ url }) => url === onward) ? 'Loop' : 'And on'}</Badge>
                <PageLink url={onward} />
              </li>
            )}
          </ol>
        )}
      </Loaded>
    </Card>
  );
}
