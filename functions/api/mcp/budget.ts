import { isObject } from '../../../shared/input.ts';
import { clip, formatCount } from '../../../shared/text/strings.ts';

/** The most characters in a reply's JSON: some 12,000 to 17,000 tokens. */
export const REPLY_LENGTH = 50_000;
/** Of those, what is set aside for notes. */
const NOTES_LENGTH = 4000;
const MAX_NOTE_LENGTH = 500;
/** Rows are left out before any text is cut shorter than this. */
const USEFUL_LENGTH = 2100;
/** A list is cut to one item for this many characters that a text may have. */
const LENGTH_PER_ITEM = 100;

export interface Fitted {
  readonly rows: object[];
  /** What was cut, and how to get it. */
  readonly notes: string[];
}

export interface Fitting {
  /** The rest of the reply. */
  readonly beside: object;
  /** Of the first row, among all that there are. */
  readonly offset: number;
  /** How to get the whole of a value that was cut. */
  readonly remedy?: string;
}

/**
 * As many rows as a reply has room for, and at least one. The longest texts and lists are cut first, all to the same
 * length, and each such row gives their full lengths under `truncated`. No more rows are read than could fit.
 */
export async function fit(source: Iterable<object> | AsyncIterable<object>, fitting: Fitting): Promise<Fitted> {
  const { beside, offset, remedy = 'Ask for fewer rows or fields to get more of each.' } = fitting;
  const room = REPLY_LENGTH - NOTES_LENGTH - JSON.stringify(beside).length;
  const whole: object[] = [];
  const notes: string[] = [];
  let used = 0;
  for await (const row of source) {
    used += sizeOf([row], USEFUL_LENGTH);
    if (used > room && whole.length > 0) {
      notes.push(`The reply is full after ${whole.length} results. Go on with offset ${offset + whole.length}.`);
      break;
    }
    whole.push(row);
  }
  if (sizeOf(whole, REPLY_LENGTH * LENGTH_PER_ITEM) <= room) return { rows: whole, notes };
  const length = greatest(room, (length) => sizeOf(whole, length) <= room);
  const cut = `Texts are cut to ${formatCount(length)} characters, and lists to ${itemsFor(length)} items`;
  notes.push(`${cut}; "truncated" has their full lengths. ${remedy}`);
  return { rows: whole.map((row) => shortened(row, length)), notes };
}

/** The first of the notes, so put those first that matter most. */
export function fitNotes(all: readonly string[]): string[] | undefined {
  const notes = all.map((note) => (note.length > MAX_NOTE_LENGTH ? `${clip(note, MAX_NOTE_LENGTH)}…` : note));
  const firstOf = (count: number): string[] =>
    count < notes.length ? [...notes.slice(0, count), `${notes.length - count} more notes are left out.`] : notes;
  // A little is kept back for the keys of the notes and the rows.
  const count = greatest(notes.length, (count) => JSON.stringify(firstOf(count)).length <= NOTES_LENGTH - 100);
  return notes.length === 0 ? undefined : firstOf(count);
}

/** The reply of a tool that lists things. */
export async function listing(beside: object, rows: readonly object[], offset: number): Promise<object> {
  const fitted = await fit(rows, { beside, offset });
  return { ...beside, results: fitted.rows, notes: fitNotes(fitted.notes) };
}

/** The greatest whole number up to `most` that passes; 0 if none does. */
function greatest(most: number, passes: (number: number) => boolean): number {
  let [low, high] = [0, most];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (passes(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

function itemsFor(length: number): number {
  return Math.floor(length / LENGTH_PER_ITEM);
}

function sizeOf(rows: readonly object[], length: number): number {
  return rows.reduce((sum: number, row) => sum + JSON.stringify(shortened(row, length)).length + 1, 0);
}

function shortened(row: object, length: number): object {
  const truncated: Record<string, number> = {};
  const shorten = (value: unknown, path: string): unknown => {
    if (isObject(value))
      return Object.fromEntries(
        Object.entries(value).map(([key, inner]) => [key, shorten(inner, path ? `${path}.${key}` : key)]),
      );
    if (typeof value !== 'string' && !Array.isArray(value)) return value;
    const kept =
      typeof value === 'string'
        ? clip(value, length)
        : value.slice(0, itemsFor(length)).map((item, at) => shorten(item, `${path}.${at}`));
    if (kept.length < value.length) truncated[path] = value.length;
    return kept;
  };
  const short = shorten(row, '') as object;
  return Object.keys(truncated).length > 0 ? { ...short, truncated } : short;
}
