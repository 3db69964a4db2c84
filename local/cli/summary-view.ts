import { isAbsolute, join, relative } from 'node:path';
import type { Problem } from '../../shared/report/overview.ts';
import type { Summary } from '../../shared/report/summary.ts';
import { counted, formatCount } from '../../shared/text/strings.ts';
import { countedFixes, countedTraffic, tallyOf } from '../../shared/verdict/wording.ts';
import { EXPORTED_TABLES } from './deliver.ts';
import type { Output } from './options.ts';
import { formatDollars, formatDuration, paint, printable, SEVERITY_STYLES } from './terminal.ts';

const MAX_PROBLEMS = 12;
const ALERT_STYLES = { critical: SEVERITY_STYLES.error, ...SEVERITY_STYLES };

/** A screenful at most, with the worst problems first. */
export function describeSummary(summary: Summary, { out, format }: Output): string {
  const elapsedMs = Date.parse(summary.ended_at ?? summary.started_at) - Date.parse(summary.started_at);
  const { verdict, partial, health_score } = summary;
  const folder = printable(shortPath(out));
  return [
    ...(verdict === null ? [] : [paint('bold', paint(SEVERITY_STYLES.error, printable(verdict)))]),
    `Crawled ${counted(summary.fetched_urls, 'page')} of ${summary.home_url} in ${formatDuration(elapsedMs)}.`,
    ...(summary.outside?.outcomes ?? []).map(({ provider, error, urls, notes }) =>
      error === null
        ? printable([`Joined with ${provider}: ${counted(urls, 'URL')}.`, ...notes].join(' '))
        : paint('yellow', printable(`Not joined with ${provider}: ${error}`)),
    ),
    '',
    `${paint('bold', health_score === null ? 'No health score' : `Health ${health_score}/100`)}: ${tallyOf(summary)}`,
    ...(partial === null ? [] : [paint('yellow', printable(partial))]),
    ...problemLines(summary),
    ...alertLines(summary),
    '',
    `Report  ${paint('bold', join(folder, 'report.html'))}, and report.md`,
    `Data    ${EXPORTED_TABLES.map((table) => `${table}.${format}`).join(', ')}, sitemap.xml and summary.json, beside it`,
    `On AWS  ${formatDollars(summary.estimated_aws_cost_usd)}, as an estimate`,
  ].join('\n');
}

function problemLines({ problems, traffic_field }: Summary): string[] {
  const open = problems.filter(({ folded }) => !folded);
  const shown = open.slice(0, MAX_PROBLEMS);
  const column = (cell: (problem: Problem) => string): string[] => {
    const width = Math.max(...shown.map((problem) => cell(problem).length));
    return shown.map((problem) => cell(problem).padStart(width));
  };
  const fixes = column(({ fixes }) => (fixes === null ? '' : countedFixes(fixes).replace(/x$/, 'x  ')));
  const reaches = column(({ urls }) => `${formatCount(urls)} ${urls === 1 ? 'URL ' : 'URLs'}`);
  const rows = shown.map(({ title, severity, traffic }, at) => {
    const visits = traffic ? paint('dim', ` (${countedTraffic(traffic, traffic_field)})`) : '';
    return `  ${paint(SEVERITY_STYLES[severity], severity.padEnd(7))}  ${fixes[at]}  ${reaches[at]}  ${printable(title)}${visits}`;
  });
  const more = open.length - shown.length;
  return more > 0 ? [...rows, paint('dim', `  and ${more} more in the report`)] : rows;
}

function alertLines({ alerts, baseline_crawl_id: baseline }: Summary): string[] {
  if (baseline === null && alerts.length === 0) return [];
  const lines = alerts.map(
    ({ severity, message }) => `  ${paint(ALERT_STYLES[severity], severity.padEnd(8))}  ${printable(message)}`,
  );
  const head = baseline === null ? 'Alerts' : `Since crawl ${baseline}`;
  const news = `${alerts.length === 0 ? 'no alert' : counted(alerts.length, 'alert')}. "gossamer compare" shows what changed.`;
  return ['', paint('bold', head) + (baseline === null ? '' : `: ${news}`), ...lines];
}

function shortPath(path: string): string {
  const short = relative('', path);
  return short.startsWith('..') || isAbsolute(short) ? path : short;
}
