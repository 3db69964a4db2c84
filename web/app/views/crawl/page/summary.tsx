import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { SEVERITIES, type Severity } from '../../../../../shared/audit/rule.ts';
import { counted } from '../../../../../shared/text/strings.ts';
import { API } from '../../../api/client.ts';
import { useSearch } from '../../../api/data.ts';
import { type Condition, filterOf } from '../../../api/filter.ts';
import type { Row } from '../../../api/types.ts';
import { SeverityBadge } from '../../../ui/badges.tsx';
import { Card } from '../../../ui/card.tsx';
import { Loaded } from '../../../ui/states.tsx';
import { useAudit } from '../audit.ts';
import { KeyFields } from './fields.tsx';
import { SearchPreview } from './preview.tsx';
import { RedirectChain } from './redirects.tsx';
import type { Subject } from './subject.ts';

const MAX_FINDINGS = 50;

function Findings({ url }: { url: string }): ReactNode {
  const { source, summary, shorten, problemHref, explorerHref } = useAudit();
  const conditions: Condition[] = [['url', 'equals', url]];
  const hits = useSearch(source('issues'), { oql: filterOf(conditions), limit: MAX_FINDINGS });
  const total = hits.data?.meta.total_hits ?? 0;
  const rankOf = ({ severity }: Row): number => SEVERITIES.indexOf(severity as Severity);
  const all = total > MAX_FINDINGS && (
    <Link href={explorerHref('issues', conditions)}>All {counted(total, 'finding')}</Link>
  );
  return (
    <Card title="Findings" action={all} hint={hits.data && total === 0 && 'No check found anything on this URL.'}>
      <Loaded query={hits}>
        {({ urls }) => (
          <ul>
            {[...urls.toSorted((one, other) => rankOf(one) - rankOf(other)).entries()].map(([place, finding]) => (
              <li key={place} className="finding">
                <SeverityBadge severity={finding.severity as Severity} />
                <div>
                  <Link href={problemHref(String(finding.rule))}>
                    {summary.problems.find(({ rule }) => rule === finding.rule)?.title}
                  </Link>
                  <p className="quiet">{shorten(String(finding.details ?? ''))}</p>
                </div>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </Card>
  );
}

export function PageSummary(subject: Subject): ReactNode {
  const { crawl } = useAudit();
  const { url, row } = subject;
  const screenshot = typeof row.screenshot === 'string' && (
    <a href={`${API}/crawls/${crawl.id}/screenshot?${new URLSearchParams({ name: row.screenshot })}`} download>
      Download its screenshot
    </a>
  );
  return (
    <div className="split page-summary">
      <div className="stack">
        {typeof row.redirect_location === 'string' && <RedirectChain {...subject} />}
        {row.parsed_html === true && <SearchPreview {...subject} />}
        <Findings url={url} />
      </div>
      <Card title="At a glance" action={screenshot}>
        <KeyFields {...subject} />
      </Card>
    </div>
  );
}
