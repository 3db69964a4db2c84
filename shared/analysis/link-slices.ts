import type { Part } from '../crawl/parts.ts';

/** The links of the pages whose ids are from `from` up to `to`, and the parts that may hold some. */
export interface LinkSlice {
  readonly from: number;
  readonly to: number;
  readonly parts: readonly Part[];
}

const NO_ID = 2 ** 31 - 1;

/**
 * Cuts a crawl's links into runs of about `size`, by their pages' ids, so that each can be sorted in memory. Sorting them
 * all at once would take several times as long, and a disk ten times their packed size.
 */
export function sliceLinks(parts: readonly Part[], size: number): LinkSlice[] {
  const linking = parts.flatMap((part) => (part.links ? { part, ...part.links } : []));
  const cuts = [0];
  let [pending, end] = [0, 0];
  for (const { count, lastId } of linking.toSorted((one, other) => one.lastId - other.lastId)) {
    if (pending >= size) {
      cuts.push(end);
      pending = 0;
    }
    pending += count;
    end = lastId + 1;
  }
  return cuts.map((from, at) => {
    const to = cuts[at + 1] ?? NO_ID;
    const overlapping = linking.filter(({ firstId, lastId }) => firstId < to && lastId >= from);
    return { from, to, parts: overlapping.map(({ part }) => part) };
  });
}
