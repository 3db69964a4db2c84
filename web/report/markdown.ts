import type { Fix } from '../../shared/report/fixes.ts';
import { MARKDOWN_END, type Report } from '../../shared/report/report.ts';
import { counted, formatCount } from '../../shared/text/strings.ts';
import { PRODUCT_VERSION } from '../../shared/version.ts';
import { type Case, casesOf, headingOf, scopeOf, withoutOrigin } from './wording.ts';

const FIXES_SHOWN = 5;
const URLS_SHOWN = 3;
/** A note that takes more changes than this is not worth doing first. */
const FEW_FIXES = 3;

const PARTS = {
  Critical: 'These lose traffic or break a visit.',
  'Quick wins': 'Each is a small change.',
  'Longer-term': 'These take writing or rebuilding, or are refinements in many places.',
};

function partOf({ severity, isLaborious, fixCount }: Case): keyof typeof PARTS {
  if (severity === 'error') return 'Critical';
  return !isLaborious && (severity === 'warning' || fixCount <= FEW_FIXES) ? 'Quick wins' : 'Longer-term';
}

function oneLine(words: string): string {
  return words.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, ' ');
}

/** Nothing in it is read as markup, and no word of it as a link or a mention. */
function text(words: string): string {
  const pieces = oneLine(words).split(/((?:https?:\/\/|www\.|(?<=^|\s)[/@])[^\s]*[^\s,.;:)"])/);
  return pieces.map((piece, at) => (at % 2 === 1 ? code(piece) : piece.replace(/[\\`*_[\]<>|~&$#]/g, '\\$&'))).join('');
}

function code(word: string): string {
  return `\`${word.replaceAll('`', '%60')}\``;
}

/** The report as a plan of work, for a ticket, a pull request or an assistant. */
export function renderMarkdown(report: Report): string {
  const { site, date, caution } = headingOf(report);
  const parts = Map.groupBy(casesOf(report), partOf);
  const sections = Object.entries(PARTS).flatMap(([name, meaning]) => {
    const cases = parts.get(name as keyof typeof PARTS) ?? [];
    const body = cases.flatMap((one) => describe(one, report.overview.home_url));
    return [`## ${name}`, ...(cases.length === 0 ? ['Nothing was found.'] : [meaning, ...body])];
  });
  const blocks = [
    `# Technical SEO audit of ${text(site)}`,
    '## Summary',
    summaryOf(report, date, parts.get('Critical')?.[0] ?? parts.get('Quick wins')?.[0]),
    ...(caution === undefined ? [] : [`**${text(caution)}**`]),
    tally(parts),
    ...sections,
    `Made with Gossamer ${PRODUCT_VERSION}. ${MARKDOWN_END}`,
  ];
  return `${blocks.join('\n\n')}\n`;
}

function summaryOf({ overview, rules }: Report, date: string, first: Case | undefined): string {
  const { totals, health_score, problems } = overview;
  return [
    `${counted(totals.fetched_urls, 'URL')} answered on ${date}, and ${formatCount(totals.indexable_pages)} of them can be indexed.`,
    health_score !== null && `The health score is **${health_score}** of 100.`,
    `${problems.length === 0 ? 'None' : problems.length} of the ${rules.length} checks found something.`,
    first && `Start with "${text(first.title)}", on ${counted(first.urls, 'URL')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function tally(parts: ReadonlyMap<string, readonly Case[]>): string {
  const rows = Object.keys(PARTS).map((name) => {
    const cases = parts.get(name) ?? [];
    const sum = (figure: 'findings' | 'fixCount'): number => cases.reduce((total, one) => total + one[figure], 0);
    return `| ${name} | ${[cases.length, sum('findings'), sum('fixCount')].map(formatCount).join(' | ')} |`;
  });
  return ['| | Problems | Findings | Fixes |', '| --- | ---: | ---: | ---: |', ...rows].join('\n');
}

function describe(
  { rule, severity, title, why, fix, urls, fixes, fixCount, isLaborious }: Case,
  homeUrl: string,
): string[] {
  const lines = fixes.slice(0, FIXES_SHOWN).map((one) => `- ${lineOf(one, homeUrl)}`);
  if (fixCount > FIXES_SHOWN) lines.push(`- And ${formatCount(fixCount - FIXES_SHOWN)} more`);
  // Such work is grouped, but each page may still need its own.
  const effort = isLaborious ? '' : `${formatCount(fixCount)} ${fixCount === 1 ? 'fix' : 'fixes'} for `;
  return [
    `### ${text(title)}`,
    `${code(rule)}, ${severity}: ${effort}${counted(urls, 'URL')}. ${text(why)}`,
    `**Fix:** ${text(fix)}`,
    lines.join('\n'),
  ];
}

function lineOf(fix: Fix, homeUrl: string): string {
  const scope = scopeOf(fix);
  const paths = fix.urls.slice(0, URLS_SHOWN).map((url) => code(withoutOrigin(url, homeUrl)));
  const details = text(withoutOrigin(fix.details, homeUrl));
  if (scope === undefined) return `${paths[0]}: ${details}`;
  return `**${text(scope)}**${fix.reach > URLS_SHOWN ? ', such as' : ':'} ${paths.join(', ')}: ${details}`;
}
