import { excerptsOf } from '../search/excerpts.ts';
import type { ResourceHit } from '../search/resources.ts';
import { collapseSpace } from '../text/strings.ts';
import { Unobtainable } from './attempt.ts';
import { type Found, MAX_MATCHES, type Match, type RegexMatch, regexMatches, xpathMatches } from './matches.ts';

export const EXTRAS = ['markdown', 'snippets', 'regex', 'xpath', 'thumbnails'] as const;
export type ExtraName = (typeof EXTRAS)[number];

const SNIPPETS = { count: 3, radius: 48 };

export interface ExtrasOrder {
  readonly names: readonly ExtraName[];
  readonly patterns: readonly string[];
  readonly selectors: readonly string[];
}

/** Each is there only if it was ordered, and suits the resource's type. */
export interface Extras {
  markdown?: string;
  snippets?: string[];
  regex?: RegexMatch[];
  xpath?: Match[];
  /** WebP. */
  thumbnail?: Buffer;
  /** What is missing or incomplete, and why. */
  readonly notes: string[];
}

/** Shorter views of a resource than its whole body. The large libraries load when they are first needed. */
export async function extrasOf(hit: ResourceHit, { names, patterns, selectors }: ExtrasOrder): Promise<Extras> {
  const extras: Extras = { notes: [] };
  const isPage = hit.type === 'html' || hit.type === 'iframe';
  let body: Promise<string | null> | undefined;
  const source = async (): Promise<string> => {
    body ??= hit.source();
    return (await body) ?? '';
  };
  const listed = <Item>(name: ExtraName, { matches, hasMore }: Found<Item>): Item[] => {
    if (hasMore) extras.notes.push(`Only the first ${MAX_MATCHES} ${name} matches of ${hit.url} are given.`);
    return matches;
  };
  const makers: Record<ExtraName, () => Promise<void>> = {
    async markdown(): Promise<void> {
      if (isPage) extras.markdown = (await import('./markdown.ts')).markdownOf(await source());
    },
    async snippets(): Promise<void> {
      extras.snippets = hit.marks.length === 0 ? [] : await snippetsOf(hit, source);
    },
    async regex(): Promise<void> {
      extras.regex = listed('regex', regexMatches(patterns, { headers: hit.headers, content: await source() }));
    },
    async xpath(): Promise<void> {
      if (isPage) extras.xpath = listed('xpath', xpathMatches(selectors, await source()));
    },
    async thumbnails(): Promise<void> {
      if (hit.type !== 'img') return;
      const bytes = await hit.bytes();
      if (bytes === undefined) throw new Unobtainable('the crawl kept no body for it');
      extras.thumbnail = await (await import('./thumbnail.ts')).thumbnailOf(bytes);
    },
  };
  for (const name of names) {
    await makers[name]().catch((error: unknown) => {
      if (!(error instanceof Unobtainable)) throw error;
      extras.notes.push(`The extra ${name} is missing for ${hit.url}: ${error.message}.`);
    });
  }
  return extras;
}

/** From what a visitor reads if the match is there, and else from wherever it is. */
async function snippetsOf(hit: ResourceHit, source: () => Promise<string>): Promise<string[]> {
  for (const read of [(): string => hit.text(), source, (): string => `${hit.url}\n${hit.headers}`]) {
    const excerpts = excerptsOf(await read(), hit.marks, SNIPPETS);
    if (excerpts.length > 0)
      return excerpts.map((parts) => collapseSpace(parts.map((part, at) => (at % 2 ? `**${part}**` : part)).join('')));
  }
  return [];
}
