/// <reference lib="dom" />
import Turndown from 'turndown';
import { collapseSpace } from '../text/strings.ts';
import { attempt } from './attempt.ts';

const UNSEEN = /^(?:title|script|style|noscript|template|svg)$/i;
/** A table with these lays a page out, and a row of Markdown could not hold them. */
const BLOCKS = 'table, h1, h2, h3, pre';

const converter = new Turndown({ headingStyle: 'atx', codeBlockStyle: 'fenced', bulletListMarker: '-', hr: '---' })
  .addRule('unseen', { filter: ({ nodeName }) => UNSEEN.test(nodeName), replacement: () => '' })
  // Such an address is the picture itself, which costs a reader much and tells it nothing.
  .addRule('inlineImage', {
    filter: (element) => element.nodeName === 'IMG' && /^\s*data:/i.test(element.getAttribute('src') ?? ''),
    replacement: (_, image) => collapseSpace(image.getAttribute('alt') ?? ''),
  })
  .addRule('table', {
    filter: (element) => element.nodeName === 'TABLE' && !element.querySelector(BLOCKS),
    replacement: (_, table) => tableOf(table as HTMLTableElement),
  });

// Turndown leaves text that reads as a tag or a character reference to be taken for one.
converter.escape = (text): string =>
  Turndown.prototype.escape(text).replace(/<(?=[a-z/!?]|$)|&(?=#?\w{1,32};)/gi, '\\$&');

function tableOf(table: HTMLTableElement): string {
  const inline = (html: string): string => collapseSpace(converter.turndown(html)).replaceAll('|', '\\|');
  const rows = Array.from(table.rows, ({ cells }) => Array.from(cells, ({ innerHTML }) => inline(innerHTML)));
  const [head = [], ...body] = rows;
  const columns = { length: rows.reduce((most, cells) => Math.max(most, cells.length), 0) };
  const lines = [Array.from(columns, (_, at) => head[at] ?? ''), Array.from(columns, () => '---'), ...body];
  const caption = inline(table.querySelector('caption')?.innerHTML ?? '');
  return `\n\n${caption}\n\n${lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n')}\n\n`;
}

/** What a page shows. Links keep their addresses as they are written. */
export function markdownOf(html: string): string {
  return attempt(() => converter.turndown(html).trim(), 'its elements are nested too deeply');
}
