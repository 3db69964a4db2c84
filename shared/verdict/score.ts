import type { Severity } from '../audit/rule.ts';
import { shareOf } from './damage.ts';

/** Raised with each change that moves the score of a site that has not changed. */
export const SCORE_VERSION = 2;

/** The points that a problem costs: for being there, for reaching every page, and for taking `MANY_FIXES`. */
export const COSTS = {
  error: { base: 4, reach: 8, fixes: 8 },
  warning: { base: 1, reach: 3, fixes: 2 },
} as const;
const MANY_FIXES = 100;

export interface Burden {
  readonly severity: Severity;
  readonly weight: number;
  readonly urls: number;
  readonly fixes: number;
}

/** A note is measured as a warning, to be put in order among the notes. The score leaves it out. */
export function costOf({ severity, weight, urls, fixes }: Burden, pages: number): number {
  if (fixes === 0) return 0;
  const cost = COSTS[severity === 'error' ? 'error' : 'warning'];
  return (
    weight *
    (cost.base + cost.reach * shareOf(urls, pages) + cost.fixes * shareOf(Math.log(fixes), Math.log(MANY_FIXES)))
  );
}

/** Each problem takes its points as a percentage of what is left. Rounded down, so that only a flawless site gets 100. */
export function healthScore(burdens: readonly Burden[], pages: number, lostShare: number, ceiling = 100): number {
  const left = burdens
    .filter(({ severity }) => severity !== 'info')
    .reduce((score, burden) => score * (1 - costOf(burden, pages) / 100), 100 * (1 - lostShare));
  return Math.min(ceiling, Math.floor(left + 1e-9));
}
