import { Blocks } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Signal, Technology, TechnologyReport } from '../../../../../shared/insight/technologies/report.ts';
import { describeCoverage } from '../../../../../shared/text/strings.ts';
import { useResults } from '../../../api/cache.ts';
import { capitalised, formatShare } from '../../../text/format.ts';
import { Badge } from '../../../ui/badges.tsx';
import { Card } from '../../../ui/card.tsx';
import { Empty, Loaded } from '../../../ui/states.tsx';
import { useAudit } from '../audit.ts';

const SURE = 0.9;
/** These come from pages alone. */
const ON_PAGES: readonly Signal['kind'][] = ['meta', 'markup', 'frame'];

function Evidence({ kind, evidence, url }: Signal): ReactNode {
  const { shorten, pageHref } = useAudit();
  return (
    <li>
      <span className="quiet">{kind === 'implied' ? 'Implied by' : capitalised(kind)}</span>{' '}
      <code>{shorten(evidence)}</code>
      {kind !== 'implied' && (
        <span className="quiet">
          {' '}
          in {ON_PAGES.includes(kind) ? <Link href={pageHref(url, 'source')}>{shorten(url)}</Link> : shorten(url)}
        </span>
      )}
    </li>
  );
}

function Entry({ name, version, confidence, signals }: Technology): ReactNode {
  return (
    <details>
      <summary>
        <strong>{name}</strong>
        <span className="quiet">{version}</span>
        <Badge tone={confidence >= SURE ? 'good' : 'muted'}>{formatShare(confidence, 1)}</Badge>
      </summary>
      <ul>
        {signals.map((signal) => (
          <Evidence key={signal.kind + signal.evidence} {...signal} />
        ))}
      </ul>
    </details>
  );
}

export function Technologies({ path }: { path: string }): ReactNode {
  return (
    <Loaded query={useResults<TechnologyReport>(path)}>
      {({ technologies, pages, files }) => (
        <Card
          title="Made with"
          hint={`From ${describeCoverage(pages, 'page')} and ${describeCoverage(files, 'file')}. Each says how sure that is, and opens to show why.`}
        >
          {technologies.length === 0 ? (
            <Empty icon={Blocks} title="Nothing was recognised">
              The site may be written by hand, or keep its makers’ names out of its headers and markup.
            </Empty>
          ) : (
            <div className="technologies">
              {[...Map.groupBy(technologies, ({ categories }) => categories[0])].map(([category, members]) => (
                <div key={category}>
                  <h3>{category}</h3>
                  {members.map((technology) => (
                    <Entry key={technology.name} {...technology} />
                  ))}
                </div>
              ))}
            </div>
          )}
        </Card>
      )}
    </Loaded>
  );
}
