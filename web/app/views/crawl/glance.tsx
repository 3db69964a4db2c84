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
  const findings = useSummary(crawl.id).data?.summary.findings;
  if (findings === undefined) return null;
  return (
    <span className="findings">
      {(['error', 'warning'] as const).map((severity) => (
        <span key={severity} className="dotted" data-tone={findings[severity] > 0 ? severity : 'good'}>
          {counted(findings[severity], severity)}
        </span>
      ))}
    </span>
  );
}
