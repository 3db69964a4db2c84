import * as z from 'zod';
import { NO_COUNTS, OUTCOMES, type Samples } from '../../../shared/crawl/counts.ts';
import { readProgress } from '../../../shared/crawl/progress.ts';
import { type Crawl, PHASES, STAGES, type Stage } from '../../../shared/crawl/record.ts';
import type { Tally } from '../../../shared/crawl/tally.ts';
import { getCrawl } from '../../../shared/projects/crawls.ts';
import { State, WireStatus, wireStatus } from './crawls.ts';
import { route, timestamp } from './route.ts';

function numbers<Name extends string>(names: readonly Name[]): z.ZodObject<Record<Name, z.ZodNumber>> {
  return z.object(Object.fromEntries(names.map((name) => [name, z.number()])) as Record<Name, z.ZodNumber>);
}

const StepStatus = z.enum(['waiting', 'running', 'paused', 'done', 'cancelled']);
const Job = z.object({ name: z.string(), status: StepStatus });
const ByDepth = numbers(['depth', ...OUTCOMES]);
const WireSample = z.object({
  url: z.string(),
  fetch_status: z.string(),
  fetch_date: z.string(),
  status_code: z.number().optional(),
  fetch_duration: z.number().optional(),
  error_code: z.string().optional(),
});

export const WireProgress = z
  .object({
    status: WireStatus,
    state: State,
    stage: z.enum(STAGES),
    error: z.string().nullable(),
    crawler: z.object({
      status: StepStatus.describe('`waiting` while another crawl has its turn at the site.'),
      phase: z.enum(PHASES),
      depth: z.number(),
      counts: numbers([...(Object.keys(NO_COUNTS) as (keyof typeof NO_COUNTS)[]), 'queued_urls']),
      by_depth: z.array(ByDepth),
      samples: z.array(WireSample),
      crawl_delay: z.number().nullable().describe('Seconds, if robots.txt holds the crawl below its speed.'),
      held_until: timestamp.nullable().describe('Set when the site has asked for a wait.'),
    }),
    steps: z.array(Job.extend({ jobs: z.array(Job).optional() })),
  })
  .meta({ id: 'Progress' });

export type WireProgress = z.infer<typeof WireProgress>;

/** Of the step that runs from one stage to another. */
function statusOf(crawl: Crawl, first: Stage, last = first): z.infer<typeof StepStatus> {
  const { stage, isWaiting } = crawl;
  const at = STAGES.indexOf(stage);
  if (wireStatus(crawl) === 'cancelled') return 'cancelled';
  if (at > STAGES.indexOf(last)) return 'done';
  if (at < STAGES.indexOf(first)) return 'waiting';
  return wireStatus(crawl) === 'paused' ? 'paused' : isWaiting && stage === 'fetch' ? 'waiting' : 'running';
}

function showSamples(samples: Samples): z.infer<typeof WireSample>[] {
  return Object.entries(samples).map(([outcome, { url, fetch_status, fetched_at = 0, status_code, load_time }]) => ({
    url,
    fetch_status: outcome,
    fetch_date: new Date(fetched_at).toISOString().replace(/\.\d+/, ''),
    status_code,
    fetch_duration: load_time,
    error_code: fetch_status === 'success' ? undefined : fetch_status === 'robots_txt' ? 'robots_denied' : fetch_status,
  }));
}

export function showProgress(crawl: Crawl, tally: Tally): WireProgress {
  const notBefore = crawl.throttle?.notBefore ?? 0;
  const rowOf = (row: readonly number[], at: number): z.infer<typeof ByDepth> =>
    ({ depth: at + 1, ...Object.fromEntries(OUTCOMES.map((outcome, column) => [outcome, row[column]])) }) as z.infer<
      typeof ByDepth
    >;
  const jobs = (['analyse', 'audit'] as const).map((name) => ({ name, status: statusOf(crawl, name) }));
  return {
    status: wireStatus(crawl),
    state: crawl.status,
    stage: crawl.stage,
    error: crawl.error,
    crawler: {
      status: statusOf(crawl, 'fetch'),
      phase: tally.phase,
      depth: tally.lastDepth,
      counts: {
        ...NO_COUNTS,
        ...tally.counts,
        queued_urls: crawl.stage === 'fetch' && crawl.endedAt === null ? tally.queued : 0,
      },
      by_depth: tally.byDepth.map(rowOf),
      samples: showSamples(tally.samples),
      crawl_delay: tally.crawlDelaySeconds,
      held_until: notBefore > Date.now() ? notBefore : null,
    },
    steps: [
      { name: 'fetch', status: statusOf(crawl, 'fetch') },
      { name: 'analysis', status: statusOf(crawl, 'analyse', 'audit'), jobs },
      { name: 'export', status: statusOf(crawl, 'report') },
    ],
  };
}

export const PROGRESS_ROUTE = route({
  method: 'GET',
  path: '/crawls/{crawl_id}/progress',
  summary: "A crawl's progress, by depth and by step",
  scope: 'projects:read',
  reply: z.object({ progress: WireProgress, timestamp, version: z.literal(3) }),
  async handle({ table, caller, id }) {
    const crawl = await getCrawl(table, caller, id('crawl'));
    return {
      progress: showProgress(crawl, await readProgress(table, crawl)),
      timestamp: Date.now(),
      version: 3 as const,
    };
  },
});
