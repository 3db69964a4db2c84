/// <reference lib="dom" />
import Turndown from 'turndown';
import { srcsetUrls } from '../extract/srcset.ts';
import { collapseSpace } from '../text/strings.ts';
import { attempt } from './attempt.ts';

const UNSEEN = /^(?:title|script|style|noscript|template|svg)$/i;
/** A table with these lays a page out, and a row of Markdown could not hold them. */
const BLOCKS = 'table, h1, h2, h3, pre';
/** Spans reach no further, since a few of them could fill a large grid. */
const MAX_SPANNED_COLUMNS = 100;
/** The marks of a heading, a list or a quotation, and then the text of its line. */
const FIRST_LINE = /^((?:(?:#+|[->]|\d+\.) +)*)(.*?)(?= *(?:\n|$))/;

const converter = new Turndown({ headingStyle: 'atx', codeBlockStyle: 'fenced', bulletListMarker: '-', hr: '---' })
  .addRule('unseen', { filter: ({ nodeName }) => UNSEEN.test(nodeName), replacement: () => '' })
  .addRule('imageWithoutSource', {
    filter: (element) => element.nodeName === 'IMG' && !isAddress(element.getAttribute('src')),
    replacement: (_, image) => imageOf(image),
  })
  .addRule('player', { filter: ['video', 'audio'], replacement: (_, player) => playerOf(player) })
  .addRule('listing', { filter: 'pre', replacement: (_, listing) => listingOf(listing) })
  .addRule('card', {
    filter: (element) => element.nodeName === 'A' && element.hasAttribute('href') && hasBlocks(element),
    replacement: cardOf,
  })
  .addRule('disclosure', { filter: ['details', 'summary'], replacement: (text) => `\n\n${text}\n\n` })
  .addRule('struck', { filter: ['del', 's'], replacement: (text) => text && `~~${text}~~` })
  .addRule('index', {
    filter: ['sub', 'sup'],
    replacement: (text, { localName }) => text && `<${localName}>${text}</${localName}>`,
  })
  .addRule('table', {
    filter: (element) => element.nodeName === 'TABLE' && !element.querySelector(BLOCKS),
    replacement: (_, table) => tableOf(table as HTMLTableElement),
  });

// Turndown leaves text that reads as a tag or a character reference to be taken for one.
converter.escape = (text): string =>
  Turndown.prototype.escape(text).replace(/<(?=[a-z/!?]|$)|&(?=#?\w{1,32};)/gi, '\\$&');

/** A `data:` URL is the picture itself, which costs a reader much and tells it nothing. */
function isAddress(href: string | null | undefined): href is string {
  return /^\s*(?!data:)\S/i.test(href ?? '');
}

function linkOf(text: string, href: string): string {
  return `[${text}](${href
    .trim()
    .replace(/[\s<>]/g, encodeURIComponent)
    .replace(/[()\\]/g, '\\$&')})`;
}

function imageOf(image: HTMLElement): string {
  const picture = image.parentElement?.nodeName === 'PICTURE' ? image.parentElement : undefined;
  const srcset = image.getAttribute('srcset') || picture?.querySelector('[srcset]')?.getAttribute('srcset');
  const href = srcsetUrls(srcset ?? '').find(isAddress);
  const text = converter.escape(collapseSpace(image.getAttribute('alt') ?? ''));
  return href === undefined ? text : `!${linkOf(text, href)}`;
}

/** Its own text is for browsers that cannot play it. */
function playerOf(player: HTMLElement): string {
  const href = player.getAttribute('src') || player.querySelector('source')?.getAttribute('src');
  return isAddress(href) ? `\n\n${linkOf(player.localName, href)}\n\n` : '';
}

function listingOf(listing: HTMLElement): string {
  for (const mark of Array.from(listing.querySelectorAll('br'))) mark.replaceWith('\n');
  const code = listing.querySelector('code');
  const [, language = ''] = /\blang(?:uage)?-([\w+#.-]+)/.exec(`${code?.className} ${listing.className}`) ?? [];
  const text = (listing.textContent ?? '').replace(/\n$/, '');
  const fence = '`'.repeat((text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length + 1), 3));
  return `\n\n${fence}${language}\n${text}\n${fence}\n\n`;
}

function hasBlocks(link: HTMLElement): boolean {
  return Boolean(link.querySelector('h1, h2, h3, h4, h5, h6, p, div, li, figure, blockquote'));
}

/** A link cannot hold paragraphs, so its first line stands for it. */
function cardOf(content: string, link: HTMLElement): string {
  const href = link.getAttribute('href') ?? '';
  const linked = (line: string, marks: string, text: string): string =>
    /^(?:```|\||$)/.test(text) ? line : marks + linkOf(text, href);
  return `\n\n${content.trim().replace(FIRST_LINE, linked)}\n\n`;
}

/** A cell that spans is in the first of its places, and the others are empty. */
function gridOf(table: HTMLTableElement, textOf: (html: string) => string): string[][] {
  /** For each column, the row before which a span ends. */
  const ends: number[] = [];
  return Array.from(table.rows, ({ cells }, row) => {
    const texts: string[] = [];
    for (const cell of Array.from(cells)) {
      while ((ends[texts.length] ?? 0) > row) texts.push('');
      const spanOf = (name: string): number => Math.max(1, Number.parseInt(cell.getAttribute(name) ?? '', 10) || 1);
      const end = Math.min(texts.length + spanOf('colspan'), MAX_SPANNED_COLUMNS);
      for (let column = texts.length; column < end; column++) ends[column] = row + spanOf('rowspan');
      texts.push(textOf(cell.innerHTML));
    }
    return texts;
  });
}

function tableOf(table: HTMLTableElement): string {
  const inline = (html: string): string => collapseSpace(converter.turndown(html)).replaceAll('|', '\\|');
  const rows = gridOf(table, inline);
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
