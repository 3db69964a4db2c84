import { formatCount } from '../text/strings.ts';
import type { Mark } from './excerpts.ts';
import type { Attribute, Column, TextField, Value } from './fields.ts';
import type { SearchIndex } from './index/reader.ts';
import type { Bound, Fuzzy, Group, Query, Test, Wildcard } from './query.ts';
import { QueryFault } from './syntax/faults.ts';
import { type Scores, type Sought, scoreText } from './text-scores.ts';
import { fits } from './words.ts';

export const MAX_EXPANSION = 1000;
export const MAX_FUZZY_WORDS = 50;

/** Only folded words get here, and they hold no quote. So nothing that a user types is ever syntax to FTS5. */
function quoted(words: readonly string[]): string {
  return `"${words.join(' ')}"`;
}

function phraseOf(words: readonly string[]): Sought {
  return { expression: quoted(words), words };
}

/** Scores a query's leaves with FTS5, and does the rest on arrays, where FTS5 has no boosts and no "two of three". */
export class Evaluation {
  /** What the hits were found by. */
  readonly marks: Mark[] = [];
  readonly #index: SearchIndex;
  readonly #columnOf: (name: Attribute) => Column;

  constructor(index: SearchIndex, columnOf: (name: Attribute) => Column) {
    this.#index = index;
    this.#columnOf = columnOf;
  }

  scores(query: Query): Scores {
    switch (query.kind) {
      case 'group':
        return this.#group(query);
      case 'boost':
        return this.scores(query.query).map((score) => score * query.by);
      case 'phrase':
        this.marks.push(query);
        return scoreText(
          this.#index,
          query.fields,
          query.isOpen ? { expression: `${quoted(query.words)} *` } : phraseOf(query.words),
        );
      case 'near':
        this.marks.push(...query.phrases.map((words) => ({ words, isOpen: false })));
        return scoreText(this.#index, query.fields, {
          expression: `NEAR(${query.phrases.map(quoted).join(' ')}, ${query.gap})`,
        });
      case 'wildcard':
        return this.#wildcard(query);
      case 'fuzzy':
        return this.#fuzzy(query);
      case 'filled': {
        const lengths = query.fields.map((field) => this.#index.lengthsOf(field).words);
        return this.#passing((row) => lengths.some((words) => words[row]), Boolean);
      }
      case 'attribute':
        return this.#passing(this.#columnOf(query.name), predicateOf(query.test));
    }
  }

  #passing(column: Column, passes: (value: Value) => boolean): Scores {
    const scores = this.#none();
    for (let row = 0; row < scores.length; row++) {
      const value = column(row);
      if (typeof value === 'object' ? value?.some(passes) : value !== undefined && passes(value)) scores[row] = 0;
    }
    return scores;
  }

  #none(): Scores {
    return new Float32Array(this.#index.size).fill(Number.NaN);
  }

  #group({ must, mustNot, should, atLeast }: Group): Scores {
    const { size } = this.#index;
    const [total, counts] = [new Float32Array(size), new Uint8Array(size)];
    for (const query of must) {
      const scores = this.scores(query);
      for (let row = 0; row < size; row++) (total[row] as number) += scores[row] as number;
    }
    for (const query of should) {
      const scores = this.scores(query);
      for (let row = 0; row < size; row++) {
        if (Number.isNaN(scores[row])) continue;
        (total[row] as number) += scores[row] as number;
        (counts[row] as number)++;
      }
    }
    const wanted = this.marks.length;
    for (const query of mustNot) {
      const scores = this.scores(query);
      for (let row = 0; row < size; row++) if (!Number.isNaN(scores[row])) total[row] = Number.NaN;
    }
    this.marks.length = wanted;
    for (let row = 0; row < size; row++) if ((counts[row] as number) < atLeast) total[row] = Number.NaN;
    return total;
  }

  #anyWord(fields: readonly TextField[], words: readonly string[]): Scores {
    this.marks.push(...words.map((word) => ({ words: [word], isOpen: false })));
    if (words.length === 0) return this.#none();
    return scoreText(
      this.#index,
      fields,
      words.length === 1 ? phraseOf(words) : { expression: words.map((word) => quoted([word])).join(' OR ') },
    );
  }

  #wildcard({ pattern, fields, at }: Wildcard): Scores {
    const words = this.#index.vocabulary.fitting(pattern, MAX_EXPANSION);
    if (words.length > MAX_EXPANSION)
      throw new QueryFault(`this stands for over ${formatCount(MAX_EXPANSION)} words, so give more letters`, at);
    return this.#anyWord(fields, words);
  }

  /** A row counts by its nearest word alone, and a rare misspelling does not outrank the word itself. */
  #fuzzy({ word, edits, fields }: Fuzzy): Scores {
    const near = this.#index.vocabulary.near(word, edits).filter(([, distance]) => distance > 0);
    const kept = near.sort(([, one], [, other]) => one - other).slice(0, MAX_FUZZY_WORDS);
    const scores = this.#anyWord(fields, [word]);
    for (let distance = 1; distance <= edits; distance++) {
      const least = scores.reduce(
        (low, score) => (Number.isNaN(score) ? low : Math.min(low, score)),
        Number.POSITIVE_INFINITY,
      );
      const words = kept.flatMap(([other, its]) => (its === distance ? other : []));
      const further = this.#anyWord(fields, words);
      const most = further.reduce((high, score) => Math.max(high, score || 0), 0);
      const factor = Math.min(1, least / most) / 2;
      for (let row = 0; row < scores.length; row++)
        if (Number.isNaN(scores[row])) scores[row] = (further[row] as number) * factor;
    }
    return scores;
  }
}

function predicateOf(test: Test): (value: Value) => boolean {
  if ('like' in test) {
    const { like } = test;
    if (!like.includes('*')) return (value) => value === like || String(value).toLowerCase() === like;
    const longest = like.split('*').reduce((one, other) => (other.length > one.length ? other : one));
    return (value) => {
      const text = String(value).toLowerCase();
      return text.includes(longest) && fits(text, like, '*');
    };
  }
  const isWithin = (bound: Bound | undefined, value: Value, side: 'from' | 'to'): boolean =>
    bound === undefined || (value === bound.value ? bound.isInside : value > bound.value === (side === 'from'));
  return (given) => {
    const value = typeof given === 'number' ? given : String(given).toLowerCase();
    return isWithin(test.from, value, 'from') && isWithin(test.to, value, 'to');
  };
}
