import { escapeAttribute } from 'entities/escape';
import type { Attributes } from '../../extract/attributes.ts';
import { RUNNABLE_SCRIPT } from '../../extract/markup.ts';
import { scan, type TokenSink } from '../../extract/scanner.ts';
import { Source } from '../../extract/source.ts';
import { srcsetUrls } from '../../extract/srcset.ts';
import { RAW_TEXT, type Tag } from '../../extract/tags.ts';
import { isHttp } from '../../url/resolve.ts';
import { type Element, LAZY, relinkAttribute } from './attributes.ts';
import { relinkCss } from './css.ts';
import type { Edit, Relink } from './relink.ts';
import { relinkImportMap, relinkScript } from './script.ts';

/** Each would be false of the copy, or keep it from loading. */
const DROPPED_PRAGMAS = /^\s*(?:content-type|content-security-policy(?:-report-only)?)\s*$/i;
const MAX_SRCDOC_NESTING = 3;

export interface MarkupOptions {
  readonly isXml?: boolean;
  /** Its scripts have already run, and would undo their work without their server. */
  readonly dropsScripts?: boolean;
  /** It is for a web server. From a disk, a request with `crossorigin` fails. */
  readonly keepsCrossOrigin?: boolean;
  /** Markup to put first in the head. */
  readonly head?: string;
}

/** Replaces the addresses in HTML or SVG. All that needs no change stays as it was written, but in UTF-8. */
export function relinkMarkup(source: Source, relink: Relink, options: MarkupOptions, nesting = 0): Buffer {
  const editor = new Editor(source, relink, options, nesting);
  scan(source, editor);
  const pieces: Buffer[] = [];
  let done = 0;
  for (const [start, end, text] of editor.finish()) {
    pieces.push(source.bytes.subarray(done, start), Buffer.from(text));
    done = end;
  }
  return Buffer.concat([...pieces, source.bytes.subarray(done)]);
}

/** The first `<base href>`, which also governs what comes before it. */
export function baseOf(source: Source): string | undefined {
  if (!/<base[\s/]/i.test(source.narrow)) return undefined;
  let href: string | undefined;
  let templates = 0;
  scan(source, {
    ...DEAF,
    startTag({ name, traits }, attributes): boolean {
      if (name === 'template') templates++;
      if (name === 'base' && templates === 0) href ??= attributes.get('href');
      return (traits & RAW_TEXT) !== 0 && !attributes.selfClosing;
    },
    endTag({ name }): void {
      if (name === 'template' && templates > 0) templates--;
    },
  });
  return href;
}

const ignore = (): void => {};
const DEAF = { text: ignore, rawText: ignore, doctype: ignore, allowsCdata: (): boolean => false, hasGivenUp: false };

class Editor implements TokenSink {
  readonly hasGivenUp = false;
  readonly doctype = ignore;
  readonly #source: Source;
  readonly #relink: Relink;
  readonly #options: MarkupOptions;
  readonly #nesting: number;
  readonly #edits: Edit[] = [];
  #head: string | undefined;
  #player: Element['player'] = 'video';
  #openSvgs = 0;
  /** Where the script that is being dropped began. */
  #droppedAt: number | undefined;

  constructor(source: Source, relink: Relink, options: MarkupOptions, nesting: number) {
    this.#source = source;
    this.#relink = relink;
    this.#options = options;
    this.#nesting = nesting;
    this.#head = options.head;
  }

  finish(): Edit[] {
    this.#beginHead(this.#source.bytes.length);
    return this.#edits;
  }

  allowsCdata(): boolean {
    return this.#options.isXml === true || this.#openSvgs > 0;
  }

  text(start: number, end: number): void {
    if (this.#head !== undefined && /\S/.test(this.#source.narrow.slice(start, end))) this.#beginHead(start);
  }

  startTag({ name, traits }: Tag, attributes: Attributes, start: number, end: number): boolean {
    if (name !== 'html' && name !== 'head') this.#beginHead(start);
    if (name === 'video' || name === 'audio') this.#player = name;
    if (name === 'svg' && !attributes.selfClosing) this.#openSvgs++;
    // What is in a `noscript` is markup to a browser that runs none.
    const isRaw = (traits & RAW_TEXT) !== 0 && name !== 'noscript' && !(attributes.selfClosing && this.allowsCdata());
    if (!this.#isDropped(name, attributes)) this.#editAttributes({ name, attributes, player: this.#player }, end);
    else if (isRaw) this.#droppedAt = start;
    else this.#edits.push([start, end, '']);
    if (name === 'head') this.#beginHead(end);
    return isRaw;
  }

  rawText({ name }: Tag, start: number, end: number, attributes: Attributes): void {
    if (this.#droppedAt !== undefined) {
      const { narrow } = this.#source;
      this.#edits.push([this.#droppedAt, narrow.indexOf('>', end) + 1 || narrow.length, '']);
      this.#droppedAt = undefined;
    } else if (name === 'style' || name === 'script') {
      const text = this.#source.slice(start, end);
      const edited = this.#relinkText(name, attributes.get('type') ?? '', text);
      if (edited !== text) this.#edits.push([start, end, edited]);
    }
  }

  endTag({ name }: Tag): void {
    if (name === 'svg' && this.#openSvgs > 0) this.#openSvgs--;
  }

  #beginHead(at: number): void {
    if (this.#head !== undefined) this.#edits.push([at, at, this.#head]);
    this.#head = undefined;
  }

  #isDropped(name: string, attributes: Attributes): boolean {
    if (name === 'meta')
      return attributes.get('charset') !== undefined || DROPPED_PRAGMAS.test(attributes.get('http-equiv') ?? '');
    if (!this.#options.dropsScripts) return false;
    if (name === 'link') return attributes.get('as') === 'script' || attributes.get('rel') === 'modulepreload';
    return name === 'script' && RUNNABLE_SCRIPT.test(attributes.get('type') ?? '');
  }

  #relinkText(name: string, type: string, text: string): string {
    if (name === 'style') return relinkCss(text, this.#relink, this.allowsCdata());
    if (/^\s*importmap\s*$/i.test(type)) return relinkImportMap(text, this.#relink);
    return RUNNABLE_SCRIPT.test(type) ? relinkScript(text, this.#relink) : text;
  }

  #editAttributes(element: Element, tagEnd: number): void {
    if (element.attributes.isEmpty) return;
    const all = element.attributes.list();
    const values = new Map<string, string | null>();
    for (const { name, value } of all) if (!values.has(name)) values.set(name, this.#valueFor(element, name, value));
    if (/^(?:img|source|video|audio|iframe)$/.test(element.name)) loadAtOnce(values);
    for (const { name, value, start, end } of all) {
      const wanted = values.get(name);
      values.delete(name);
      if (wanted !== undefined && wanted !== value)
        this.#edits.push([start, end, wanted === null ? '' : attributeOf(name, wanted)]);
    }
    const at = tagEnd - (element.attributes.selfClosing ? 2 : 1);
    for (const [name, value] of values) this.#edits.push([at, at, ` ${attributeOf(name, value ?? '')}`]);
  }

  /** Null takes the attribute away. */
  #valueFor(element: Element, name: string, value: string): string | null {
    if (name === 'integrity' || (name === 'crossorigin' && !this.#options.keepsCrossOrigin)) return null;
    if (name === 'href' && element.name === 'base') return null;
    if (name === 'srcdoc' && this.#nesting < MAX_SRCDOC_NESTING) {
      const options = { ...this.#options, head: undefined, isXml: false };
      return relinkMarkup(new Source(Buffer.from(value)), this.#relink, options, this.#nesting + 1).toString();
    }
    return relinkAttribute(element, name, value, this.#relink) ?? value;
  }
}

function attributeOf(name: string, value: string): string {
  return `${name}="${escapeAttribute(value).replaceAll('&nbsp;', '&#160;')}"`;
}

/** What a lazy loader would show is shown without it, if the copy has that. */
function loadAtOnce(values: Map<string, string | null>): void {
  for (const [name, lazyNames] of Object.entries(LAZY)) {
    const value = lazyNames.map((lazy) => values.get(lazy)).find(Boolean);
    if (value && !srcsetUrls(value).some((href) => isHttp(href) || href.includes('{'))) values.set(name, value);
  }
}
