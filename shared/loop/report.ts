/** The loop's options and its report, which the command and the REST API give in the same form. */
import * as z from 'zod';
import { between } from '../input.ts';

export const MAX_ITERATIONS = 100;
export const MAX_REPORTED_FAILURES = 100_000;

export const iterationLimit = between(1, MAX_ITERATIONS).default(5);
export const coverageTarget = between(0, 1, 'number').default(0.95);

export const EXIT_CODES = {
  targetReached: 0,
  coverageStalled: 1,
  maxIterations: 1,
  rateLimited: 1,
  error: 2,
  stopped: 130,
} as const;
export type ExitReason = keyof typeof EXIT_CODES;
export const ExitReason = z.enum(Object.keys(EXIT_CODES) as ExitReason[]);

const value = z.union([z.number(), z.string(), z.boolean(), z.null()]);
const time = z.string().describe('ISO 8601.');

export const Adjustment = z.object({
  detection: z.enum(['spa', 'rateLimiting', 'timeouts', 'authRequired', 'manyFailures']),
  setting: z.string().nullable().describe('Of the crawl configuration. Null for what is only flagged.'),
  from: value,
  to: value,
  description: z.string(),
});
export type Adjustment = z.infer<typeof Adjustment>;

export const FAILURE_KINDS = [
  'rateLimited',
  'authRequired',
  'clientError',
  'serverError',
  'timeout',
  'connectionError',
  'emptyShell',
  'other',
] as const;
export type FailureKind = (typeof FAILURE_KINDS)[number];

export const FailedUrl = z.object({
  url: z.string(),
  kind: z.enum(FAILURE_KINDS),
  statusCode: z.number().nullable(),
  error: z.string(),
});
export type FailedUrl = z.infer<typeof FailedUrl>;

export const Iteration = z.object({
  iteration: z.number(),
  crawlId: z.number(),
  discovered: z.number().describe('Downloaded and failed.'),
  downloaded: z.number(),
  failed: z.number(),
  localized: z.number().describe('The downloaded pages and style sheets, whose links a mirror rewrites.'),
  skipped: z.number().describe("The site's URLs that robots.txt, the settings or a limit rule out."),
  coverage: z.number(),
  failures: z.partialRecord(z.enum(FAILURE_KINDS), z.number()),
  adjustments: z.array(Adjustment).describe('Made after it, for the next.'),
  startedAt: time,
  endedAt: time,
  durationSeconds: z.number(),
});
export type Iteration = z.infer<typeof Iteration>;

export const LoopReport = z
  .object({
    url: z.string(),
    maxIterations: z.number().nullable(),
    targetCoverage: z.number().nullable(),
    exitReason: ExitReason.nullable().describe('Null while it runs.'),
    exitCode: z.number().nullable(),
    error: z.string().nullable(),
    finalCoverage: z.number(),
    crawlId: z.number().nullable().describe('The crawl that holds all that was downloaded.'),
    authRequired: z.boolean(),
    frameworks: z.array(z.string()).readonly(),
    iterations: z.array(Iteration).readonly(),
    failedURLs: z.array(FailedUrl).readonly().describe('Those of the last iteration, up to 100,000.'),
    timings: z.object({ startedAt: time, endedAt: time.nullable(), durationSeconds: z.number() }),
  })
  .meta({ id: 'LoopReport' });
export type LoopReport = z.infer<typeof LoopReport>;

export function timingsOf(from: number, to: number): Pick<Iteration, 'startedAt' | 'endedAt' | 'durationSeconds'> {
  return {
    startedAt: new Date(from).toISOString(),
    endedAt: new Date(to).toISOString(),
    durationSeconds: (to - from) / 1000,
  };
}
