import { type TextField, WEIGHTS } from './fields.ts';
import type { SearchIndex } from './index/reader.ts';

/** A phrase that more rows than this have in a field tells little about any, and counts the same in each. */
export const MAX_SCORED_ROWS = 20_000;
/** What a phrase gains from the other fields that have it, beside its best. */
const TIE = 0.3;
/** For each index. */
const KEPT_BYTES = 32 * 1024 * 1024;

/** By row. One that does not match has NaN, which every sum and product keeps. */
export type Scores = Float32Array;

/** The scores of a site's commonest words, which are the slowest to read and the most often asked for. */
const common = new WeakMap<SearchIndex, Map<string, Scores>>();

/** BM25 in each field, with one rarity for them all. Any `expression` but one phrase counts the same wherever it matches. */
export function scoreText(
  index: SearchIndex,
  fields: readonly TextField[],
  expression: string,
  isOnePhrase: boolean,
): Scores {
  const kept = common.get(index) ?? new Map<string, Scores>();
  common.set(index, kept);
  const key = `${fields} ${expression}`;
  const known = kept.get(key);
  const [scores, hits] = known === undefined ? readScores(index, fields, expression, isOnePhrase) : [known, index.size];
  if (hits <= MAX_SCORED_ROWS) return scores;
  kept.delete(key);
  kept.set(key, scores);
  if (kept.size * scores.byteLength > KEPT_BYTES) kept.delete(kept.keys().next().value as string);
  return scores.slice();
}

function readScores(
  index: SearchIndex,
  fields: readonly TextField[],
  expression: string,
  isOnePhrase: boolean,
): [Scores, hits: number] {
  const [best, sum] = [new Float32Array(index.size), new Float32Array(index.size)];
  let hits = 0;
  for (const field of fields) {
    const rows = index.rowsMatching(field, expression);
    const isScored = isOnePhrase && rows.length > 0 && rows.length <= MAX_SCORED_ROWS;
    const strengths = isScored ? index.strengths(field, expression, rows.length) : undefined;
    const weight = WEIGHTS[field];
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at] as number;
      const score = strengths === undefined ? weight : weight * Math.max(0.001, strengths[at] as number);
      if (sum[row] === 0) hits++;
      if (score > (best[row] as number)) best[row] = score;
      (sum[row] as number) += score;
    }
  }
  const rarity = Math.log(1 + (index.size - hits + 0.5) / (hits + 0.5));
  for (let row = 0; row < best.length; row++)
    best[row] = sum[row] === 0 ? Number.NaN : rarity * ((1 - TIE) * (best[row] as number) + TIE * (sum[row] as number));
  return [best, hits];
}
