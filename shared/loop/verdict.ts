import { adjustmentsFor, flagsFor, type RenderingBar, type Tunable } from './adjustments.ts';
import { coverageOf, type Survey } from './gaps.ts';
import type { Adjustment, ExitReason, Iteration } from './report.ts';

/** A site that asks for a longer wait is not asked again. */
export const MAX_WAIT_MS = 5 * 60_000;
const STALLS_TO_STOP = 2;
const FIRST_REST_MS = 1000;
const LONGEST_REST_MS = 8000;

export interface Goal {
  readonly maxIterations: number;
  readonly targetCoverage: number;
  readonly renderingBar: RenderingBar;
}

type Standing = Pick<Iteration, 'coverage' | 'downloaded'>;

export interface Verdict {
  /** Null if there is to be another iteration, which begins no sooner than `notBefore`. */
  readonly exitReason: ExitReason | null;
  readonly notBefore: number;
  readonly adjustments: readonly Adjustment[];
}

/** What follows the iteration that made `survey`, with `config`, and ended at `endedAt`. */
export function judge(
  goal: Goal,
  earlier: readonly Standing[],
  survey: Survey,
  config: Tunable,
  endedAt: number,
): Verdict {
  const flags = flagsFor(survey, config, goal.renderingBar);
  const changes = adjustmentsFor(survey, config, goal.renderingBar);
  const all = [...earlier, { coverage: coverageOf(survey), downloaded: survey.downloaded }];
  const notBefore = Math.max(survey.retryAt, endedAt + restMs(survey, all.length));
  const stop = (exitReason: ExitReason): Verdict => ({ exitReason, notBefore: 0, adjustments: flags });
  const isLast = all.length >= goal.maxIterations;
  const willRender = !isLast && changes.some(({ setting }) => setting === 'js_rendering');

  // A shell's scripts and pictures are downloaded, and can make up the figure while every page of the site is missing.
  const hidesPages =
    willRender && survey.pages / (survey.pages + (survey.failures.emptyShell ?? 0)) < goal.targetCoverage;
  if (survey.downloaded > 0 && coverageOf(survey) >= goal.targetCoverage && !hidesPages) return stop('targetReached');
  if (stalls(all) >= STALLS_TO_STOP) return stop('coverageStalled');
  if (isLast) return stop('maxIterations');
  if (notBefore - endedAt > MAX_WAIT_MS) return stop('rateLimited');
  return { exitReason: null, notBefore, adjustments: [...changes, ...flags] };
}

/** The latest iterations in a row that gained nothing. One that downloads more has gained, even if it found more still. */
function stalls(all: readonly Standing[]): number {
  const hasGained = ({ coverage, downloaded }: Standing, at: number): boolean => {
    const before = all[at - 1];
    return before === undefined || coverage > before.coverage || downloaded > before.downloaded;
  };
  return all.length - 1 - all.findLastIndex(hasGained);
}

/** A site that is struggling gets time to recover. Dead links and logins need none. */
function restMs({ failures }: Survey, iterations: number): number {
  const isStruggling = failures.rateLimited || failures.serverError || failures.timeout || failures.connectionError;
  return isStruggling ? Math.min(LONGEST_REST_MS, FIRST_REST_MS * 2 ** (iterations - 1)) : 0;
}
