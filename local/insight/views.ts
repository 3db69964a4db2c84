import type { DesignReport } from '../../shared/insight/design/report.ts';
import type { DuplicateReport } from '../../shared/insight/duplicates.ts';
import type { KeywordReport } from '../../shared/insight/keywords/report.ts';
import type { StructuredReport } from '../../shared/insight/structured/report.ts';
import type { TechnologyReport } from '../../shared/insight/technologies/report.ts';
import { clip, counted, describeCoverage, formatCount } from '../../shared/text/strings.ts';
import { formatTable, paint, printable } from '../cli/terminal.ts';

const SHOWN = 20;
const SHOWN_URLS = 5;
const MAX_CELL = 70;

const percent = (share: number): string => `${Math.round(share * 100)}%`;
const short = (text: string): string => (text.length > MAX_CELL ? `${clip(text, MAX_CELL - 1)}…` : text);

/** Nothing, if it has no rows. */
function table(head: readonly string[], rows: readonly string[][], limit = SHOWN): string {
  const more = rows.length > limit ? `\nand ${formatCount(rows.length - limit)} more, with --json` : '';
  return rows.length === 0 ? '' : formatTable(head, rows.slice(0, limit)) + more;
}

function joined(parts: readonly string[], nothing: string, foot: string): string {
  const shown = parts.filter(Boolean);
  return [...(shown.length === 0 ? [nothing] : shown), foot].join('\n\n');
}

function technologies({ technologies: found, pages, files }: TechnologyReport): string {
  const rows = found.map(({ name, version, categories, confidence, signals: [surest] }) => [
    name,
    version ?? '',
    categories.join(', '),
    percent(confidence),
    short(surest?.kind === 'implied' ? `implied by ${surest.evidence}` : `${surest?.kind} ${surest?.evidence}`),
  ]);
  return joined(
    [table(['Technology', 'Version', 'Category', 'Sure', 'Signal'], rows, rows.length)],
    'No technology was recognised.',
    `From ${describeCoverage(pages, 'page')} and ${describeCoverage(files, 'file')}.`,
  );
}

function design({ colors, typography, spacing, breakpoints, components, pages, sheets }: DesignReport): string {
  const scales = { Sizes: typography.sizes, Weights: typography.weights, Spacing: spacing, Breakpoints: breakpoints };
  const lines = Object.entries(scales).flatMap(([name, all]) => {
    const values = all.slice(0, SHOWN / 2).map(({ value, count }) => `${printable(value)} (${formatCount(count)})`);
    return all.length === 0 ? [] : `${paint('bold', name.padEnd(12))} ${values.join(', ')}`;
  });
  return joined(
    [
      table(
        ['Colour', 'Uses', 'Roles', 'Variables'],
        colors.map((one) => [one.value, formatCount(one.count), one.roles.join(', '), short(one.variables.join(', '))]),
      ),
      table(
        ['Font', 'Uses', 'Fallbacks'],
        typography.families.map((one) => [one.family, formatCount(one.count), short(one.fallbacks.join(', '))]),
      ),
      lines.join('\n'),
      table(
        ['Component', 'Elements', 'Pages', 'Classes'],
        components.map((one) => [
          one.name,
          formatCount(one.count),
          formatCount(one.pages),
          short(one.classes.join(' ')),
        ]),
      ),
    ],
    'No styles were found.',
    `From ${describeCoverage(pages, 'page')} and ${describeCoverage(sheets, 'style sheet')}.`,
  );
}

function keywords({ keywords: single, phrases, groups, words, pages }: KeywordReport): string {
  const listed = (name: string, all: typeof single): string =>
    table(
      [name, 'Count', 'Density', 'Pages'],
      all.map((one) => [one.keyword, formatCount(one.count), `${one.density.toFixed(2)}%`, formatCount(one.pages)]),
    );
  const together = groups.map((one) => [one.keywords.join(', '), one.strength.toFixed(2), formatCount(one.pages)]);
  return joined(
    [listed('Keyword', single), listed('Phrase', phrases), table(['Together', 'Strength', 'Pages'], together)],
    'No keywords were found.',
    `From ${counted(words, 'word')} on ${describeCoverage(pages, 'page')}.`,
  );
}

function duplicates({ exact, near, totals, pages }: DuplicateReport): string {
  const group = (title: string, count: number, lines: readonly string[]): string =>
    [
      paint('bold', `${counted(count, 'page')} ${title}`),
      ...lines.slice(0, SHOWN_URLS).map(printable),
      ...(count > SHOWN_URLS ? [`and ${formatCount(count - SHOWN_URLS)} more`] : []),
    ].join('\n  ');
  const more = Math.max(totals.exact, totals.near) > SHOWN ? ' These are the largest; --json has more.' : '';
  return joined(
    [
      ...exact.slice(0, SHOWN).map(({ count, urls }) => group('with the same text', count, urls)),
      ...near.slice(0, SHOWN).map(({ count, members }) =>
        group(
          'with much the same text',
          count,
          members.map(({ url, similarity }) => `${percent(similarity)}  ${url}`),
        ),
      ),
    ],
    'No page is a copy of another.',
    `${counted(totals.exact, 'group')} of exact copies and ${formatCount(totals.near)} of near duplicates, in ${describeCoverage(pages, 'page')}.${more}`,
  );
}

function structured_data({ items, total, next_offset, pages }: StructuredReport): string {
  const rows = items.map((item) =>
    item.format === 'table'
      ? [item.url, item.format, counted(item.rows.length, 'row'), short(item.caption ?? item.headers.join(', '))]
      : [item.url, item.format, item.valid ? item.types.join(', ') : '(broken)', short(JSON.stringify(item.data))],
  );
  const sampled = pages.read < pages.total ? ` Tables are from ${describeCoverage(pages, 'page')}.` : '';
  const next = next_offset === null ? '' : ` For more, add --offset ${next_offset}.`;
  return joined(
    [table(['URL', 'Format', 'Type', 'Content'], rows, rows.length)],
    'Nothing was found.',
    `${describeCoverage({ read: items.length, total }, 'item')}.${sampled}${next}`,
  );
}

/** Each answer, for a terminal. */
export const VIEWS = { technologies, design, keywords, duplicates, structured_data };
