/** What the terminal, the reports, the notices and the dashboard say alike. */
import type { Judgement, Totals } from '../report/overview.ts';
import { counted, formatCount } from '../text/strings.ts';

export const FOLDED = {
  title: 'Matters of taste, and what is plainly meant',
  meaning: 'These are no fixes and cost no points. The issues table has each of them.',
};

export const SCORE_MEANING =
  'The score starts as the share of the pages that should be found and can be. Each error and warning then takes a few ' +
  'percent, by its reach and by the number of fixes that it needs. Notes cost nothing.';

export const OTHER_METHOD =
  'The two scores were worked out in different ways, so their difference says nothing of the site.';

export function countedFixes(count: number): string {
  return `${formatCount(count)} ${count === 1 ? 'fix' : 'fixes'}`;
}

/** "9,000 clicks", or with the field's own name if that says nothing plainer. */
export function countedTraffic(amount: number, field: string | null): string {
  const noun = /(click|visit|session|hit|view|impression)s$/.exec(field ?? '')?.[1];
  return noun === undefined ? `${formatCount(Math.round(amount))} ${field}` : counted(Math.round(amount), noun);
}

/** "1 error, 2 warnings, 3 notes to fix". A crawl of score version 1 has only its findings to count. */
export function tallyOf({ fixes, findings }: Pick<Judgement, 'fixes' | 'findings'>): string {
  const { error, warning, info } = fixes ?? findings;
  return `${counted(error, 'error')}, ${counted(warning, 'warning')}, ${counted(info, 'note')}${fixes ? ' to fix' : ''}`;
}

/** The one sentence at the top. */
export function headlineOf(judgement: Pick<Judgement, 'verdict' | 'health_score' | 'fixes' | 'findings'>): string {
  const { error, warning } = judgement.fixes ?? judgement.findings;
  if (judgement.verdict !== null) return judgement.verdict;
  if (judgement.health_score === null) return 'No page was fetched.';
  if (error > 0) return `${counted(error, 'error')} to fix first.`;
  return warning > 0 ? `No errors, and ${counted(warning, 'warning')} to look at.` : 'No errors and no warnings.';
}

export function partialBecause(cause: string): string {
  return `This audit covers part of the site: ${cause}.`;
}

/** The pages that every search engine may index. */
export function openPages({ indexable_pages, closed_pages = 0 }: Totals): number {
  return indexable_pages - closed_pages;
}
