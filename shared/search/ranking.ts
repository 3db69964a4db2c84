import { EDGE, type TextField } from './fields.ts';
import { group, type Query } from './query.ts';
import type { Parsed } from './syntax/parser.ts';
import type { Scores } from './text-scores.ts';

/** Nobody pages further, and it bounds the sorting. */
export const MAX_OFFSET = 10_000;
const MAX_FAVOURED_WORDS = 40;

const HEADS: readonly TextField[] = ['title', 'h1', 'headings'];

/** Finds what the query finds. A page gains by having its words in their order, and more if a heading has no others. */
export function favouringPhrase({ query, words }: Parsed): Query {
  if (words.length === 0 || words.length > MAX_FAVOURED_WORDS) return query;
  const whole: Query = { kind: 'phrase', words: [EDGE, ...words, EDGE], isOpen: false, fields: HEADS };
  const inOrder: Query = { kind: 'phrase', words, isOpen: false, fields: [...HEADS, 'description', 'content'] };
  return group({ must: [query], should: words.length === 1 ? [whole] : [whole, inOrder] });
}

export function matchingRows(scores: Scores, among?: readonly boolean[]): Int32Array {
  const rows = new Int32Array(scores.length);
  let count = 0;
  for (let row = 0; row < scores.length; row++)
    if (!Number.isNaN(scores[row]) && (among === undefined || among[row])) rows[count++] = row;
  return rows.subarray(0, count);
}

/** The best `count` of the rows, best first. Ties keep the order of the crawl, so pages of results never overlap. */
export function best(rows: Int32Array, scores: Scores, count: number): number[] {
  const order = (one: number, other: number): number =>
    (scores[other] as number) - (scores[one] as number) || one - other;
  const kept: number[] = [];
  let least = Number.NEGATIVE_INFINITY;
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at] as number;
    if ((scores[row] as number) <= least || kept.push(row) < 2 * count + 100) continue;
    kept.sort(order).length = count;
    least = scores[kept.at(-1) as number] as number;
  }
  return kept.sort(order).slice(0, count);
}
