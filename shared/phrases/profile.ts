import { setImmediate as breathe } from 'node:timers/promises';
import { Lexicon } from './lexicon.ts';
import { phrasesOf } from './page-phrases.ts';
import { sectionsOf } from './sections.ts';
import { type PageText, Template, tally } from './template.ts';

/** Shared out evenly among the pages that have text, each of which keeps its weightiest. */
const MAX_USES = 250_000;
const MAX_USES_WITHOUT_TEXT = 12;
/** A language that less of a site is in is more likely a slip of detection, unless that is many pages. */
const STRAY = { share: 0.1, pages: 20 };
/** A word of the home page's title that always has a capital, and is on this share of enough pages, is the site's name. */
const NAME = { share: 0.25, pages: 10 };
/** On a laptop the server shares this thread. */
const BUSY_MS = 20;

export interface ProfiledPage {
  readonly url: string;
  readonly title: string;
  readonly language: string;
  /** Of its own text, stop words aside. */
  readonly words: number;
  /** The phrases that it deals with, weightiest first. `phrase` is a place in the profile's list. */
  readonly uses: readonly (readonly [phrase: number, places: number, weight: number])[];
}

/** What one site's pages are about. */
export interface Profile {
  readonly pages: readonly ProfiledPage[];
  readonly phrases: readonly (readonly [key: string, label: string])[];
  /** For each stem that several pages have, the share of pages with text that do. */
  readonly spread: readonly (readonly [stem: string, share: number])[];
  /** The keys of what the site calls itself. */
  readonly names: readonly string[];
}

/** The first page is the home page. */
export async function profileOf(texts: readonly PageText[]): Promise<Profile> {
  const template = new Template(texts);
  const sections = sectionsOf(texts.map(({ url }) => url));
  const languages = languagesOf(texts);
  const lexicons = new Map([...new Set(languages)].map((language) => [language, new Lexicon(language)]));
  const withText = texts.filter(hasText).length;
  const phrases = new Map<string, { index: number; lexicon: Lexicon; forms: string[] }>();
  const mentions = new Map<string, number>();
  const pages: ProfiledPage[] = [];
  let restedAt = performance.now();
  for (const [at, text] of texts.entries()) {
    const language = languages[at] as string;
    const lexicon = lexicons.get(language) as Lexicon;
    const found = phrasesOf(template.strip(text), sections[at] ?? [], lexicon);
    if (hasText(text)) for (const stem of found.stems) mentions.set(stem, (mentions.get(stem) ?? 0) + 1);
    const kept = found.uses.slice(0, hasText(text) ? MAX_USES / withText : MAX_USES_WITHOUT_TEXT);
    const uses = kept.map(({ key, written, places, weight }) => {
      const phrase = phrases.get(key) ?? { index: phrases.size, lexicon, forms: [] };
      phrases.set(key, phrase);
      phrase.forms.push(written);
      return [phrase.index, places, weight] as const;
    });
    pages.push({ url: text.url, title: text.title, language, words: found.words, uses });
    if (performance.now() - restedAt > BUSY_MS) restedAt = await breathe().then(() => performance.now());
  }

  const spread = new Map(
    [...mentions].flatMap(([stem, count]) => (count > 1 ? [[stem, Number((count / withText).toPrecision(2))]] : [])),
  );
  const home = lexicons.get(languages[0] ?? '') ?? new Lexicon('en');
  const proper = [texts[0]?.title ?? '', ...template.names].flatMap((text) => {
    const word = text.match(/(?<!\p{L})\p{Lu}\p{L}+/gu)?.find((one) => home.plain(one) === one) ?? '';
    return withText >= NAME.pages && (spread.get(home.keyOf(word)) ?? 0) >= NAME.share ? word : [];
  });
  return {
    pages,
    phrases: [...phrases].map(([key, { lexicon, forms }]) => [
      key,
      commonest(forms.map((form) => lexicon.plain(form))) as string,
    ]),
    spread: [...spread],
    names: [...new Set([...template.names, ...proper].flatMap((name) => home.keyOf(name) || []))],
  };
}

function hasText({ blocks }: PageText): boolean {
  return blocks.some(({ kind }) => kind !== 'h1');
}

/** Of equals, the first. */
function commonest(texts: readonly string[]): string | undefined {
  return texts.length === 1
    ? texts[0]
    : [...tally(texts.map((text) => [text]))].sort((one, other) => other[1] - one[1])[0]?.[0];
}

/** The language to read each page in. */
export function languagesOf(texts: readonly PageText[]): string[] {
  const told = texts.flatMap(({ language }) => language ?? []);
  const counts = tally(told.map((language) => [language]));
  const main = commonest(told) ?? 'en';
  const enough = Math.min(STRAY.pages, texts.length * STRAY.share);
  return texts.map(({ language }) => (language !== null && (counts.get(language) ?? 0) >= enough ? language : main));
}
