import { RE2JS } from 're2js';

export function linesOf(text: string): string[] {
  return text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'));
}

/** As Python's `fnmatch`: `*`, `?`, `[abc]` and `[!abc]`. A bracket that is not closed stands for itself. */
export function fnmatchPattern(pattern: string): string {
  return pattern.replace(/\*+|\[(!?)(\]?[^\]]*)\]|[^\w/]/gu, (token, not: string, members?: string) => {
    if (members) return setOf(members, not === '!');
    if (token.startsWith('*') || token === '?') return token === '?' ? '.' : '.*';
    return [...token].map(escaped).join('');
  });
}

function escaped(character: string): string {
  return `\\x{${character.codePointAt(0)?.toString(16)}}`;
}

/** A range that runs backwards is empty. */
function setOf(members: string, isNegated: boolean): string {
  const ranges = [...members.matchAll(/(.)(?:-(.))?/gsu)].flatMap(([, from = '', to = from]) =>
    Number(from.codePointAt(0)) > Number(to.codePointAt(0)) ? [] : `${escaped(from)}-${escaped(to)}`,
  );
  if (ranges.length === 0) return isNegated ? '.' : String.raw`[^\s\S]`;
  return `[${isNegated ? '^' : ''}${ranges.join('')}]`;
}

/** Whether a URL, or its path, fits any of the patterns. One without a `*` is also the start of a path. */
export function exclusionOf(patterns: readonly string[]): (url: string) => boolean {
  if (patterns.length === 0) return () => false;
  const expressions = patterns.map((pattern) => fnmatchPattern(pattern) + (pattern.includes('*') ? '' : '.*'));
  const regex = RE2JS.compile(`(?s)^(?:${expressions.join('|')})$`);
  const fits = (url: string): boolean => {
    const rest = url.replace(/^[a-z]+:\/\/[^/?#]*/i, '');
    return [url, rest, rest.replace(/[?#].*/s, '')].some((text) => regex.test(text));
  };
  const known = new Map<string, boolean>();
  return (url) => {
    const verdict = known.get(url) ?? fits(url);
    if (known.size < 100_000) known.set(url, verdict);
    return verdict;
  };
}
