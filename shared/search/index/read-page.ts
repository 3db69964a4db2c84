import { readDocument } from '../../extract/document.ts';
import { MAX_LIST_LENGTH, MAX_TEXT_LENGTH } from '../../extract/facts.ts';
import type { Markup } from '../../extract/markup.ts';
import type { Source } from '../../extract/source.ts';
import { clip, collapseSpace } from '../../text/strings.ts';
import type { StoredAttributes } from '../fields.ts';
import type { Details, Document } from './document.ts';

/** What is kept of a page for its excerpts. All of it is searched. */
const MAX_KEPT_TEXT = 200_000;

const ADVERT_HOSTS = [
  'googlesyndication.com',
  'securepubads.g.doubleclick.net',
  'googletagservices.com',
  'amazon-adsystem.com',
  'adnxs.com',
  'adthrive.com',
  'buysellads.com',
  'carbonads.com',
  'contextual.media.net',
  'ethicalads.io',
  'ezojs.com',
  'mediavine.com',
  'mgid.com',
  'outbrain.com/outbrain.js',
  'taboola.com/libtrc',
];
const ADVERT_SCRIPT = new RegExp(
  `adsbygoogle|googletag\\.defineSlot|[/.](?:${ADVERT_HOSTS.map(RegExp.escape).join('|')})`,
);
const ADVERT_SLOT = /<ins\s[^<>]{0,500}\badsbygoogle\b|<amp-(?:auto-)?ads?\s/i;
const POST_TYPE = /<article\s[^<>]{0,500}?\bdata-post-type\s*=\s*["']?([^"'<>\s]{1,100})/i;

export interface PageReading extends Pick<Document, 'texts' | 'text'> {
  readonly attributes: Pick<StoredAttributes, 'contains_adverts' | 'page_type' | 'published_date'>;
  readonly details: Pick<Details, 'title' | 'description' | 'author' | 'h1' | 'tags' | 'lang'>;
}

/** Epoch milliseconds. A time without a zone is taken as UTC, so that every machine reads it alike. */
export function timeOf(text = ''): number | null {
  const isBare = /^\d{4}-\d\d-\d\d[T ][\d:.]+$/.test(text);
  const time = /\d{4}/.test(text) ? Date.parse(isBare ? `${text}Z` : text) : Number.NaN;
  return time >= -6e13 && time < 2.5e14 ? time : null;
}

/** What search wants to know of an HTML page. */
export function readPage(source: Source, isXml: boolean): PageReading {
  const { markup, text: visible } = readDocument(source, isXml);
  const [content = '', frame = ''] = [false, true].map((isFrame) =>
    collapseSpace(
      visible.passages
        .flatMap(({ start, end, frame }) => (frame === isFrame ? visible.bytes.toString('utf8', start, end) : []))
        .join(' '),
    ),
  );
  const metas = (...names: string[]): string[] =>
    names.flatMap((wanted) =>
      markup.metas.flatMap(({ name, content }) => (name === wanted && content ? clip(content, MAX_TEXT_LENGTH) : [])),
    );
  const headings = (isFirstLevel: boolean): string[] =>
    markup.headings.flatMap(({ level, label }) => ((level === 1) === isFirstLevel && label.toString()) || []);
  const keywords = [...metas('keywords').flatMap((list) => list.split(/[,，、]/)), ...metas('article:tag')];
  const tags = [...new Set(keywords.flatMap((tag) => tag.trim() || []))].slice(0, MAX_LIST_LENGTH);
  const title = clip(markup.titles[0] ?? '', MAX_TEXT_LENGTH);
  const [[description = ''], [author = ''], h1] = [
    metas('description', 'og:description'),
    metas('author'),
    headings(true),
  ];
  return {
    attributes: {
      contains_adverts: hasAdverts(markup, source),
      page_type: metas('og:type')[0] ?? POST_TYPE.exec(source.narrow)?.[1] ?? null,
      published_date: timeOf(metas('article:published_time', 'dc.date.issued')[0]),
    },
    details: { title, description, author, h1: h1[0], tags, lang: clip(markup.lang?.trim() ?? '', 50) },
    texts: {
      title: [title],
      description: [description],
      author: [author],
      tags,
      h1,
      headings: headings(false),
      content: [content],
      frame: [frame],
    },
    text: clip(`${content} ${frame}`.trim(), MAX_KEPT_TEXT),
  };
}

function hasAdverts({ scripts, references }: Markup, { narrow }: Source): boolean {
  const frames = references.flatMap(({ type, href }) => (type === 'frame' ? href : []));
  return [...scripts, ...frames].some((script) => ADVERT_SCRIPT.test(script)) || ADVERT_SLOT.test(narrow);
}
