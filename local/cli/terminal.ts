import { styleText } from 'node:util';
import type { Severity } from '../../shared/audit/rule.ts';
import { clip } from '../../shared/text/strings.ts';

const MIN_COLUMN = 12;

type Style = Parameters<typeof styleText>[0];

export const SEVERITY_STYLES: Record<Severity, Style> = { error: 'red', warning: 'yellow', info: 'cyan' };

/** Shows control characters as escapes, so that a site's or a file's text cannot steer the terminal. Keeps line feeds. */
export function printable(text: string): string {
  return text.replace(
    /(?!\n)[\p{Cc}\p{Bidi_Control}]/gu,
    (code) => `\\u${code.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Colour, where standard output is a terminal that wants it. */
export function paint(style: Style, text: string): string {
  return styleText(style, text, { stream: process.stdout });
}

/** Results go to standard output; progress, notices and errors to standard error. */
export function notify(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** "0.8 s", "42 s", "3 min 5 s", "2 h 10 min". */
export function formatDuration(ms: number): string {
  const seconds = Math.round(ms / 1000);
  if (seconds < 10) return `${(ms / 1000).toFixed(1)} s`;
  if (seconds < 60) return `${seconds} s`;
  const minutes = Math.floor(seconds / 60);
  return minutes < 60 ? `${minutes} min ${seconds % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** "2026-03-01 09:30", in this machine's time zone. */
export function formatTime(time: number): string {
  return new Date(time).toLocaleString('sv-SE', { dateStyle: 'short', timeStyle: 'short' });
}

/** Cents, or two figures of what is less. */
export function formatDollars(amount: number): string {
  const digits = amount >= 0.1 || amount === 0 ? { maximumFractionDigits: 2 } : { maximumSignificantDigits: 2 };
  return amount.toLocaleString('en-US', { style: 'currency', currency: 'USD', ...digits });
}

/** Aligned columns under a heading. A cell cannot steer the terminal, or break its line. */
export function formatTable(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const lines = [head, ...rows].map((cells) => cells.map((cell) => printable(cell).replaceAll('\n', ' ')));
  const widths = head.map((_, at) => Math.max(...lines.map((cells) => cells[at]?.length ?? 0)));
  // On a terminal the widest columns give way, so that no line wraps.
  const room = (process.stdout.columns || Number.POSITIVE_INFINITY) - 2 * (head.length - 1);
  let most = Math.max(...widths);
  while (most > MIN_COLUMN && widths.reduce((sum, width) => sum + Math.min(width, most), 0) > room) most--;
  const fitted = (cell: string, at: number): string =>
    (cell.length > most ? `${clip(cell, most - 1)}…` : cell).padEnd(Math.min(most, widths[at] ?? 0));
  const [first = '', ...others] = lines.map((cells) => cells.map(fitted).join('  ').trimEnd());
  return [paint('bold', first), ...others].join('\n');
}
