import { Lexicon } from '../../phrases/lexicon.ts';
import { languagesOf } from '../../phrases/profile.ts';
import { type PageText, Template } from '../../phrases/template.ts';
import { Counter, entryOf } from '../counter.ts';
import { paced } from '../reading.ts';
import { groupsOf } from './groups.ts';
import type { KeywordReport } from './report.ts';

const MAX_KEYWORDS = 100;
const MAX_PHRASES = 50;
const MAX_FORMS = 5;
/** On a small site, what a few pages have in common is more likely its subject than its template. */
const TEMPLATE_SHARE = 0.6;
/** A passage ends with the block that takes it past this many words, or with its page. */
const PASSAGE_WORDS = 200;

/** Each time that a word or phrase occurs: as what, and in which passage. */
type Occurrences = [form: string, passage: number][];

interface Term {
  readonly keyword: string;
  readonly forms: string[];
  readonly passages: number[];
}

/** The first page is the home page. */
export async function countKeywords(whole: readonly PageText[]): Promise<Omit<KeywordReport, 'pages'>> {
  const texts = withoutTemplate(whole);
  const languages = languagesOf(texts);
  const lexicons = new Map<string, Lexicon>();
  const [single, several] = [new Map<string, Occurrences>(), new Map<string, Occurrences>()];
  /** Of each passage. */
  const urls: string[] = [];
  const spoken = new Counter();
  for await (const [at, page] of paced(texts.entries())) {
    const language = languages[at] as string;
    const lexicon = entryOf(lexicons, language, () => new Lexicon(language));
    let room = 0;
    for (const { text } of page.blocks) {
      if (room <= 0) {
        urls.push(page.url);
        room = PASSAGE_WORDS;
      }
      const words = lexicon.scan(text, false, (key, start, end, first) => {
        const form = text.slice(start, end);
        const isPhrase = key.includes(' ') && !/^[^\s-]+(?:-[^\s-]+)+$/.test(form);
        entryOf(isPhrase ? several : single, `${first} ${key}`, () => []).push([form, urls.length - 1]);
      });
      room -= words;
      spoken.add(language, words);
    }
  }
  const describe = ({ keyword, forms, passages }: Term): KeywordReport['keywords'][number] => {
    const pages = Counter.of(passages.map((passage) => urls[passage] as string)).keys(texts.length);
    const density = Number(((100 * passages.length) / spoken.total).toFixed(3));
    return { keyword, count: passages.length, density, pages: pages.length, forms, url: pages[0] as string };
  };
  const keywords = commonest(single, MAX_KEYWORDS);
  const isRepeated = ({ passages }: Term): boolean => passages.length > 1;
  return {
    keywords: keywords.map(describe),
    phrases: withoutParts(commonest(several, 2 * MAX_PHRASES).filter(isRepeated))
      .slice(0, MAX_PHRASES)
      .map(describe),
    groups: groupsOf(keywords.filter(isRepeated), urls),
    words: spoken.total,
    languages: spoken.keys(lexicons.size),
  };
}

/** If that leaves no text, what the pages repeat is all that the site has to say. */
function withoutTemplate(texts: readonly PageText[]): readonly PageText[] {
  const template = new Template(texts, TEMPLATE_SHARE);
  const stripped = texts.map((page) => template.strip(page));
  return stripped.some(({ blocks }) => blocks.some(({ kind }) => kind !== 'h1')) ? stripped : texts;
}

function commonest(found: ReadonlyMap<string, Occurrences>, limit: number): Term[] {
  const formsOf = (all: Occurrences): string[] =>
    Counter.of(all.map(([form]) => form.normalize().replaceAll('İ', 'i').toLowerCase())).keys(MAX_FORMS);
  const leaders = [...found.values()].sort((one, other) => other.length - one.length).slice(0, 3 * limit);
  // Two languages may give one word two stems.
  return [...Map.groupBy(leaders, (all) => formsOf(all)[0] as string)]
    .map(([keyword, lists]) => ({ keyword, forms: formsOf(lists.flat()), passages: lists.flat().map(([, at]) => at) }))
    .sort((one, other) => other.passages.length - one.passages.length)
    .slice(0, limit);
}

/** "York City" says nothing more, if it is always "New York City". */
function withoutParts(phrases: readonly Term[]): Term[] {
  return phrases.filter(
    (part) =>
      !phrases.some(
        (whole) =>
          whole !== part && whole.passages.length === part.passages.length && whole.keyword.includes(part.keyword),
      ),
  );
}
