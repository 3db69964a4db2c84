import { wordsOf } from '../search/words.ts';
import { stemOf } from './stems.ts';
import { ARTICLES, JOINERS, stopWordsOf } from './stop-words.ts';

const MAX_WORDS = 3;
/** A dictionary cuts these scripts finer than spaces would. */
const MAX_UNSPACED_WORDS = 4;
const MAX_WORD_LENGTH = 40;
const MAX_REMEMBERED = 500_000;

const UNSPACED = String.raw`[[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]&&[\p{L}\p{M}]]`;
const LETTERS = String.raw`[[\p{L}\p{M}\p{N}_\u00ad]--${UNSPACED}]+`;
/** Dictionary segmentation slows down on long input. `node.js`, `pg_dump`, `TCP/IP`, `C++` and an address are one word each. */
const TOKEN = new RegExp(
  String.raw`(${UNSPACED}{1,500})|${LETTERS}(?:(?:[.@]|://|(?<=[A-Z]{2})/)${LETTERS}){0,9}(?:\+\+|#)?`,
  'gv',
);
const IS_UNSPACED = new RegExp(UNSPACED, 'v');
/** Numbers, versions, addresses, abbreviations such as "e.g", Japanese endings, and single letters. Not "3D" or "2FA". */
const SAYS_NOTHING =
  /^(?!\d(?:[dgk]|fa)$)v?\p{N}|^[^\p{L}]*$|@|:\/\/|^www\.|\.(?:com|org|net|html?)$|^\p{L}\.[\p{L}\p{N}](?:\.|$)|^\p{sc=Hiragana}+$|^[^\p{sc=Han}]$|^[ivx]{2,4}$/u;
const BETWEEN_WORDS = /^[\s'’]?$/;
const HYPHEN = /^[-\u2010\u2011]$/;
const INSIDE_WORD = /^[-\u2010\u2011'’]$/;
const GOES_ON = /^[-\u2010\u2011]\p{L}/u;

interface Word {
  /** Empty for a word that says nothing of a subject. */
  readonly stem: string;
  readonly lower: string;
  readonly isUnspaced: boolean;
  /** How often it stands inside a sentence, where a capital means a name. */
  inSentences: number;
}

/** `key` is the same whatever the case, accents, number and order of the words. `first` is the first one's stem. */
export type PhraseSink = (key: string, start: number, end: number, first: string) => void;

export function stemsIn(key: string): string[] {
  return key.split(' ');
}

let segmenter: Intl.Segmenter | undefined;

/** Finds phrases in texts of one language, and learns on the way how its words are written. */
export class Lexicon {
  readonly #language: string;
  readonly #stopWords: ReadonlySet<string>;
  readonly #words = new Map<string, Word>();

  constructor(language: string) {
    this.#language = language;
    this.#stopWords = stopWordsOf(language);
  }

  /**
   * Gives each run of a few words that crosses no punctuation, and no stop word but one such as "of". It neither starts
   * nor ends inside a word with hyphens. Returns the number of words, stop words too.
   */
  scan(text: string, isProse: boolean, sink: PhraseSink): number {
    const run: { stem: string; start: number | undefined }[] = [];
    let [before, isJoining, words] = [0, false, 0];
    /** Where the word with hyphens began, as long as it has had only stop words: "in-memory". */
    let opening: number | undefined;
    this.#eachWord(text, (word, start, end) => {
      const { stem, lower, isUnspaced } = word;
      const gap = text.slice(before, start);
      if (isProse && gap === ' ') word.inSentences++;
      const isHyphened = before > 0 && HYPHEN.test(gap);
      if (!isHyphened && !BETWEEN_WORDS.test(gap)) run.length = 0;
      if (!isHyphened) opening = start;
      if (before === 0 || !INSIDE_WORD.test(gap)) words++;
      before = end;
      if (stem === '') {
        isJoining = isHyphened || JOINERS.has(lower) || (isJoining && ARTICLES.has(lower));
        if (!isJoining) run.length = 0;
        return;
      }
      run.push({ stem, start: opening });
      [isJoining, opening] = [false, undefined];
      while (run.length > (isUnspaced ? MAX_UNSPACED_WORDS : MAX_WORDS)) run.shift();
      if (GOES_ON.test(text.slice(end, end + 2))) return;
      const stems: string[] = [];
      for (const first of run.toReversed()) {
        if (stems.includes(first.stem)) break;
        stems.push(first.stem);
        if (first.start !== undefined && end - first.start > 1)
          sink(stems.sort().join(' '), first.start, end, first.stem);
      }
    });
    return words;
  }

  /** The key of a name as a whole, such as a folder's, in which even a stop word counts. Empty if it has no word. */
  keyOf(name: string): string {
    const words: Word[] = [];
    this.#eachWord(name, (word) => words.push(word));
    const telling = words.flatMap(({ stem }) => stem || []);
    const stems =
      telling.length > 0 ? telling : words.flatMap(({ lower }) => (SAYS_NOTHING.test(lower) ? [] : this.#stem(lower)));
    return [...new Set(stems)].sort().join(' ');
  }

  /** Takes away the capitals that a phrase has only from standing in a heading, or first in a sentence. */
  plain(phrase: string): string {
    if (this.#language === 'de') return phrase;
    const countOf = (word: string): number => this.#words.get(word)?.inSentences ?? 0;
    return phrase.replace(/(?<!\p{L})\p{Lu}\p{Ll}+(?!\p{L})/gu, (word) =>
      countOf(word.toLowerCase()) * 2 >= countOf(word) ? word.toLowerCase() : word,
    );
  }

  #eachWord(text: string, visit: (word: Word, start: number, end: number) => void): void {
    for (const { 0: token, 1: unspaced, index: start } of text.matchAll(TOKEN)) {
      if (unspaced === undefined) visit(this.#word(token), start, start + token.length);
      else {
        segmenter ??= new Intl.Segmenter('en', { granularity: 'word' });
        for (const { segment, index } of segmenter.segment(unspaced))
          visit(this.#word(segment), start + index, start + index + segment.length);
      }
    }
  }

  #word(written: string): Word {
    let word = this.#words.get(written);
    if (word === undefined) {
      const lower = written.normalize('NFKC').toLowerCase();
      const isStop = lower.length > MAX_WORD_LENGTH || this.#stopWords.has(lower) || SAYS_NOTHING.test(lower);
      const singular = /^[A-Z]{2,}s$/.test(written) ? lower.slice(0, -1) : lower;
      word = { stem: isStop ? '' : this.#stem(singular), lower, isUnspaced: IS_UNSPACED.test(lower), inSentences: 0 };
      if (this.#words.size < MAX_REMEMBERED) this.#words.set(written, word);
    }
    return word;
  }

  #stem(lower: string): string {
    return stemOf(wordsOf(lower).join(''), this.#language) + (/[+#]+$/.exec(lower)?.[0] ?? '');
  }
}
