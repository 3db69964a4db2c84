import type { Lexicon } from './lexicon.ts';
import type { PageText } from './template.ts';

/** Where on a page a phrase stands, as bits. `title` is the h1 too. */
export const PLACES = { url: 1, title: 2, heading: 4, text: 8 } as const;
export type Place = keyof typeof PLACES;

/** To count by the text alone, a phrase must come this often, and once in so many words. */
const MIN_REPEATS = 3;
const WORDS_PER_REPEAT = 300;

/** A phrase that a page deals with. */
export interface Use {
  readonly key: string;
  readonly written: string;
  readonly places: number;
  /** How much the page is about it: 1 for a few mentions, and up to 10 for a title that the text bears out. */
  readonly weight: number;
}

export interface PagePhrases {
  /** The weightiest come first. */
  readonly uses: readonly Use[];
  /** Of every word that it has, however seldom. */
  readonly stems: readonly string[];
  /** Stop words aside. */
  readonly words: number;
}

interface Sighting {
  written: string;
  places: number;
  repeats: number;
}

export function phrasesOf({ title, blocks }: PageText, sections: readonly string[], lexicon: Lexicon): PagePhrases {
  const seen = new Map<string, Sighting>();
  const stems = new Set<string>();
  let words = 0;
  const note = (key: string, written: string, place: number): void => {
    const sighting = seen.get(key) ?? { written, places: 0, repeats: 0 };
    if (sighting.places === 0) seen.set(key, sighting);
    sighting.places |= place;
    if (place === PLACES.text) sighting.repeats++;
  };
  const read = (text: string, place: number): number =>
    lexicon.scan(text, place === PLACES.text, (key, start, end) => {
      note(key, text.slice(start, end), place);
      if (key.includes(' ')) return;
      stems.add(key);
      words++;
    });
  read(title, PLACES.title);
  // Some pages use h1 for each of their parts.
  const h1 = blocks.find(({ kind }) => kind === 'h1');
  for (const block of blocks)
    read(block.text, block === h1 ? PLACES.title : block.kind === 'text' ? PLACES.text : PLACES.heading);
  for (const name of sections) note(lexicon.keyOf(name), name, PLACES.url);
  seen.delete('');

  const enough = Math.max(MIN_REPEATS, words / WORDS_PER_REPEAT);
  const uses: Use[] = [];
  for (const [key, { written, places, repeats }] of seen) {
    if (places === PLACES.text && repeats < enough) continue;
    const standing = places & (PLACES.title | PLACES.url) ? 6 : places & PLACES.heading ? 2 : 0;
    uses.push({
      key,
      written,
      places,
      weight: standing + Math.min(4, Math.floor(Math.log2(1 + (1.5 * repeats) / enough))),
    });
  }
  return { uses: uses.sort((one, other) => other.weight - one.weight), stems: [...stems], words };
}
