import { clip } from '../text/strings.ts';
import { type PlacedWord, placedWords } from './words.ts';

/** Words that a hit was found by, which follow each other. */
export interface Mark {
  readonly words: readonly string[];
  /** The last is only the start of a word. */
  readonly isOpen: boolean;
}

interface Found {
  readonly start: number;
  readonly end: number;
  readonly mark: Mark;
}

/** The best places are looked for this far past the first, and among this many. */
const LOOK_AHEAD = 5000;
const MAX_FOUND = 100;

function findMarks(text: string, marks: readonly Mark[], lookAhead: number): Found[] {
  const closed = Map.groupBy(
    marks.filter(({ isOpen }) => !isOpen),
    ({ words }) => words.at(-1),
  );
  const open = marks.filter(({ isOpen }) => isOpen);
  const seen: PlacedWord[] = [];
  const found: Found[] = [];
  for (const placed of marks.length === 0 ? [] : placedWords(text)) {
    if (found.length >= MAX_FOUND || placed.start > (found[0]?.end ?? text.length) + lookAhead) break;
    seen.push(placed);
    const begun = open.length === 0 ? open : open.filter(({ words }) => placed.word.startsWith(words.at(-1) as string));
    for (const mark of closed.get(placed.word)?.concat(begun) ?? begun) {
      const first = seen.length - mark.words.length;
      if (mark.words.slice(0, -1).every((word, at) => seen[first + at]?.word === word))
        found.push({ start: (seen[first] as PlacedWord).start, end: placed.end, mark });
    }
  }
  return found.sort((one, other) => one.start - other.start || other.end - one.end);
}

/**
 * The places in a text that have the most of what was looked for, in their order. Each alternates plain and matched
 * text, and starts and ends with plain text, of about `radius` characters.
 */
export function excerptsOf(
  text: string,
  marks: readonly Mark[],
  { count, radius }: { count: number; radius: number },
): string[][] {
  let found = findMarks(text, marks, LOOK_AHEAD * count ** 3);
  const chosen: Found[][] = [];
  while (found.length > 0 && chosen.length < count) {
    const runs = found.map((first) => found.filter(({ start }) => start >= first.start && start <= first.end + radius));
    const variety = (run: Found[]): number => new Set(run.map(({ mark }) => mark.words.join())).size;
    const run = runs.reduce((one, other) => (variety(other) > variety(one) ? other : one));
    const [from, to] = [(run[0] as Found).start - radius, Math.max(...run.map(({ end }) => end)) + radius];
    const isShown = ({ start, end }: Found): boolean => start >= from && end <= to;
    chosen.push(found.filter(isShown));
    found = found.filter((one) => !isShown(one));
  }
  return chosen
    .sort(([one], [other]) => Number(one?.start) - Number(other?.start))
    .map((run) => partsOf(text, run, radius));
}

function partsOf(text: string, run: readonly Found[], radius: number): string[] {
  let at = (run[0] as Found).start;
  const before = text.slice(Math.max(0, at - radius), at);
  const parts = [at > radius ? before.replace(/^[\udc00-\udfff]|^\S{0,20}\s/, '') : before];
  for (const { start, end } of run) {
    if (parts.length > 1 && start <= at) parts.push(parts.pop() + text.slice(at, Math.max(at, end)));
    else parts.push(...(parts.length > 1 ? [text.slice(at, start)] : []), text.slice(start, end));
    at = Math.max(at, end);
  }
  return [...parts, opening(text.slice(at, at + radius + 1), radius)].map((part) => part.replace(/\s+/g, ' '));
}

/** The start of a text, cut between words where it has any. */
export function opening(text: string, length: number): string {
  return text.length <= length ? text : clip(text, length).replace(/\s\S{0,20}$/, '');
}
