import render from 'dom-serializer';
import { RE2JS } from 're2js';
import { Page } from '../extract/scrape.ts';
import { compileXPath } from '../extract/xpath.ts';
import { attempt } from './attempt.ts';

/** For one expression in one resource. */
export const MAX_MATCHES = 500;

export interface Match {
  readonly selector: string;
  readonly value: string;
}

export interface RegexMatch extends Match {
  readonly source: 'headers' | 'content';
  /** A group that took no part in the match is left out. */
  readonly [group: `group_${number}`]: string;
  /** In UTF-16 units. */
  readonly start: number;
  readonly end: number;
}

export interface Found<Item> {
  readonly matches: Item[];
  /** Some expression has more than `MAX_MATCHES`. */
  readonly hasMore: boolean;
}

function firstOfEach<Item>(lists: readonly IteratorObject<Item>[]): Found<Item> {
  const taken = lists.map((list) => list.take(MAX_MATCHES + 1).toArray());
  return {
    matches: taken.flatMap((list) => list.slice(0, MAX_MATCHES)),
    hasMore: taken.some((list) => list.length > MAX_MATCHES),
  };
}

/** An element comes as its HTML, and anything else as its text. Text that is only white space is left out. */
export function xpathMatches(selectors: readonly string[], html: string): Found<Match> {
  const page = new Page(html);
  const select = (selector: string): IteratorObject<Match> =>
    compileXPath(selector)(page.mirror)
      .values()
      .map((node) => (typeof node === 'string' ? node.trim() : render(node, { encodeEntities: 'utf8' })))
      .filter((value) => value !== '')
      .map((value) => ({ selector, value }));
  return attempt(() => firstOfEach(selectors.map(select)), 'an expression cannot be evaluated on it');
}

/** Those in the headers come first. Empty matches are left out. */
export function regexMatches(
  patterns: readonly string[],
  texts: Record<RegexMatch['source'], string>,
): Found<RegexMatch> {
  return attempt(() => firstOfEach(patterns.map((pattern) => scan(pattern, texts))), 'it is too large to scan');
}

function* scan(selector: string, texts: Record<RegexMatch['source'], string>): Generator<RegexMatch> {
  const regex = RE2JS.compile(selector);
  const numbers = Array.from({ length: regex.groupCount() }, (_, at) => at + 1);
  for (const source of ['headers', 'content'] as const) {
    const matcher = regex.matcher(texts[source]);
    while (matcher.find()) {
      const value = matcher.group();
      if (!value) continue;
      const groups = numbers.map((number) => [`group_${number}`, matcher.group(number) ?? undefined]);
      yield { selector, value, source, ...Object.fromEntries(groups), start: matcher.start(), end: matcher.end() };
    }
  }
}
