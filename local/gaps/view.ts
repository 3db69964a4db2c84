import { MAX_GAPS } from '../../shared/gaps/limits.ts';
import type { ComparedSite, ContentGap, GapReport } from '../../shared/gaps/report.ts';
import { counted, formatCount } from '../../shared/text/strings.ts';
import { paint, printable } from '../cli/terminal.ts';

const STYLES = { missing: 'red', thin: 'yellow' } as const;

export function describeGaps({ site, competitors, totals, gaps }: GapReport): string {
  const named = ({ name, pages }: ComparedSite): string => `${name} (${counted(pages, 'page')})`;
  const head = printable(`${named(site)} against ${competitors.map(named).join(', ')}`);
  const width = String(gaps.length).length;
  const entries = gaps.map(
    (gap, at) => `${String(at + 1).padStart(width)}. ${linesOf(gap).join(`\n${' '.repeat(width + 2)}`)}`,
  );
  const all = totals.missing + totals.thin;
  const shown =
    gaps.length < all ? `, of which ${formatCount(gaps.length)} ${gaps.length === 1 ? 'is' : 'are'} shown` : '';
  const foot = `${all === MAX_GAPS ? 'The widest ' : ''}${counted(all, 'gap')}: ${formatCount(totals.missing)} missing and ${formatCount(totals.thin)} thin${shown}.`;
  return [head, ...entries, all === 0 ? 'No topic is missing or thin.' : foot].join('\n\n');
}

function linesOf({ topic, kind, reason, related, site, competitors }: ContentGap): string[] {
  const each = competitors.filter(({ pages }) => pages > 0).length === 1 ? 2 : 1;
  const details = [
    reason,
    ...(related.length > 0 ? [`Also: ${related.join(', ')}`] : []),
    ...competitors.flatMap(({ examples }) => examples.slice(0, each).map(({ url }) => `Theirs: ${url}`)),
    ...site.examples.slice(0, 1).map(({ url }) => `Yours:  ${url}`),
  ];
  return [`${paint('bold', printable(topic))}  ${paint(STYLES[kind], kind)}`, ...details.map(printable)];
}

/** Calls each folder what its user did. The host that served it is gone when the command ends. */
export function withFolders(text: string, folderByHost: ReadonlyMap<string, string>): string {
  return text.replace(
    /(?:http:\/\/)?(127\.0\.0\.1:\d+)/g,
    (whole, host: string) => folderByHost.get(host)?.replace(/\/$/, '') ?? whole,
  );
}
