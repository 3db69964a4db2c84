import { ChevronRight } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Alert } from '../../../../../shared/monitor/alerts.ts';
import { counted, formatCount } from '../../../../../shared/text/strings.ts';
import { ApiError } from '../../../api/client.ts';
import { useProject } from '../../../api/crawls.ts';
import { useReview } from '../../../api/monitoring.ts';
import type { Crawl } from '../../../api/types.ts';
import { useParameters } from '../../../shell/address.ts';
import { formatTime } from '../../../text/format.ts';
import { Card } from '../../../ui/card.tsx';
import { Notice } from '../../../ui/states.tsx';
import { Pager, usePaged } from '../../../ui/table.tsx';
import { CompareButton } from '../../comparison/button.tsx';
import { pageHrefIn, useAudit } from '../audit.ts';
import { AlertBadge } from './badge.tsx';
import { ALERT_VIEWS } from './views.ts';

const URLS_SHOWN = 10;

function Urls({ alert: { type, urls }, baseline }: { alert: Alert; baseline?: Crawl }): ReactNode {
  const { crawl, shorten } = useAudit();
  const [shown, pager] = usePaged(urls, URLS_SHOWN);
  // Only the earlier crawl knows what a page that has gone was like.
  const witness = type === 'disappeared_pages' && baseline ? baseline : crawl;
  const isPage = (url: string): boolean => !url.endsWith('/robots.txt');
  return (
    <>
      <ul>
        {shown.map((url) => (
          <li key={url} className="clipped" dir="ltr" title={url}>
            {isPage(url) ? <Link href={pageHrefIn(witness.id, url)}>{shorten(url)}</Link> : shorten(url)}
          </li>
        ))}
      </ul>
      <Pager {...pager} />
    </>
  );
}

function AlertRow({ alert, baseline, isOpen }: { alert: Alert; baseline?: Crawl; isOpen: boolean }): ReactNode {
  const { crawl } = useAudit();
  const { type, severity, message, count, urls } = alert;
  return (
    <details open={isOpen}>
      <summary>
        <AlertBadge severity={severity} />
        <bdi>{message}</bdi>
        <ChevronRight />
      </summary>
      <div>
        {urls.length === 0 && <p className="quiet">It has no URLs to list.</p>}
        {urls.length > URLS_SHOWN && count > urls.length && (
          <p className="quiet">The first {formatCount(urls.length)} URLs are listed.</p>
        )}
        <Urls alert={alert} baseline={baseline} />
        {baseline && (
          <CompareButton previousId={baseline.id} current={crawl} view={ALERT_VIEWS[type]}>
            See it in the comparison
          </CompareButton>
        )}
      </div>
    </details>
  );
}

/** What has happened since the baseline. `alert` in the address opens one, by its place from 1. */
export function Alerts(): ReactNode {
  const { crawl, summary } = useAudit();
  const { data: review, error } = useReview(crawl.id);
  const project = useProject(crawl.project_id);
  const opened = Number(useParameters().get('alert'));
  if (error instanceof ApiError && error.status === 409)
    return <Notice tone="muted">This crawl was not checked for alerts.</Notice>;
  if (error) return <Notice tone="warning">The alerts could not be shown. {error.message}</Notice>;
  if (review === undefined || project.isPending) return null;
  const { alerts, baseline_crawl_id: baselineId } = review;
  const baseline = project.data?.crawls.find(({ id }) => id === baselineId);
  const since = baseline ? (
    <Link href={`/crawls/${baseline.id}`}>the crawl of {formatTime(baseline.created_at)}</Link>
  ) : (
    'a crawl that has been deleted'
  );
  const first = 'There is no earlier one like it, and the next will be compared with it.';
  const isJudged = summary.health_score !== null;
  const action = baseline && (
    <CompareButton previousId={baseline.id} current={crawl}>
      See what changed
    </CompareButton>
  );
  if (alerts.length === 0)
    return baselineId === null ? (
      <Notice tone="muted">
        <strong>This crawl is the baseline.</strong> {first}
      </Notice>
    ) : (
      <Notice tone="good" action={action}>
        <p>
          <strong>No alerts</strong> since {since}.
        </p>
      </Notice>
    );
  return (
    <Card
      title={counted(alerts.length, 'alert')}
      hint={baselineId === null ? isJudged && `This crawl is the baseline. ${first}` : <>Since {since}</>}
      action={action}
    >
      <div className="alerts">
        {[...alerts.entries()].map(([at, alert]) => (
          <AlertRow key={at} alert={alert} baseline={baseline} isOpen={opened === at + 1} />
        ))}
      </div>
    </Card>
  );
}
