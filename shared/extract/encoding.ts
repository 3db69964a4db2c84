import { isUtf8 } from 'node:buffer';
import { normalizeEncoding } from '@exodus/bytes/encoding.js';
import { ResultType, Sniffer } from 'encoding-sniffer/sniffer';

/** The standard looks at 1,024 bytes first, but browsers also obey a `<meta charset>` that they meet later. */
const SNIFFED_BYTES = 16 * 1024;
/** The first `>` after it may be inside an attribute, and so not the end of its tag. */
const MARGIN_BYTES = 256;
const STEP_BYTES = 64;
/** Most pages have declared it by here. */
const FIRST_BYTES = 8 * STEP_BYTES;

/**
 * The encoding of a page, as a lower-case name: its byte-order mark, else the Content-Type's charset, else its own
 * declaration, else the default of its kind. https://html.spec.whatwg.org/multipage/parsing.html#encoding-sniffing-algorithm
 */
export function encodingOf(body: Uint8Array, charset: string | undefined, xml: boolean): string {
  return declaredEncoding(body, charset) ?? defaultEncoding(xml);
}

/** For showing any text as its author meant it, where a browser would fall back on a code page. */
export function sourceEncoding(body: Uint8Array, charset: string | undefined): string {
  const declared = declaredEncoding(body, charset);
  return declared && declared !== 'replacement' ? declared : isUtf8(body) ? 'utf-8' : 'windows-1252';
}

export function defaultEncoding(xml: boolean): string {
  return xml ? 'utf-8' : 'windows-1252';
}

export function declaredEncoding(body: Uint8Array, charset: string | undefined): string | undefined {
  const sniffer = new Sniffer({
    maxBytes: SNIFFED_BYTES,
    transportLayerEncodingLabel: charset,
  });
  // The sniffer takes a byte at a time, so it is stopped as soon as it can learn no more.
  let end = FIRST_BYTES;
  for (let at = 0; at < end; at += STEP_BYTES) {
    sniffer.write(body.subarray(at, at + STEP_BYTES));
    if (sniffer.resultType <= ResultType.META_TAG) break;
    if (at + STEP_BYTES === FIRST_BYTES) end = bytesWorthSniffing(body);
  }
  if (sniffer.resultType === ResultType.DEFAULT) return undefined;
  return normalizeEncoding(sniffer.encoding) ?? 'windows-1252';
}

/** To well past the last mention of a charset. */
function bytesWorthSniffing(body: Uint8Array): number {
  const start = Buffer.from(body.buffer, body.byteOffset, Math.min(body.length, SNIFFED_BYTES)).toString('latin1');
  const tagEnd = start.indexOf('>', [...start.matchAll(/charset/gi)].at(-1)?.index);
  return Math.min(SNIFFED_BYTES, (tagEnd === -1 ? start.length : tagEnd) + MARGIN_BYTES);
}
