import { readBlocks } from '../../phrases/blocks.ts';
import { pageTextMaker } from '../../phrases/page-text.ts';
import type { PageText } from '../../phrases/template.ts';
import { kept, paced, type Reading } from '../reading.ts';
import { samplePages } from '../sample.ts';
import { countKeywords } from './count.ts';
import type { KeywordReport } from './report.ts';

const MAX_CHARACTERS = 4_000_000;

export function readKeywords(reading: Reading): Promise<KeywordReport> {
  return kept(reading, 'keywords', async () => {
    const [{ pages, total }, textOf] = await Promise.all([samplePages(reading, 'typical'), pageTextMaker()]);
    const texts: PageText[] = [];
    let characters = 0;
    for await (const page of paced(pages)) {
      const text = textOf(page, readBlocks(page.shown()));
      texts.push(text);
      for (const block of text.blocks) characters += block.text.length;
      if (characters > MAX_CHARACTERS) break;
    }
    return { ...(await countKeywords(texts)), pages: { read: texts.length, total } };
  });
}
