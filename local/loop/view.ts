import type { ExitReason, FailureKind, Iteration, LoopReport } from '../../shared/loop/report.ts';
import { MAX_WAIT_MS } from '../../shared/loop/verdict.ts';
import { counted, formatCount } from '../../shared/text/strings.ts';
import { PRODUCT_VERSION } from '../../shared/version.ts';
import { formatDuration } from '../cli/terminal.ts';
import type { Outputs } from './outputs.ts';
import type { LoopOrder } from './place.ts';

const LISTED_FAILURES = 10;

const FAILURE_NAMES: Record<FailureKind, string> = {
  rateLimited: 'rate limited (429)',
  authRequired: 'behind a login (401, 403)',
  clientError: 'not found or refused (4xx)',
  serverError: 'with a server error (5xx)',
  timeout: 'timed out',
  connectionError: 'without a connection',
  emptyShell: 'with an empty app shell',
  other: 'for another cause',
};

const ENDINGS: Record<ExitReason, string> = {
  targetReached: 'Target coverage reached!',
  coverageStalled: 'Coverage has stalled for 2 iterations, so the circuit breaker ends the loop.',
  maxIterations: 'The maximum of iterations is reached, short of the target.',
  rateLimited: `The site asks for a wait of over ${MAX_WAIT_MS / 60_000} minutes, so the loop ends.`,
  stopped: 'Stopped.',
  error: 'The loop cannot go on.',
};

export function describePlan({ config, target }: LoopOrder, outputs: Outputs): string {
  const rows = [
    ['URL', config.start_url],
    ['Max iterations', String(target.maxIterations)],
    ['Target coverage', `${Number((target.targetCoverage * 100).toFixed(4))}%`],
    ['Destination', outputs.mirror],
    ...(outputs.export ? [['Auto-export', outputs.export.format]] : []),
  ];
  const lines = rows.map(([name, value]) => `${name}:`.padEnd(18) + value);
  return [`Gossamer coverage loop v${PRODUCT_VERSION}`, '', ...lines].join('\n');
}

export function describeWait(ms: number): string {
  return `  Waiting ${formatDuration(ms)} before asking again`;
}

export function describeStart(iterations: readonly Iteration[], hasResults: boolean): string {
  const left = counted(iterations.at(-1)?.failed ?? 0, 'remaining URL');
  const heading = `-- Iteration ${iterations.length + 1} `.padEnd(42, '-');
  return `\n  ${heading}\n  ${hasResults ? `Re-crawling ${left}` : 'Crawling'}...`;
}

export function describeIteration({
  coverage,
  downloaded,
  discovered,
  skipped,
  failures,
  adjustments,
}: Iteration): string {
  const causes = Object.entries(failures).map(
    ([kind, count]) => `${formatCount(count)} ${FAILURE_NAMES[kind as FailureKind]}`,
  );
  // Never rounded up, so that it cannot seem to have met a target that it has missed.
  const figure = (Math.floor(coverage * 100 + 1e-9) / 100).toFixed(2);
  const aside = skipped > 0 ? `, and ${counted(skipped, 'URL')} that robots.txt, the settings or a limit rule out` : '';
  return [
    `Coverage: ${figure} (${formatCount(downloaded)} / ${formatCount(discovered)})${aside}`,
    ...(causes.length > 0 ? [`Failed: ${causes.join(', ')}`] : []),
    ...adjustments.map(({ setting, description }) => `${setting === null ? 'Flagged' : 'Adjusting'}: ${description}`),
  ]
    .map((line) => `  ${line}`)
    .join('\n');
}

export function describeEnd(report: LoopReport, placeFlag: string): string {
  const { exitReason, frameworks, failedURLs, authRequired, crawlId, iterations } = report;
  const unlisted = (iterations.at(-1)?.failed ?? 0) - LISTED_FAILURES;
  const failures = failedURLs.slice(0, LISTED_FAILURES).map(({ url, error }) => `  ${url}  ${error}`);
  return [
    ENDINGS[exitReason ?? 'error'],
    '',
    ...(frameworks.length > 0 ? [`Frameworks: ${frameworks.join(', ')}`] : []),
    ...(failures.length > 0 ? ['Not downloaded:', ...failures] : []),
    ...(unlisted > 0 ? [`  and ${formatCount(unlisted)} more`] : []),
    ...(authRequired ? ['To log in, give --auth-file or --auth-url.'] : []),
    ...(crawlId === null ? [] : [`For its audit: gossamer resume ${crawlId}${placeFlag}`]),
  ]
    .map((line) => line && `  ${line}`)
    .join('\n');
}
