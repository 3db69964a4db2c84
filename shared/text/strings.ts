const UNTIDY_SPACE = /[\t\n\f\r]| {2}|^ | $/;

/** Strips and collapses ASCII whitespace, as `document.title` does. A no-break space is kept. */
export function collapseSpace(text: string): string {
  if (!UNTIDY_SPACE.test(text)) return text;
  const spaced = text.replace(/[\t\n\f\r ]+/g, ' ');
  return spaced.slice(spaced.startsWith(' ') ? 1 : 0, spaced.endsWith(' ') ? -1 : undefined);
}

/** Cuts to at most `length` UTF-16 units, never inside a surrogate pair. */
export function clip(text: string, length: number): string {
  if (text.length <= length) return text;
  const last = text.charCodeAt(length - 1);
  return text.slice(0, last >= 0xd800 && last <= 0xdbff ? length - 1 : length);
}

export function isSpace(code: number): boolean {
  return code === 32 || code === 10 || code === 9 || code === 13 || code === 12;
}

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

/** "1 page", "2,400 pages". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** "12 pages", "1,000 of 2,400 pages". */
export function describeCoverage({ read, total }: { read: number; total: number }, noun: string): string {
  return `${read < total ? `${formatCount(read)} of ` : ''}${counted(total, noun)}`;
}
