import type { Attribute, TextField } from './fields.ts';

interface InText {
  readonly fields: readonly TextField[];
}

/** Words that follow each other. Most have one. */
export interface Phrase extends InText {
  readonly kind: 'phrase';
  readonly words: readonly string[];
  /** The last is only the start of a word. */
  readonly isOpen: boolean;
}

/** Phrases in any order, with at most `gap` words from the end of the first to the start of the last. */
export interface Near extends InText {
  readonly kind: 'near';
  readonly phrases: readonly (readonly string[])[];
  readonly gap: number;
}

export interface Wildcard extends InText {
  readonly kind: 'wildcard';
  readonly pattern: string;
  /** Where it stands in the query. */
  readonly at: number;
}

export interface Fuzzy extends InText {
  readonly kind: 'fuzzy';
  readonly word: string;
  readonly edits: number;
}

export interface Bound {
  readonly value: string | number;
  readonly isInside: boolean;
}

/** A list passes if any of its items does, and nothing passes without a value. Text is compared in lower case. */
export type Test = { readonly like: string } | { readonly from?: Bound; readonly to?: Bound };

export interface Group {
  readonly kind: 'group';
  readonly must: readonly Query[];
  readonly mustNot: readonly Query[];
  readonly should: readonly Query[];
  /** Of `should`. */
  readonly atLeast: number;
}

/** What every search syntax is parsed to. Its words are folded, and hold nothing but letters and digits. */
export type Query =
  | Phrase
  | Near
  | Wildcard
  | Fuzzy
  | Group
  | ({ readonly kind: 'filled' } & InText)
  | { readonly kind: 'attribute'; readonly name: Attribute; readonly test: Test }
  | { readonly kind: 'boost'; readonly query: Query; readonly by: number };

export function group(parts: Partial<Omit<Group, 'kind'>>): Group {
  return { kind: 'group', must: [], mustNot: [], should: [], atLeast: 0, ...parts };
}

export const EVERYTHING = group({});
export const NOTHING = group({ atLeast: 1 });

export function allOf(must: readonly Query[]): Query {
  return must.length === 1 ? (must[0] as Query) : group({ must });
}

export function anyOf(should: readonly Query[]): Query {
  return should.length === 1 ? (should[0] as Query) : group({ should, atLeast: 1 });
}
