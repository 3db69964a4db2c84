import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { SEVERITIES } from '../../../../../shared/audit/rule.ts';
import { counted, formatCount } from '../../../../../shared/text/strings.ts';
import { headlineOf, openPages } from '../../../../../shared/verdict/wording.ts';
import { formatDuration, formatMs, formatShare } from '../../../text/format.ts';
import { SEVERITY_NAMES } from '../../../text/tones.ts';
import { Card, type Figure, Figures } from '../../../ui/card.tsx';
import { BarChart, Gauge } from '../../../ui/charts.tsx';
import { Notice } from '../../../ui/states.tsx';
import { Alerts } from '../alerts/index.tsx';
import { ArchiveNotice } from '../archive.tsx';
import { type Audit, useAudit } from '../audit.ts';
import { Ranking } from '../problems/ranking.tsx';
import { areaBars, depthBars, statusBars, timeBars } from './bars.ts';

const WORST_SHOWN = 7;

function figuresOf({ summary, explorerHref }: Audit): Figure[] {
  const { fetched_urls, median_load_time } = summary;
  const counts = summary.fixes ?? summary.findings;
  return [
    {
      label: 'URLs crawled',
      value: formatCount(fetched_urls),
      href: explorerHref('pages', [['fetched', 'equals', 'true']]),
    },
    {
      label: 'Indexable',
      value: formatShare(openPages(summary), fetched_urls),
      href: explorerHref('pages', [['indexable', 'equals', 'true']]),
    },
    {
      label: 'Median response',
      value: formatMs(median_load_time),
      href: explorerHref('pages', [], { sort: { field: 'load_time', order: 'desc' } }),
    },
    ...SEVERITIES.map((severity) => ({
      label: `${SEVERITY_NAMES[severity]}s`,
      value: formatCount(counts[severity]),
      tone: counts[severity] > 0 ? severity : undefined,
      href: explorerHref('issues', [['severity', 'equals', severity]]),
    })),
  ];
}

export function Overview(): ReactNode {
  const audit = useAudit();
  const { crawl, summary } = audit;
  const { rules_checked, partial } = summary;
  const problems = summary.problems.filter(({ folded }) => !folded);
  const passed = rules_checked.length - summary.problems.length;
  const allProblems = <Link href={`/crawls/${crawl.id}/problems`}>All {counted(problems.length, 'problem')}</Link>;
  return (
    <>
      <ArchiveNotice />
      {partial !== null && <Notice tone="warning">{partial}</Notice>}
      {summary.outside?.outcomes.map(
        ({ provider, error }) =>
          error !== null && (
            <Notice key={provider} tone="warning">
              Its pages were not joined with {provider}. {error}
            </Notice>
          ),
      )}
      {summary.verdict === null && <Alerts />}
      <section className="card verdict">
        <Gauge size="large" score={summary.health_score} />
        <div>
          <h2>{headlineOf(summary)}</h2>
          <p>
            {passed} of {counted(rules_checked.length, 'check')} passed, in a crawl of{' '}
            {formatDuration((crawl.ended_at ?? crawl.created_at) - crawl.created_at)}. Errors lose traffic or break a
            visit. Warnings hold pages back, and notes are refinements.
          </p>
        </div>
        <Figures figures={figuresOf(audit)} />
      </section>
      {summary.verdict !== null && <Alerts />}
      {problems.length > 0 && (
        <div className="split">
          <Card title="Fix these first" action={allProblems}>
            <Ranking problems={problems.slice(0, WORST_SHOWN)} isBrief />
          </Card>
          <Card title="Fixes by area">
            <BarChart bars={areaBars(audit)} />
          </Card>
        </div>
      )}
      <div className="thirds">
        <Card title="Status">
          <BarChart bars={statusBars(audit)} />
        </Card>
        <Card title="Depth">
          <BarChart bars={depthBars(audit)} />
        </Card>
        <Card title="Response time">
          <BarChart bars={timeBars(audit)} />
        </Card>
      </div>
    </>
  );
}
