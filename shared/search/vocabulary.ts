import { fits } from './words.ts';

/** Longer words are found only as they are, or by their start. */
export const MAX_WORD_LENGTH = 40;

/** Every word that a site's pages show, sorted. */
export class Vocabulary {
  readonly #words: readonly string[];

  constructor(words: readonly string[]) {
    this.#words = words;
  }

  /** It stops at one more than `limit`. */
  fitting(pattern: string, limit: number): string[] {
    const longest = pattern.split(/[*?]/).reduce((one, other) => (other.length > one.length ? other : one));
    const found: string[] = [];
    for (const word of this.#words)
      if (word.includes(longest) && fits(word, pattern) && found.push(word) > limit) break;
    return found;
  }

  /**
   * Those within so many insertions, deletions, changes and swaps of neighbours, with their distances. Words that start
   * alike share their rows of the table, and a start that is already too far off is skipped with all that follows from it.
   */
  near(wanted: string, edits: number): [word: string, distance: number][] {
    const rows = [Array.from({ length: wanted.length + 1 }, (_, at) => at)];
    const found: [string, number][] = [];
    let previous = '';
    for (let place = 0; place < this.#words.length; ) {
      const word = this.#words[place] as string;
      let known = 0;
      while (known + 1 < rows.length && word[known] === previous[known]) known++;
      rows.length = known + 1;
      previous = word;
      let isInReach = true;
      while (isInReach && rows.length <= word.length) isInReach = addRow(rows, word, wanted) <= edits;
      const distance = rows.at(-1)?.at(-1) as number;
      if (isInReach && distance <= edits) found.push([word, distance]);
      place = isInReach ? place + 1 : this.#after(word.slice(0, rows.length - 1), place);
    }
    return found;
  }

  /** The first place from `from` on whose word does not start so. */
  #after(start: string, from: number): number {
    let step = 1;
    let last = from;
    for (; this.#words[last + step]?.startsWith(start); step *= 2) last += step;
    for (; step >= 1; step /= 2) if (this.#words[last + step]?.startsWith(start)) last += step;
    return last + 1;
  }
}

/** Adds the row for the next letter of `word`, and returns its least distance. */
function addRow(rows: number[][], word: string, wanted: string): number {
  const at = rows.length - 1;
  const above = rows[at] as number[];
  const row = [at + 1];
  for (let column = 0; column < wanted.length; column++) {
    const changed = (above[column] as number) + Number(word[at] !== wanted[column]);
    const isSwap = at > 0 && column > 0 && word[at] === wanted[column - 1] && word[at - 1] === wanted[column];
    const swapped = isSwap ? (rows[at - 1]?.[column - 1] as number) + 1 : changed;
    row.push(Math.min(changed, swapped, (above[column + 1] as number) + 1, (row[column] as number) + 1));
  }
  rows.push(row);
  return Math.min(...row);
}
