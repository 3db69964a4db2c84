import { Attributes } from './attributes.ts';
import type { Source } from './source.ts';
import { type Tag, TagNames } from './tags.ts';

/** Text arrives as its offsets in the source. */
export interface TokenSink {
  text(start: number, end: number, hasReferences: boolean): void;
  /** Returns true if the element's content is raw text, which then arrives through `rawText`. */
  startTag(tag: Tag, attributes: Attributes, start: number, end: number): boolean;
  /** The whole content of a raw-text element. `attributes` are still those of its start tag. */
  rawText(tag: Tag, start: number, end: number, attributes: Attributes): void;
  endTag(tag: Tag): void;
  doctype(): void;
  allowsCdata(): boolean;
  /** Ends the scan. */
  readonly hasGivenUp: boolean;
}

const SLASH = 47;
const LESS = 60;
const COMMENT_END = /--!?>/g;
const SCRIPT_MARK = /<!--|-->|<\/?script[\t\n\f\r />]/gi;
const rawTextEnds = new Map<string, RegExp>();

/**
 * Splits HTML into tokens where the standard's tokenizer does, but jumps from one `<` to the next.
 * https://html.spec.whatwg.org/multipage/parsing.html#tokenization
 */
export function scan(source: Source, sink: TokenSink): void {
  const names = new TagNames(source);
  const attributes = new Attributes(source);
  const { bytes } = source;
  const { length } = bytes;
  let textStart = 0;
  let at = 0;
  while (at < length && !sink.hasGivenUp) {
    let open = at;
    while (open < length && bytes[open] !== LESS) open++;
    if (open + 1 >= length) break;
    const first = bytes[open + 1] as number;
    const closing = first === SLASH && open + 2 < length;
    if (!closing && !isLetter(first) && first !== 33 && first !== 63) {
      at = open + 1;
      continue;
    }
    if (open > textStart) sink.text(textStart, open, true);
    const nameStart = closing ? open + 2 : open + 1;
    if (isLetter(bytes[nameStart] as number)) {
      const tag = names.read(nameStart);
      at = attributes.read(names.end);
      if (at === -1) return;
      if (closing) sink.endTag(tag);
      else if (sink.startTag(tag, attributes, open, at)) at = readRawText(source.narrow, at, tag, attributes, sink);
    } else {
      at = readDeclaration(source.narrow, open, sink);
    }
    textStart = at;
  }
  if (textStart < length) sink.text(textStart, length, true);
}

function isLetter(code: number): boolean {
  return (code | 32) >= 97 && (code | 32) <= 122;
}

/** A comment, doctype, CDATA section or processing instruction. Returns the offset after it. */
function readDeclaration(source: string, open: number, sink: TokenSink): number {
  if (source.startsWith('<!--', open)) {
    if (source.startsWith('>', open + 4)) return open + 5;
    if (source.startsWith('->', open + 4)) return open + 6;
    COMMENT_END.lastIndex = open + 4;
    return COMMENT_END.test(source) ? COMMENT_END.lastIndex : source.length;
  }
  if (source.startsWith('<![CDATA[', open) && sink.allowsCdata()) {
    const end = source.indexOf(']]>', open + 9);
    sink.text(open + 9, end === -1 ? source.length : end, false);
    return end === -1 ? source.length : end + 3;
  }
  if (source.slice(open + 2, open + 9).toLowerCase() === 'doctype') sink.doctype();
  const end = source.indexOf('>', open + 2);
  return end === -1 ? source.length : end + 1;
}

/** Returns the offset after the element's end tag. */
function readRawText(source: string, start: number, tag: Tag, attributes: Attributes, sink: TokenSink): number {
  const end = tag.name === 'script' ? endOfScript(source, start) : endOfRawText(source, start, tag.name);
  sink.rawText(tag, start, end, attributes);
  const after = end === source.length ? -1 : attributes.read(end + 2 + tag.name.length);
  return after === -1 ? source.length : after;
}

function endOfRawText(source: string, start: number, name: string): number {
  if (name === 'plaintext') return source.length;
  const pattern = rawTextEnds.get(name) ?? new RegExp(`</${name}[\\t\\n\\f\\r />]`, 'gi');
  rawTextEnds.set(name, pattern);
  pattern.lastIndex = start;
  return pattern.exec(source)?.index ?? source.length;
}

/** After `<!--`, a `<script>` hides the next `</script>`: old pages rely on this in `document.write`. */
function endOfScript(source: string, start: number): number {
  let state: 'plain' | 'escaped' | 'double' = 'plain';
  SCRIPT_MARK.lastIndex = start;
  for (let match = SCRIPT_MARK.exec(source); match !== null; match = SCRIPT_MARK.exec(source)) {
    const [mark] = match;
    if (mark === '-->') {
      state = 'plain';
    } else if (mark === '<!--') {
      if (state === 'plain') state = 'escaped';
      SCRIPT_MARK.lastIndex -= 2; // Its dashes may also be those of a `-->`.
    } else if (mark[1] === '/') {
      if (state !== 'double') return match.index;
      state = 'escaped';
    } else if (state === 'escaped') {
      state = 'double';
    }
  }
  return source.length;
}
