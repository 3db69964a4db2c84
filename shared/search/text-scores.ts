import { type TextField, WEIGHTS } from './fields.ts';
import type { SearchIndex } from './index/reader.ts';

/** What is commoner than this in a field tells little about any row, and counts as if each had it once. */
export const MAX_COUNTED = { occurrences: 200_000, rowsOfPhrase: 10_000 };
/** BM25's, as FTS5 has them. */
const [K1, B] = [1.2, 0.75];
/** What a term gains from the other fields that have it, beside its best. */
const TIE = 0.3;
const COMMON_ROWS = 20_000;
/** For each index. */
const KEPT_BYTES = 32 * 1024 * 1024;

/** By row. One that does not match has NaN, which every sum and product keeps. */
export type Scores = Float32Array;

export interface Sought {
  /** In FTS5's syntax. */
  readonly expression: string;
  /** If it is one word or phrase, whose occurrences can be counted. */
  readonly words?: readonly string[];
}

/** The scores of a site's commonest words, which are the slowest to read and the most often asked for. */
const common = new WeakMap<SearchIndex, Map<string, Scores>>();

/** BM25 in each field, with one rarity for them all. */
export function scoreText(index: SearchIndex, fields: readonly TextField[], sought: Sought): Scores {
  const kept = common.get(index) ?? new Map<string, Scores>();
  common.set(index, kept);
  const key = `${fields} ${sought.expression}`;
  const known = kept.get(key);
  const [scores, hits] = known === undefined ? readScores(index, fields, sought) : [known, index.size];
  if (hits <= COMMON_ROWS) return scores;
  kept.delete(key);
  kept.set(key, scores);
  if (kept.size * scores.byteLength > KEPT_BYTES) kept.delete(kept.keys().next().value as string);
  return scores.slice();
}

/** A row comes once for each occurrence that is counted, or else has its strength worked out already. */
function matchesIn(
  index: SearchIndex,
  field: TextField,
  { expression, words = [] }: Sought,
): { rows: number[]; strengths?: number[] } {
  if (words.length === 1) {
    const rows = index.occurrences(field, words[0] as string, MAX_COUNTED.occurrences + 1);
    if (rows.length <= MAX_COUNTED.occurrences) return { rows };
  }
  const rows = index.rowsMatching(field, expression);
  const isCounted = words.length > 1 && rows.length > 0 && rows.length <= MAX_COUNTED.rowsOfPhrase;
  return { rows, strengths: isCounted ? index.strengths(field, expression, rows.length) : undefined };
}

function readScores(index: SearchIndex, fields: readonly TextField[], sought: Sought): [Scores, hits: number] {
  const scores = new Float32Array(index.size).fill(Number.NaN);
  const best = new Float32Array(index.size);
  const hits: number[] = [];
  for (const field of fields) {
    const { rows, strengths } = matchesIn(index, field, sought);
    if (rows.length === 0) continue;
    const { words, mean } = index.lengthsOf(field);
    const weight = WEIGHTS[field];
    for (let at = 0; at < rows.length; ) {
      const [row, first] = [rows[at] as number, at];
      while (rows[at] === row) at++;
      const count = at - first;
      const strength =
        strengths?.[first] ?? (count * (K1 + 1)) / (count + K1 * (1 - B + (B * (words[row] as number)) / mean));
      const score = weight * strength;
      if (Number.isNaN(scores[row])) hits.push(row);
      scores[row] = ((scores[row] as number) || 0) + TIE * score;
      if (score > (best[row] as number)) best[row] = score;
    }
  }
  const rarity = Math.log(1 + (index.size - hits.length + 0.5) / (hits.length + 0.5));
  for (const row of hits) scores[row] = rarity * ((scores[row] as number) + (1 - TIE) * (best[row] as number));
  return [scores, hits.length];
}
