import { Refusal } from '../../errors.ts';
import { quoted } from '../../input.ts';

export const MAX_QUERY_LENGTH = 1000;
export const MAX_NESTING = 20;
export const MAX_TERMS = 64;
/** Wildcards and fuzzy words, each of which stands for many. */
export const MAX_LOOSE_TERMS = 10;

/** Something is wrong with a query, at an offset into it. */
export class QueryFault extends Error {
  readonly at: number;

  constructor(problem: string, at: number) {
    super(problem);
    this.at = at;
  }
}

/** Turns a fault in the query `text` into a refusal that shows where it is. */
export function showingFaults<Result>(text: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof QueryFault)) throw error;
    const { at, message } = error;
    const excerpt = `${text.slice(Math.max(0, at - 30), at)}▶${text.slice(at, at + 30)}`.toWellFormed();
    const position = [...text.slice(0, at)].length + 1;
    throw new Refusal('invalid', `The query is not valid at position ${position}, ${quoted(excerpt)}: ${message}.`, {
      code: 'bad_query',
    });
  }
}
