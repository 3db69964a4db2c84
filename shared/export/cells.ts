/**
 * Where a spreadsheet could see a formula begin: at the start of the cell, and after anything that it might take for a
 * separator, as it does `;` in much of Europe. https://owasp.org/www-community/attacks/CSV_Injection
 */
export const FORMULA_START = String.raw`(^|[;\t\r\n])([\s"]*[=+\-@＝＋－＠])`;
/** The same, but it also matches where no formula follows, so that a long run of blanks is read only once. */
const CELL_START = new RegExp(FORMULA_START.replace(/\]\)$/, ']?)'), 'g');

/** Text as a cell of a file with commas, in which it stays text. */
export function csvCell(text: string): string {
  const inert = text.replace(CELL_START, (all, before, start) => (/[^\s"]$/.test(start) ? `${before}'${start}` : all));
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
