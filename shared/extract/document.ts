import { decodeHTML } from 'entities/decode';
import { collapseSpace } from '../text/strings.ts';
import type { Attributes } from './attributes.ts';
import { contextOf, FRAME, HIDDEN, INERT, NOT_TEXT, placementOf, SAMPLE, SHADOWED } from './context.ts';
import { beginsItem, ItemReader, NO_ITEMS } from './items.ts';
import { Label } from './label.ts';
import { Markup } from './markup.ts';
import { type OpenElement, OpenElements } from './open-elements.ts';
import { Outline } from './outline.ts';
import { scan, type TokenSink } from './scanner.ts';
import type { Source } from './source.ts';
import { BLOCK, DECLARES, HEAD_CONTENT, HEADING, RAW_TEXT, type Tag, VOID } from './tags.ts';
import { VisibleText } from './visible-text.ts';

export interface HtmlDocument {
  readonly markup: Markup;
  readonly outline: Outline;
  readonly text: VisibleText;
  readonly items: ItemReader | undefined;
}

const NOT_BLANK = /[^\t\n\f\r ]/;
const JSON_LD = /^\s*application\/ld\+json/i;
/** Without its first letter, which may be a capital. The two words alone are also how people speak of it. */
const FILLER = 'orem ipsum dolor';

/** Reads a page in one pass, without building a tree. In `xml` (XHTML), `<x/>` closes itself and CDATA is text. */
export function readDocument(source: Source, xml = false): HtmlDocument {
  // Many pages have no item. One that does is read again, since its items may refer to elements before them.
  return readWith(source, xml, undefined) ?? (readWith(source, xml, new ItemReader()) as HtmlDocument);
}

function readWith(source: Source, xml: boolean, items: ItemReader | undefined): HtmlDocument | undefined {
  const reader = new DocumentReader(source, xml, items);
  scan(source, reader);
  return reader.hasGivenUp
    ? undefined
    : { markup: reader.markup, outline: reader.outline, text: reader.visible, items };
}

/** Follows where each token stands (head or body, shown or hidden, HTML or SVG) and hands it on accordingly. */
class DocumentReader implements TokenSink {
  readonly markup = new Markup();
  readonly outline = new Outline();
  readonly visible: VisibleText;
  hasGivenUp = false;
  readonly #source: Source;
  readonly #open = new OpenElements(this);
  readonly #xml: boolean;
  readonly #items: ItemReader | undefined;
  /** Those of the raw-text element that is being read. */
  #rawItems = NO_ITEMS;
  #place: 'head' | 'after head' | 'body' = 'head';
  /** What began the body while the head was open. */
  #intruder: string | undefined;
  /** Where the source next has filler. One search of it all is cheaper than one in each run of text. */
  #fillerAt: number;

  constructor(source: Source, xml: boolean, items: ItemReader | undefined) {
    this.visible = new VisibleText(source);
    this.#source = source;
    this.#items = items;
    this.#xml = xml;
    this.#fillerAt = this.#findFiller(0);
  }

  doctype(): void {
    if (this.outline.elements === 0 && this.#place === 'head') this.markup.hasDoctype = true;
  }

  allowsCdata(): boolean {
    return this.#xml || this.#open.current.namespace !== 'html';
  }

  text(start: number, end: number, hasReferences: boolean): void {
    const { context, label, items } = this.#open.current;
    if (this.#place !== 'body') {
      if (context & INERT || !NOT_BLANK.test(this.#read(start, end, hasReferences))) return;
      this.#beginBody('text');
    }
    if (context & (INERT | NOT_TEXT)) return;
    if (this.#fillerAt < end) this.#noteFiller(start, end, context);
    if (label !== undefined || items !== NO_ITEMS) {
      const text = this.#read(start, end, hasReferences);
      this.#items?.addText(text, items);
      label?.addText(text);
    }
    if ((context & HIDDEN) === 0) this.visible.add(start, end, (context & FRAME) !== 0, hasReferences);
  }

  separateWords({ context, label, items }: OpenElement): void {
    if (context & (INERT | NOT_TEXT)) return;
    this.#items?.addText(' ', items);
    label?.addText(' ');
    if ((context & HIDDEN) === 0) this.visible.addSpace();
  }

  startTag(tag: Tag, attributes: Attributes): boolean {
    if (this.#items === undefined && !attributes.isEmpty && beginsItem(attributes)) this.hasGivenUp = true;
    const namespace = this.#open.prepareFor(tag, attributes);
    const parent = this.#open.current;
    const live = (parent.context & INERT) === 0;
    if (live && this.#place !== 'body') this.#leaveHeadFor(tag);
    if (namespace === undefined) return false;
    if (live) this.outline.add(tag, attributes, parent.depth + 1, (parent.context & SHADOWED) !== 0);
    if (parent.label !== undefined && namesItself(tag, attributes)) parent.label.isNamed = true;
    if (tag.traits & BLOCK) this.separateWords(parent);
    const isHtml = namespace === 'html';
    const items = (live && this.#items?.enter(tag.name, attributes, parent.items)) || parent.items;
    if (live && isHtml && tag.traits & DECLARES)
      this.markup.addElement(tag, attributes, this.#place !== 'body', parent.label, placementOf(parent.context));

    const closesItself = attributes.selfClosing && (this.#xml || !isHtml);
    if (isHtml && tag.traits & RAW_TEXT) {
      this.#rawItems = items;
      return !closesItself;
    }
    if (isHtml && tag.traits & VOID) return false;
    if (isHtml && (tag.name === 'html' || tag.name === 'head' || tag.name === 'body')) {
      // These are not on the stack, so its root stands for them.
      if (parent.depth === 0) parent.items = items;
      return false;
    }
    const element = this.#open.push(tag, namespace, attributes);
    element.items = items;
    element.context |= contextOf(element, attributes);
    if (live) this.#label(element, attributes);
    if (closesItself) this.#open.close(tag);
    return false;
  }

  rawText({ name }: Tag, start: number, end: number, attributes: Attributes): void {
    if (this.#open.current.context & INERT) return;
    if (name === 'title') {
      const text = this.#read(start, end, true);
      this.#items?.addText(text, this.#rawItems);
      this.markup.hasTitleInBody ||= this.#place === 'body';
      this.markup.titles.push(collapseSpace(text));
    } else if (name === 'script' && JSON_LD.test(attributes.get('type') ?? '')) {
      this.markup.jsonLd.push(this.#read(start, end, false));
    } else if (name === 'script') {
      this.markup.addInlineScript(this.#source.narrow.slice(start, end), attributes);
    } else if (name === 'xmp' || name === 'plaintext') {
      this.text(start, end, false);
      this.separateWords(this.#open.current);
    }
  }

  endTag(tag: Tag): void {
    const { name } = tag;
    if (this.#place !== 'body' && !(this.#open.current.context & INERT)) {
      if (name === 'head') this.#place = 'after head';
      else if (name === 'body' || name === 'html' || name === 'br') this.#place = 'body';
    } else if (name === 'head') {
      this.markup.headClosedBy ??= this.#intruder;
    }
    this.#open.close(tag);
    // A stray `</p>` makes an empty paragraph, and `</br>` a line break.
    if (name === 'p' || name === 'br') this.separateWords(this.#open.current);
  }

  #leaveHeadFor({ name, traits }: Tag): void {
    if (!(traits & HEAD_CONTENT) || (name === 'noscript' && this.#place === 'after head'))
      this.#beginBody(name === 'body' ? undefined : name === '' ? 'a custom element' : `<${name}>`);
  }

  #beginBody(cause: string | undefined): void {
    if (this.#place === 'head') this.#intruder = cause;
    this.#place = 'body';
  }

  #findFiller(from: number): number {
    const at = this.#source.narrow.indexOf(FILLER, from + 1);
    return at === -1 ? this.#source.bytes.length : at - 1;
  }

  #noteFiller(start: number, end: number, context: number): void {
    if (this.#fillerAt < start) this.#fillerAt = this.#findFiller(start);
    if (this.#fillerAt < end && (context & (HIDDEN | SAMPLE)) === 0)
      this.markup.filler ??= collapseSpace(this.#read(this.#fillerAt, Math.min(end, this.#fillerAt + 200), true));
  }

  #label(element: OpenElement, attributes: Attributes): void {
    const { tag, namespace } = element;
    if (tag.name === 'a' && namespace !== 'math') {
      element.label = new Label(element.label);
      const href = attributes.get('href') ?? (namespace === 'svg' ? attributes.get('xlink:href') : undefined);
      element.label.isNamed = namesItself(tag, attributes) || (element.context & HIDDEN) !== 0;
      this.markup.addHyperlink(href, attributes, element.label, placementOf(element.context));
    } else if (tag.traits & HEADING) {
      element.label = new Label(element.label);
      this.markup.headings.push({ level: Number(tag.name[1]), label: element.label });
    }
  }

  #read(start: number, end: number, hasReferences: boolean): string {
    const text = this.#source.slice(start, end);
    return hasReferences && text.includes('&') ? decodeHTML(text) : text;
  }
}

/** Whether the element gives a link a name that is not its text, or takes it out of what is read aloud. */
function namesItself({ name }: Tag, attributes: Attributes): boolean {
  if (name === 'title' || name === 'slot') return true;
  if (attributes.isEmpty) return false;
  if (attributes.get('aria-label') || attributes.get('aria-labelledby') || attributes.get('title')) return true;
  return name === 'a' && attributes.get('aria-hidden') === 'true';
}
