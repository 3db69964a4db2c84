import { RUNNABLE_SCRIPT, tokensOf } from '../../extract/markup.ts';
import type { Source } from '../../extract/source.ts';
import { headerLines, type ResponseHeaders } from '../../http/headers.ts';
import { clip } from '../../text/strings.ts';
import { resolveUrl } from '../../url/resolve.ts';
import { visitElements } from '../elements.ts';
import type { ClueKind } from './signature.ts';

const MAX_CLUES = 5000;
const MAX_ATTRIBUTES = 100;
const MAX_LINE = 400;
const MAX_VALUE = 60;
const MAX_SNIPPET = 200_000;
/** A longer file is a library or a bundle, which names many services that the site does not use. */
const MAX_SNIPPET_FILE = 5000;

const GENERATOR = /^generator$/i;
/** Their values are a page's content, and differ from one element to the next. */
const CONTENT = new Set(['href', 'src', 'srcset', 'alt', 'title', 'style', 'value', 'd']);
const COMMENT_OR_STRING =
  /\\.|\/\/.*|<!--.*|\/\*[\s\S]*?(?:\*\/|$)|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\\\n]*(?:\\.[^'\\\n]*)*'?|`[^`\\]*(?:\\[\s\S][^`\\]*)*`?/g;
/** A file's first comment, one that is marked to be kept, or a line that has only a name and a version. */
const BANNER =
  /(?:^\s{0,20}(?:\/\*|\/\/)|\/\*\s{0,2}[!*]|\/\*\s{1,4}(?=@)|\/\/(?= {1,9}\w{1,20}\.js [\d.]{5,12}\r?\n))(?=([\s\S]{1,200}))/g;
/** A remark, such as "jQuery v3 is not needed". */
const REMARK =
  /^\S{1,40} (?:\S{1,40} )?v?[\d.]{1,12}\+? (?:is|was|has|had|would|will|can|no|not|or|and|removed|required|used)\b/i;
const IMPORT = /@import\s{0,9}(?:url\(\s{0,9})?["']?((?:https?:)?\/\/[^\s"')]{1,400})/g;

/** What one response shows of how it was made, sorted by kind. What it only says, or links to, is left out. */
export class Clues {
  readonly url: string;
  readonly #found = new Map<ClueKind, Set<string>>();

  constructor(url: string) {
    this.url = url;
  }

  of(kind: ClueKind): Iterable<string> {
    return this.#found.get(kind) ?? [];
  }

  addHeaders(headers: ResponseHeaders): void {
    for (const written of Object.keys(headers)) {
      const name = written.toLowerCase();
      for (const value of headerLines(headers, written).flatMap((line) => line.split('\n'))) {
        if (name === 'set-cookie') this.#addLine('cookie', value.split('=')[0] as string);
        else this.#addLine('header', `${name}: ${value}`);
      }
    }
  }

  addPage(source: Source): void {
    visitElements(source, (tag, attributes, text) => {
      for (const name of attributes.names().slice(0, MAX_ATTRIBUTES)) {
        if (CONTENT.has(name)) continue;
        const value = attributes.get(name) ?? '';
        for (const one of name === 'class' ? tokensOf(value) : [value])
          this.#addLine('markup', `${name}=${clip(one, MAX_VALUE)}`);
      }
      if (tag === 'meta' && GENERATOR.test(attributes.get('name') ?? ''))
        this.#addLine('meta', attributes.get('content') ?? '');
      else if (tag === 'iframe') this.addUrl('frame', attributes.get('src'));
      else if (tag === 'style') this.addSheet(text);
      else if (tag === 'link') {
        const rels = tokensOf(attributes.get('rel')?.toLowerCase());
        const preloaded = rels.includes('preload') ? attributes.get('as') : undefined;
        if (rels.includes('stylesheet') || preloaded === 'style') this.addUrl('style', attributes.get('href'));
        if (rels.includes('modulepreload') || preloaded === 'script') this.addUrl('script', attributes.get('href'));
      } else if (tag === 'script' && RUNNABLE_SCRIPT.test(attributes.get('type') ?? '')) {
        this.addUrl('script', attributes.get('src'));
        this.#addBanners(text);
        this.#add('code', this.#addSnippet(text));
      }
    });
  }

  addScript(text: string): void {
    this.#addBanners(text);
    this.#add('code', text.length > MAX_SNIPPET_FILE ? text : this.#addSnippet(text));
  }

  addSheet(text: string): void {
    const rules = text.replace(/\/\*[\s\S]*?(?:\*\/|$)/g, '');
    this.#addBanners(text);
    this.#add('code', rules);
    for (const [, href] of rules.matchAll(IMPORT)) this.addUrl('style', href);
  }

  addUrl(kind: 'script' | 'style' | 'frame', href: string | undefined): void {
    const url = href?.trim() ? resolveUrl(href, this.url) : null;
    if (url !== null) this.#addLine(kind, url);
  }

  /** A string with a space in it is prose, or a page's content on its way to a framework. Returns what is left. */
  #addSnippet(text: string): string {
    const code = text
      .slice(0, MAX_SNIPPET)
      .replace(COMMENT_OR_STRING, (token) => (/^[/<]|\s/.test(token) || token.length > MAX_LINE ? ' ' : token))
      .replace(/\s+/g, ' ');
    this.#add('snippet', code);
    return code;
  }

  #addBanners(text: string): void {
    for (const [, opening = ''] of text.matchAll(BANNER).take(MAX_CLUES)) {
      const line = (opening.split('*/')[0] as string).replace(/(?:[\s*!]|(?<!:)\/\/)+/g, ' ').trim();
      if (!REMARK.test(line)) this.#addLine('banner', line);
    }
  }

  #addLine(kind: ClueKind, line: string): void {
    this.#add(kind, clip(line, MAX_LINE).replace(/\s+/g, ' ').trim());
  }

  #add(kind: ClueKind, clue: string): void {
    const known = this.#found.get(kind) ?? new Set();
    this.#found.set(kind, known);
    if (clue !== '' && known.size < MAX_CLUES) known.add(clue);
  }
}
