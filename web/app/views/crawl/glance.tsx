/** A crawl in a few words, for lists. */
import type { ReactNode } from 'react';
import { counted } from '../../../../shared/text/strings.ts';
import { useSummary } from '../../api/crawls.ts';
import type { Crawl } from '../../api/types.ts';
import type { Tone } from '../../text/tones.ts';
import { Badge } from '../../ui/badges.tsx';
import { Gauge } from '../../ui/charts.tsx';

const STATES: Record<Crawl['status'], readonly [string, Tone]> = {
  running: ['Running', 'info'],
  pausing: ['Pausing', 'warning'],
  paused: ['Paused', 'warning'],
  terminating: ['Finishing', 'info'],
  cancelling: ['Cancelling', 'muted'],
  interrupted: ['Interrupted', 'error'],
  done: ['Done', 'good'],
  cancelled: ['Cancelled', 'muted'],
  failed: ['Failed', 'error'],
  archiving: ['Archiving', 'muted'],
  archived: ['Archived', 'muted'],
  unarchiving: ['Restoring', 'info'],
};

export function CrawlBadge({ crawl: { state, status } }: { crawl: Crawl }): ReactNode {
  const [name, tone] = STATES[state === 'done' ? status : state];
  return <Badge tone={tone}>{name}</Badge>;
}

export function CrawlScore({ crawl }: { crawl: Crawl }): ReactNode {
  return <Gauge size="small" score={useSummary(crawl.id).data?.summary.health_score ?? null} />;
}

export function CrawlFindings({ crawl }: { crawl: Crawl }): ReactNode {
  const summary = useSummary(crawl.id).data?.summary;
  if (summary === undefined) return null;
  if (summary.health_score === null)
    return (
      <span className="dotted" data-tone="error" title={summary.verdict ?? undefined}>
        Not judged
      </span>
    );
  const findings = summary.fixes ?? summary.findings;
  return (
    <span className="findings">
      {(['error', 'warning'] as const).map((severity) => (
        <span key={severity} className="dotted" data-tone={findings[severity] > 0 ? severity : 'good'}>
          {counted(findings[severity], severity)}
        </span>
      ))}
      {summary.partial !== null && (
        <span className="quiet" title={summary.partial}>
          Part of the site
        </span>
      )}
    </span>
  );
}
