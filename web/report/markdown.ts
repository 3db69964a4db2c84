import type { Fix } from '../../shared/report/fixes.ts';
import type { Overview } from '../../shared/report/overview.ts';
import { MARKDOWN_END, type Report } from '../../shared/report/report.ts';
import { counted, formatCount } from '../../shared/text/strings.ts';
import { countedTraffic, FOLDED, headlineOf, openPages } from '../../shared/verdict/wording.ts';
import { PRODUCT_VERSION } from '../../shared/version.ts';
import { type Case, casesOf, extentOf, headingOf, linkOf, scopeOf, withoutOrigin } from './wording.ts';

const FIXES_SHOWN = 5;
const URLS_SHOWN = 3;
/** A note that takes more changes than this is not worth doing first. */
const FEW_FIXES = 3;

const PARTS = {
  Critical: 'These lose traffic or break a visit.',
  'Quick wins': 'Each is a small change.',
  'Longer-term': 'These take writing or rebuilding, or are refinements in many places.',
};

function partOf({ severity, isLaborious, fixes }: Case): keyof typeof PARTS {
  if (severity === 'error') return 'Critical';
  return !isLaborious && (severity === 'warning' || (fixes ?? 0) <= FEW_FIXES) ? 'Quick wins' : 'Longer-term';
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
  const { overview } = report;
  const { site, date } = headingOf(report);
  const open = casesOf(report).filter(({ folded }) => !folded);
  const parts = Map.groupBy(open, partOf);
  const sections = Object.entries(PARTS).flatMap(([name, meaning]) => {
    const cases = parts.get(name as keyof typeof PARTS) ?? [];
    const body = cases.flatMap((one) => describe(one, overview));
    return [`## ${name}`, ...(cases.length === 0 ? ['Nothing was found.'] : [meaning, ...body])];
  });
  const blocks = [
    `# Technical SEO audit of ${text(site)}`,
    '## Summary',
    `**${text(headlineOf(overview))}**`,
    summaryOf(overview, date, open[0]),
    ...(overview.partial === null ? [] : [`**${text(overview.partial)}**`]),
    tally(parts),
    ...sections,
    ...foldedPart(overview),
    `Made with Gossamer ${PRODUCT_VERSION}. ${MARKDOWN_END}`,
  ];
  return `${blocks.join('\n\n')}\n`;
}

function summaryOf({ totals, health_score }: Overview, date: string, first: Case | undefined): string {
  return [
    `${counted(totals.fetched_urls, 'URL')} answered on ${date}, and ${formatCount(openPages(totals))} of them can be indexed.`,
    health_score !== null && `The health score is **${health_score}** of 100.`,
    health_score !== null && first && `Start with "${text(first.title)}", on ${counted(first.urls, 'URL')}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function tally(parts: ReadonlyMap<string, readonly Case[]>): string {
  const rows = Object.keys(PARTS).map((name) => {
    const cases = parts.get(name) ?? [];
    const findings = cases.reduce((total, one) => total + one.findings, 0);
    const fixes = cases.reduce((total, { listed }) => total + (listed[0]?.independent ?? 0), 0);
    return `| ${name} | ${[cases.length, findings, fixes].map(formatCount).join(' | ')} |`;
  });
  return ['| | Problems | Findings | Fixes |', '| --- | ---: | ---: | ---: |', ...rows].join('\n');
}

function describe(problem: Case, overview: Overview): string[] {
  const { rule, severity, title, why, fix, listed } = problem;
  const lines = listed.slice(0, FIXES_SHOWN).map((one) => `- ${lineOf(one, overview)}`);
  const unlisted = (problem.fixes ?? 0) - FIXES_SHOWN;
  if (unlisted > 0) lines.push(`- And ${formatCount(unlisted)} more`);
  return [
    `### ${text(title)}`,
    `${code(rule)}, ${severity}: ${text(extentOf(problem, overview))}. ${text(why)}`,
    `**Fix:** ${text(fix)}`,
    lines.join('\n'),
  ];
}

function lineOf(fix: Fix, { home_url, traffic_field }: Overview): string {
  const scope = scopeOf(fix);
  const paths = fix.urls.slice(0, URLS_SHOWN).map((url) => code(withoutOrigin(url, home_url)));
  const notes = [linkOf(fix), fix.traffic && countedTraffic(fix.traffic, traffic_field)].filter(Boolean).join('; ');
  const details = text(withoutOrigin(fix.details, home_url) + (notes && ` (${notes})`));
  if (scope === undefined) return `${paths[0]}: ${details}`;
  return `**${text(scope)}**${fix.reach > URLS_SHOWN ? ', such as' : ':'} ${paths.join(', ')}: ${details}`;
}

function foldedPart({ problems }: Overview): string[] {
  const lines = problems.flatMap(({ rule, title, folded, folded_findings }) =>
    folded_findings === 0
      ? []
      : `- ${text(title)} (${code(rule)}): ${counted(folded_findings, folded ? 'finding' : 'more finding')}`,
  );
  if (lines.length === 0) return [];
  return [`<details><summary>${FOLDED.title}</summary>`, FOLDED.meaning, lines.join('\n'), '</details>'];
}
