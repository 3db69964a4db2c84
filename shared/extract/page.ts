import { contentTypeOf, headerLines, type ResponseHeaders } from '../http/headers.ts';
import { decodeText } from '../text/decode.ts';
import { clip } from '../text/strings.ts';
import { readDeclarations } from './declarations.ts';
import { readDocument } from './document.ts';
import { declaredEncoding, defaultEncoding } from './encoding.ts';
import { type Declarations, type HtmlFacts, MAX_JSON_LD_LENGTH, MAX_LIST_LENGTH, MAX_TEXT_LENGTH } from './facts.ts';
import { type Flaws, findFlaws } from './flaws.ts';
import { jsonLdItems, type StructuredItem } from './json-ld.ts';
import { MAX_LABEL_LENGTH } from './label.ts';
import { languageSample, primaryLanguage } from './language.ts';
import type { Link } from './link-types.ts';
import { PageLinks } from './links.ts';
import type { Markup } from './markup.ts';
import { parseRefresh } from './refresh.ts';
import { Source } from './source.ts';
import { titleWidth } from './text-width.ts';
import { findTrackers, type Tracking } from './trackers.ts';
import { measureText } from './words.ts';

export interface Extraction {
  /** In groups, since merging them would cost more than finding most. Only HTML has any beyond its declarations. */
  readonly facts: readonly [Declarations, ...Partial<HtmlFacts & Flaws & Tracking>[]];
  readonly source?: Source;
  readonly links: Link[];
}

/** https://mimesniff.spec.whatwg.org/#identifying-a-resource-with-an-unknown-mime-type */
const LOOKS_LIKE_HTML =
  /^\s*<(?:(?:!doctype html|html|head|script|iframe|h1|div|font|table|a|style|title|b|body|br|p)[\s>]|!--)/i;
const XHTML = 'application/xhtml+xml';

export function isHtmlType(essence: string | undefined): boolean {
  return essence === 'text/html' || essence === XHTML;
}

export interface Circumstances {
  /** An address with `#!` is a page of its own. */
  readonly keepsHashbang?: boolean;
  readonly isTruncated?: boolean;
}

/** Everything that a 2xx answer says about itself. */
export function extractPage(
  url: string,
  headers: ResponseHeaders,
  body: Uint8Array,
  { keepsHashbang = false, isTruncated = false }: Circumstances = {},
): Extraction {
  const { essence, charset } = contentTypeOf(headers);
  if (!(essence === undefined ? LOOKS_LIKE_HTML.test(decodeText(body.subarray(0, 512))) : isHtmlType(essence))) {
    const links = new PageLinks(url);
    return { facts: [readDeclarations(url, headers, links)], links: links.links };
  }
  const declared = declaredEncoding(body, charset);
  const encoding = declared ?? defaultEncoding(essence === XHTML);
  const source = new Source(body, encoding);
  const document = readDocument(source, essence === XHTML);
  const { markup, outline, text: visible, items } = document;
  const links = new PageLinks(url, markup.baseHref, encoding, keepsHashbang);
  const declarations = readDeclarations(url, headers, links, markup);
  links.addReferences(markup.references, declarations.meta_robots_follow);
  const text = measureText(visible);
  const declaredLanguage =
    primaryLanguage(markup.lang) ??
    primaryLanguage(markup.pragmas.get('content-language') ?? headerLines(headers, 'content-language')[0]);
  const title = textOrNull(markup.titles[0]);
  const own = {
    encoding,
    declares_charset: declared !== undefined,
    has_doctype: markup.hasDoctype,
    num_elements: outline.elements,
    template_id: outline.templateId,
    lang: textOrNull(markup.lang),
    language: declaredLanguage,
    language_sample: declaredLanguage === null ? languageSample(visible) : null,
    title,
    title_width: title === null ? undefined : titleWidth(title),
    num_titles: markup.titles.length,
    invalid_links: links.invalid,
    word_count: text.wordCount,
    text_to_code: Math.round((text.length / (source.bytes.length || 1)) * 1e4) / 1e4,
    content_hash: text.hash,
    sketch: text.sketch?.toString('base64') ?? null,
  };
  const facts: Extraction['facts'] = [
    declarations,
    own,
    metaFacts(markup),
    refreshFacts(url, markup, links),
    headingFacts(markup),
    imageFacts(markup, links),
    findTrackers(markup.scripts),
    findFlaws(document, { url, links, wordCount: text.wordCount, isWhole: !isTruncated }),
    structuredDataFacts([
      ...markup.jsonLd.flatMap(jsonLdItems),
      ...(items?.items((href) => links.resolve(href)) ?? []),
    ]),
  ];
  return { facts, source, links: links.links };
}

type Facts<Names extends keyof HtmlFacts> = Pick<HtmlFacts, Names>;

function textOrNull(text: string | undefined): string | null {
  return text === undefined || text.trim() === '' ? null : clip(text, MAX_TEXT_LENGTH);
}

function metaFacts({
  metas,
}: Markup): Facts<'meta_description' | 'num_meta_descriptions' | `${'meta' | 'og' | 'twitter'}_tags`> {
  const descriptions = metas.filter(({ name }) => name === 'description');
  return {
    meta_description: textOrNull(descriptions.find(({ content }) => content !== '')?.content),
    num_meta_descriptions: descriptions.length,
    meta_tags: tagsOf(
      metas.filter(({ name }) => name !== '' && !name.startsWith('og:') && !name.startsWith('twitter:')),
    ),
    og_tags: tagsOf(metas.filter(({ name }) => name.startsWith('og:'))),
    twitter_tags: tagsOf(metas.filter(({ name }) => name.startsWith('twitter:'))),
  };
}

function tagsOf(metas: Markup['metas']): Record<string, string> {
  if (metas.length === 0) return {};
  const tags: Record<string, string> = Object.create(null);
  for (const { name, content } of metas.slice(0, MAX_LIST_LENGTH))
    tags[clip(name, 100)] ||= clip(content, MAX_TEXT_LENGTH);
  return tags;
}

function refreshFacts(url: string, markup: Markup, links: PageLinks): Facts<'meta_refresh_url' | 'meta_refresh_delay'> {
  const refresh = parseRefresh(markup.pragmas.get('refresh') ?? '');
  const target = refresh && (refresh.href === undefined ? url : links.resolve(refresh.href));
  if (!refresh || !target) return { meta_refresh_url: null, meta_refresh_delay: null };
  if (target !== url) links.add('refresh', target);
  return { meta_refresh_url: target, meta_refresh_delay: refresh.delaySeconds };
}

function headingFacts({ headings }: Markup): Facts<'headings' | 'heading_counts' | 'heading_skip'> {
  const byLevel = [1, 2, 3, 4, 5, 6].map((level) => headings.filter((heading) => heading.level === level));
  const jump = headings.findIndex(({ level }, at) => level > (headings[at - 1]?.level ?? 6) + 1);
  return {
    headings: byLevel.map((list) => list.slice(0, MAX_LIST_LENGTH).map(({ label }) => label.toString())),
    heading_counts: byLevel.map((list) => list.length),
    heading_skip: jump === -1 ? null : `h${headings[jump - 1]?.level} to h${headings[jump]?.level}`,
  };
}

function imageFacts(
  { images }: Markup,
  links: PageLinks,
): Facts<'images' | 'num_img' | 'num_img_alt' | 'images_missing_alt'> {
  const withoutAlt = images.filter(({ alt }) => alt === undefined);
  return {
    images: images.slice(0, MAX_LIST_LENGTH).flatMap(({ src, alt, width, height }) => {
      const target = src ? links.resolve(src) : null;
      const sizes = { width: width && clip(width, 20), height: height && clip(height, 20) };
      return target === null ? [] : { src: target, alt: alt && clip(alt, MAX_LABEL_LENGTH), ...sizes };
    }),
    num_img: images.length,
    num_img_alt: images.length - withoutAlt.length,
    images_missing_alt: withoutAlt
      .filter(({ decorative }) => !decorative)
      .slice(0, MAX_LIST_LENGTH)
      .map(({ src }) => (src ? (links.resolve(src) ?? clip(src, 50)) : '(no src)')),
  };
}

function structuredDataFacts(
  items: readonly StructuredItem[],
): Facts<'structured_data' | 'semantic_item_count' | 'semantic_types'> {
  const names = (types: string[]): string[] =>
    [...new Set(types)].flatMap((type) => clip(type, 200) || []).slice(0, MAX_LIST_LENGTH);
  return {
    structured_data: items.slice(0, MAX_LIST_LENGTH).map(({ format, types, valid, json }) => ({
      format,
      types: names(types),
      valid,
      json: clip(json, MAX_JSON_LD_LENGTH),
    })),
    semantic_item_count: items.filter(({ valid }) => valid).length,
    semantic_types: names(items.flatMap(({ types }) => types)),
  };
}
