import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { type Phase, STAGES, type Stage } from '../../../../../shared/crawl/record.ts';
import type { Crawl, Outcome, Progress } from '../../../api/types.ts';
import type { Tone } from '../../../text/tones.ts';

export const OUTCOME_NAMES: Record<Outcome, readonly [Tone, string]> = {
  fetched_2xx: ['good', 'OK'],
  fetched_3xx: ['info', 'Redirect'],
  fetched_4xx: ['error', 'Broken'],
  fetched_5xx: ['error', 'Broken'],
  unfetched_exception: ['error', 'Broken'],
  unfetched_robots_denied: ['muted', 'Disallowed'],
};

const ACTIVITIES: Record<Phase | Exclude<Stage, 'fetch'>, string> = {
  start: 'Starting',
  links: 'Following links',
  sitemaps: 'Reading sitemaps',
  listed: 'Fetching what the sitemaps list',
  probes: 'Checking the server',
  resources: 'Checking images, scripts and styles',
  external: 'Checking links to other sites',
  vitals: 'Measuring Core Web Vitals',
  analyse: 'Analysing the site',
  audit: 'Auditing',
  report: 'Writing the report',
  finish: 'Finishing',
};

const HALTS: Partial<Record<Crawl['state'], string>> = {
  pausing: 'Pausing',
  paused: 'Paused',
  interrupted: 'Interrupted',
  cancelling: 'Cancelling',
};

export function activityOf({ state }: Crawl, { stage, crawler }: Progress): string {
  if (HALTS[state]) return HALTS[state];
  if (stage !== 'fetch') return ACTIVITIES[stage];
  if (state === 'terminating') return 'Ending early';
  return crawler.status === 'waiting' ? 'Waiting for another crawl of this site' : ACTIVITIES[crawler.phase];
}

/** In the order of `STAGES`, whose last is too brief to show. */
const STAGE_NAMES = ['Crawl', 'Analyse', 'Audit', 'Report'];

export function Stages({ current }: { current: Stage }): ReactNode {
  const reached = STAGES.indexOf(current);
  return (
    <ol className="stages">
      {STAGE_NAMES.map((name, at) => (
        <li key={name} aria-current={at === reached ? 'step' : undefined}>
          <span>{at < reached ? <Check aria-label="Done" /> : at + 1}</span>
          {name}
        </li>
      ))}
    </ol>
  );
}
