import { type ReactNode, useEffect, useState } from 'react';
import { fetchedPages, OUTCOMES, settledUrls } from '../../../../../shared/crawl/counts.ts';
import { formatCount } from '../../../../../shared/text/strings.ts';
import { useRecords } from '../../../api/cache.ts';
import { isMoving, LIST_POLL_MS, LIVE_POLL_MS } from '../../../api/crawls.ts';
import type { Crawl, Outcome, Progress } from '../../../api/types.ts';
import { formatDuration, formatTime, NOTHING, sum } from '../../../text/format.ts';
import { Card, Figures } from '../../../ui/card.tsx';
import { type Bar, BarChart, Legend, Meter, type Slice } from '../../../ui/charts.tsx';
import { Loaded, Notice } from '../../../ui/states.tsx';
import { Controls } from './controls.tsx';
import { LatestPages } from './latest.tsx';
import { activityOf, OUTCOME_NAMES, Stages } from './stages.tsx';

const SPEED_WINDOW_MS = 8000;
const DEPTHS_SHOWN = 12;

type Reply = { readonly progress: Progress; readonly timestamp: number };

function slicesOf(counts: Readonly<Record<Outcome, number>>): Slice[] {
  return OUTCOMES.map((outcome) => ({ label: outcome, tone: OUTCOME_NAMES[outcome][0], count: counts[outcome] }));
}

function totalOf(counts: Readonly<Record<Outcome, number>>): number {
  return sum(OUTCOMES.map((outcome) => counts[outcome]));
}

/** URLs a second of late, by the server's clock. */
function useSpeed(at: number, urls: number): number | undefined {
  const [samples, setSamples] = useState([{ at, urls }]);
  useEffect(() => {
    setSamples((earlier) => [...earlier.filter((sample) => sample.at > at - SPEED_WINDOW_MS), { at, urls }]);
  }, [at, urls]);
  const [first] = samples;
  return first && at > first.at ? Math.max(0, (1000 * (urls - first.urls)) / (at - first.at)) : undefined;
}

function Depths({ rows }: { rows: Progress['crawler']['by_depth'] }): ReactNode {
  const bars = rows
    .slice(-DEPTHS_SHOWN)
    .map((row): Bar => ({ label: `Level ${row.depth}`, tone: 'muted', count: totalOf(row), parts: slicesOf(row) }));
  return (
    <Card title="Depth" hint="Clicks from the start, which is level 1">
      <BarChart bars={bars} />
    </Card>
  );
}

function Board({ crawl, progress, timestamp, pollMs }: Reply & { crawl: Crawl; pollMs: number }): ReactNode {
  const { counts, by_depth, crawl_delay, held_until } = progress.crawler;
  const { queued_urls, ...settled } = counts;
  const speed = useSpeed(timestamp, settledUrls(settled));
  const errors = counts.fetched_4xx + counts.fetched_5xx + counts.unfetched_exception;
  const isFetching = crawl.state === 'running' && progress.stage === 'fetch';
  return (
    <>
      {crawl.state === 'interrupted' && (
        <Notice tone="error">
          <strong>Something on the server kept failing.</strong> Nothing is lost: resume once it is put right.{' '}
          {crawl.error}
        </Notice>
      )}
      {crawl_delay !== null && (
        <Notice tone="info">robots.txt asks for {crawl_delay} s between requests, and the crawl keeps to that.</Notice>
      )}
      {held_until !== null && (
        <Notice tone="warning">The site has asked for a wait, until {formatTime(held_until)}.</Notice>
      )}
      <section className="card live" data-moving={isMoving(crawl)}>
        <header>
          <h2 aria-live="polite">{activityOf(crawl, progress)}</h2>
          <Controls crawl={crawl} stage={progress.stage} />
        </header>
        <Meter slices={slicesOf(counts)} whole={totalOf(counts) + queued_urls} />
        <footer>
          <Stages current={progress.stage} />
          <Legend entries={[...new Map(Object.values(OUTCOME_NAMES))]} />
        </footer>
      </section>
      <Figures
        figures={[
          { label: 'URLs crawled', value: formatCount(fetchedPages(counts)) },
          { label: 'Queued', value: formatCount(queued_urls) },
          { label: 'Redirects', value: formatCount(counts.fetched_3xx) },
          { label: 'Broken', value: formatCount(errors), tone: errors > 0 ? 'error' : undefined },
          { label: 'URLs a second', value: (isFetching && speed?.toFixed(speed < 10 ? 1 : 0)) || NOTHING },
          { label: 'Since the start', value: formatDuration(timestamp - crawl.created_at) },
        ]}
      />
      <div className="split">
        <LatestPages crawl={crawl} pollMs={pollMs} />
        <Depths rows={by_depth} />
      </div>
    </>
  );
}

/** A crawl that is under way. */
export function Live({ crawl }: { crawl: Crawl }): ReactNode {
  const pollMs = isMoving(crawl) ? LIVE_POLL_MS : LIST_POLL_MS;
  return (
    <Loaded query={useRecords<Reply>(`/crawls/${crawl.id}/progress`, () => pollMs)}>
      {(reply) => <Board {...reply} crawl={crawl} pollMs={pollMs} />}
    </Loaded>
  );
}
