/**
 * What a word is, for the index, for queries and for excerpts alike. FTS5's `ascii` tokenizer takes every character
 * beyond ASCII as a letter, so all that depends on Unicode is decided here, once.
 */

const SCRIPTS = ['scx=Han', 'scx=Hiragana', 'scx=Katakana', 'sc=Hangul', 'sc=Thai', 'sc=Lao', 'sc=Khmer', 'sc=Myanmar'];
/** Each character of these is a word, and a query for several is a phrase. So nothing depends on a dictionary. */
const UNSPACED = `[${SCRIPTS.map((script) => `\\p{${script}}`).join('')}]`;
const LETTER = String.raw`[\p{L}\p{M}\p{N}]`;
const VOICING = String.raw`[\u3099\u309a\uff9e\uff9f]?`;
/** They are inside words, and do not show. */
const INVISIBLE = String.raw`[\u00ad\u200c\u200d\u2060\ufe00-\ufe0f]`;
/** Those of Latin, Greek and Cyrillic, and the vowel signs of Hebrew and Arabic. Other scripts need theirs. */
const ACCENTS = /[\u0300-\u036f]|[\u0591-\u05c7]|[\u064b-\u065f]|\u0640/g;
const PLAIN: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
  ħ: 'h',
  ς: 'σ',
};

const BEYOND_ASCII = new RegExp(String.raw`[${UNSPACED}&&${LETTER}]${VOICING}|\P{ASCII}`, 'gv');
const IS_LETTER = new RegExp(LETTER, 'u');
const IS_INVISIBLE = new RegExp(INVISIBLE, 'u');
const ONE_UNSPACED = new RegExp(`[${UNSPACED}&&${LETTER}]${VOICING}`, 'gv');
const NO_LETTER = new RegExp(`[^${LETTER}]`, 'gv');
const WRITTEN_WORD = new RegExp(`${ONE_UNSPACED.source}|[[${LETTER}--${UNSPACED}]${INVISIBLE}]+`, 'gv');
const NOT_ASCII = /[^\0-\x7f]/;

const folded = new Map<string, string>();

function fold(character: string): string {
  let result = folded.get(character);
  if (result !== undefined) return result;
  const bare = character.normalize('NFKD').toLowerCase().replace(ACCENTS, '').normalize('NFC');
  result = (PLAIN[bare] ?? bare).replace(NO_LETTER, ' ').replace(ONE_UNSPACED, ' $& ');
  if (IS_INVISIBLE.test(character)) result = '';
  else if (!IS_LETTER.test(character)) result = ' ';
  if (folded.size < 200_000) folded.set(character, result);
  return result;
}

/** Text as the index is given it. ASCII is left as it is. */
export function indexable(text: string): string {
  return NOT_ASCII.test(text) ? text.normalize().replace(BEYOND_ASCII, fold) : text;
}

export function wordsOf(text: string): string[] {
  return (
    indexable(text)
      .toLowerCase()
      .match(/[a-z\d\x80-\uffff]+/g) ?? []
  );
}

/** The same, with `*` and `?` as letters. */
export function patternsOf(text: string): string[] {
  return (
    indexable(text)
      .toLowerCase()
      .match(/[a-z\d*?\x80-\uffff]+/g) ?? []
  );
}

export interface PlacedWord {
  readonly word: string;
  readonly start: number;
  readonly end: number;
}

export function* placedWords(text: string): Generator<PlacedWord> {
  for (const { 0: written, index: start } of text.matchAll(WRITTEN_WORD)) {
    const end = start + written.length;
    if (!NOT_ASCII.test(written)) yield { word: written.toLowerCase(), start, end };
    else for (const word of wordsOf(written)) yield { word, start, end };
  }
}

const MAY_BE_SEVERAL = new RegExp(`^[${UNSPACED}--\\p{sc=Hangul}]{4,}$`, 'v');
let segmenter: Intl.Segmenter | undefined;

/** Parts what was typed without spaces. A single character says too little alone, and stays with its neighbour. */
export function piecesOf(typed: string): string[] {
  if (!MAY_BE_SEVERAL.test(typed)) return [typed];
  segmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
  const pieces: string[] = [];
  for (const { segment } of segmenter.segment(typed)) {
    const joins = pieces.length > 0 && (segment.length === 1 || pieces.at(-1)?.length === 1);
    pieces.push(joins ? pieces.pop() + segment : segment);
  }
  return pieces;
}

/** Whether a text fits a pattern in which `*` stands for anything, and `one` for any one character. */
export function fits(text: string, pattern: string, one = '?'): boolean {
  let [at, place, star, resumeAt] = [0, 0, -1, 0];
  while (at < text.length) {
    if (pattern[place] === '*') [star, resumeAt] = [place++, at];
    else if (pattern[place] === text[at] || pattern[place] === one) [at, place] = [at + 1, place + 1];
    else if (star === -1) return false;
    else [at, place] = [++resumeAt, star + 1];
  }
  while (pattern[place] === '*') place++;
  return place === pattern.length;
}
