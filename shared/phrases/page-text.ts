import { clip } from '../text/strings.ts';
import type { Block } from './blocks.ts';
import type { PageText } from './template.ts';

const LANGUAGE_SAMPLE = { least: 100, most: 400, blocks: 20 };

/** As the table of pages has them. */
export interface PageFacts extends Omit<PageText, 'blocks'> {
  readonly h1: string | null;
}

/** Loads the model of languages, and gives the function that puts a page's facts and blocks together. */
export async function pageTextMaker(): Promise<(facts: PageFacts, blocks: readonly Block[]) => PageText> {
  const { eld } = await import('eld/extrasmall');
  return ({ url, title, h1, language }, blocks) => {
    // What a page declares is often its theme's language, and the wrong stop words would spoil each of its phrases.
    const opening = [title, ...blocks.slice(0, LANGUAGE_SAMPLE.blocks).map(({ text }) => text)].join(' ');
    const detected =
      opening.length < LANGUAGE_SAMPLE.least ? undefined : eld.detect(clip(opening, LANGUAGE_SAMPLE.most));
    // An h1 often stands in a `header`, which is frame.
    const lacksH1 = h1 !== null && !blocks.some(({ kind }) => kind === 'h1');
    return {
      url,
      title,
      language: detected?.isReliable() ? detected.language : language,
      blocks: lacksH1 ? [{ kind: 'h1', text: h1 }, ...blocks] : blocks,
    };
  };
}
