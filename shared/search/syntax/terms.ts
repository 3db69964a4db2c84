import type { TextField } from '../fields.ts';
import { allOf, type Query } from '../query.ts';
import { patternsOf, piecesOf, wordsOf } from '../words.ts';
import { QueryFault } from './faults.ts';

export const MAX_EDITS = 2;
export const MAX_SLOP = 1000;

/** A word or a quotation, as it is written. */
export interface Written {
  readonly text: string;
  readonly isQuoted: boolean;
  /** What follows its `~`, if it has one. */
  readonly looseness: string | undefined;
  readonly fields: readonly TextField[];
  readonly at: number;
}

/** Undefined if it has no letter or digit. */
export function termOf(written: Written): Query | undefined {
  const { text, isQuoted, looseness, fields, at } = written;
  const patterns = isQuoted ? wordsOf(text) : patternsOf(text).filter((pattern) => /[^*?]/.test(pattern));
  if (patterns.length === 0) return undefined;
  if (patterns.some((pattern) => /[*?]/.test(pattern))) {
    if (looseness !== undefined) throw new QueryFault('a word with a wildcard cannot also be fuzzy', at);
    return wildcardsOf(patterns, written);
  }
  const phrase = (words: string[]): Query => ({
    kind: 'phrase',
    words,
    isOpen: isQuoted && /[\p{L}\p{N}]\*$/u.test(text),
    fields,
  });
  if (isQuoted) return nearOf(written) ?? phrase(patterns);
  if (looseness === undefined)
    return allOf(
      piecesOf(text)
        .map(wordsOf)
        .filter(({ length }) => length > 0)
        .map(phrase),
    );
  const edits = amountOf(looseness, MAX_EDITS, MAX_EDITS, at);
  return allOf(patterns.map((word) => ({ kind: 'fuzzy', word, edits, fields })));
}

function amountOf(looseness: string, usual: number, max: number, at: number): number {
  if (!/^\d*$/.test(looseness) || Number(looseness) > max)
    throw new QueryFault(`~ takes a whole number up to ${max} here`, at);
  return looseness === '' ? usual : Number(looseness);
}

/** The words of a quotation may have `slop` others among them. */
function nearOf({ text, looseness, fields, at }: Written): Query | undefined {
  const slop = looseness === undefined ? 0 : amountOf(looseness, 2, MAX_SLOP, at);
  const phrases = text
    .split(/\s+/)
    .map(wordsOf)
    .filter(({ length }) => length > 0);
  if (slop === 0 || phrases.length < 2) return undefined;
  return { kind: 'near', phrases, gap: slop + phrases.slice(1, -1).flat().length, fields };
}

/** Punctuation parts `e-mail*` into words. They keep their order only if the one wildcard is at the end. */
function wildcardsOf(patterns: readonly string[], { fields, at }: Written): Query {
  const phraseOf = (text: string): Query | undefined =>
    /^[^*?]+\**$/.test(text)
      ? { kind: 'phrase', words: text.replace(/\*+$/, '').split(' '), isOpen: text.endsWith('*'), fields }
      : undefined;
  return (
    phraseOf(patterns.join(' ')) ??
    allOf(patterns.map((pattern) => phraseOf(pattern) ?? { kind: 'wildcard', pattern, at, fields }))
  );
}
