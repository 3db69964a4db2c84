import { getDomainWithoutSuffix } from 'tldts';
import { wordsOf } from '../search/words.ts';
import type { Block } from './blocks.ts';

const TITLE_SEPARATOR = /\s+[-–—·•»›/~]\s+|\s*(?:[|｜]|::)\s*|:\s+/;
/** A part of this share of the titles is the site's name, or its motto. */
const NAME_SHARE = 0.4;
const MAX_NAMES = 20;

export interface PageText {
  readonly url: string;
  readonly title: string;
  /** An ISO 639 code. */
  readonly language: string | null;
  readonly blocks: readonly Block[];
}

/** Counts in how many of the lists each text is. */
export function tally(lists: Iterable<Iterable<string>>): Map<string, number> {
  const counts = new Map<string, number>();
  for (const list of lists) for (const text of new Set(list)) counts.set(text, (counts.get(text) ?? 0) + 1);
  return counts;
}

/** A date or a count does not make a line another one. */
function shapeOf(text: string): string {
  return text.replace(/\d+/g, '0');
}

function partsOf(title: string): string[] {
  return title.split(TITLE_SEPARATOR).filter(Boolean);
}

/** What a site repeats from page to page, whatever its markup: notices, calls to action, stock headings, its name. */
export class Template {
  /** What the site calls itself, in its titles and its domain. */
  readonly names: readonly string[];
  readonly #blocks: ReadonlySet<string>;
  readonly #titleNames: ReadonlySet<string>;
  readonly #longNames: RegExp;

  /** The first page is the home page. A block is repeated if it is on this `share` of the pages, or on ten. */
  constructor(pages: readonly PageText[], share = 0.1) {
    const repeats = pages.length <= 2 ? 2 : Math.max(3, Math.min(10, pages.length * share));
    // An h1 that is the page's own title is its subject, even if only a number sets it apart from others.
    const blocks = tally(
      pages.map(({ title, blocks }) =>
        blocks.flatMap(({ kind, text }) => (kind === 'h1' && title.startsWith(text) ? [] : shapeOf(text))),
      ),
    );
    this.#blocks = new Set(blocks.keys().filter((shape) => (blocks.get(shape) ?? 0) >= repeats));
    const titles = pages.map(({ title }) => partsOf(title));
    const homeParts = titles[0] ?? [];
    const parts = tally(titles.filter(({ length }) => length > 1).map((all) => [all[0], all.at(-1)] as string[]));
    const isName = (part: string, count: number): boolean =>
      count >= Math.max(2, pages.length * NAME_SHARE) &&
      (homeParts.some((one) => one.includes(part)) || count >= (pages.length - 1) * 0.8);
    this.#titleNames = new Set(parts.entries().flatMap(([part, count]) => (isName(part, count) ? [part] : [])));
    const domain = wordsOf(getDomainWithoutSuffix(pages[0]?.url ?? '', { allowPrivateDomains: true }) ?? '').join('');
    const spelled = homeParts.filter((part) => wordsOf(part).join('') === domain);
    this.names = [...new Set([...this.#titleNames, ...spelled, domain])].filter(Boolean).slice(0, MAX_NAMES);
    // A name of one word may be an ordinary word as well, which only other sites can tell.
    const long = this.names.filter((name) => wordsOf(name).length > 1);
    this.#longNames = new RegExp(long.map(RegExp.escape).join('|') || '(?!)', 'g');
  }

  /** The page without all that. */
  strip(page: PageText): PageText {
    const title = partsOf(page.title).filter((part) => !this.#titleNames.has(part));
    const blocks = page.blocks
      .filter(({ text }) => !this.#blocks.has(shapeOf(text)))
      .map(({ kind, text }) => ({ kind, text: text.replace(this.#longNames, '|') }));
    return { ...page, title: title.join(' | ').replace(this.#longNames, '|'), blocks };
  }
}
