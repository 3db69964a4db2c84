import { isUtf8 } from 'node:buffer';
import { normalizeEncoding } from '@exodus/bytes/encoding.js';
import { decodeXML } from 'entities/decode';
import { declaredEncoding } from '../../extract/encoding.ts';
import { Source } from '../../extract/source.ts';
import { contentTypeOf, headerLines, type ResponseHeaders } from '../../http/headers.ts';
import { decodeText, urlText } from '../../text/decode.ts';
import { xmlText } from '../../text/xml.ts';
import { resolveUrl, withoutFragment } from '../../url/resolve.ts';
import type { Syntax } from '../media.ts';
import { relinkRefresh } from './attributes.ts';
import { relinkCss } from './css.ts';
import { baseOf, type MarkupOptions, relinkMarkup } from './markup.ts';
import type { Relink, Role } from './relink.ts';
import { relinkScript } from './script.ts';

const CSS_CHARSET = /^@charset "([^"]{1,40})";/;
const XML_ENCODING = /^(<\?xml[^>]{0,100}?encoding\s*=\s*["'])([\w-]{1,40})/;
const XML_STYLESHEET = /(<\?xml-stylesheet\s[^<>]{0,200}?href\s*=\s*)("[^"<]*"|'[^'<]*')/g;
const ABSOLUTE = /^https?:\/\/[!-~]+$/;
/** A script fills these in. */
const PLACEHOLDER = /\{\{|\$\{|<%/;

/** An address in a file, resolved. */
export interface Reference {
  readonly url: string;
  /** Empty, or with its `#`. */
  readonly fragment: string;
  readonly role: Role;
}

/** What is to stand for a reference; undefined for its absolute URL. */
export type Locate = (reference: Reference) => string | undefined;

export interface TextBody {
  readonly url: string;
  readonly syntax: Syntax;
  readonly headers: ResponseHeaders;
  readonly bytes: Buffer;
  /** For one that declares no encoding, and is not UTF-8. A style sheet or a script has that of its page. */
  readonly usualEncoding?: string;
}

/** A body with each of its addresses replaced, in UTF-8, and saying so, since a file has no headers. */
export function relinkBody(body: TextBody, locate: Locate, options: MarkupOptions = {}): Buffer {
  const { url, syntax, bytes } = body;
  const encoding = encodingOfBody(body);
  if (syntax === 'css' || syntax === 'script') {
    const text = decodeText(bytes, encoding);
    const relink = relinkFrom(url, undefined, syntax === 'css' ? encoding : 'utf-8', locate);
    return Buffer.from(
      syntax === 'css' ? relinkCss(text, relink).replace(CSS_CHARSET, '@charset "UTF-8";') : relinkScript(text, relink),
    );
  }
  const isXml = syntax !== 'html';
  const source = XML_ENCODING.test(bytes.toString('latin1', 0, 200))
    ? new Source(Buffer.from(decodeText(bytes, encoding).replace(XML_ENCODING, '$1UTF-8')))
    : new Source(bytes, encoding);
  const relink = relinkFrom(url, baseOf(source), encoding, locate);
  const refresh = relinkRefresh(urlText(headerLines(body.headers, 'refresh')[0] ?? ''), relink);
  const close = isXml ? '/>' : '>';
  const head = [
    `<meta charset="utf-8"${close}`,
    refresh && `<meta http-equiv="refresh" content="${xmlText(refresh)}"${close}`,
    options.head,
  ];
  const markup = relinkMarkup(source, relink, {
    ...options,
    isXml,
    head: syntax === 'svg' ? undefined : head.join(''),
  });
  return isXml && markup.includes('<?xml-stylesheet') ? relinkInstructions(markup, relink) : markup;
}

/** https://www.w3.org/TR/xml-stylesheet/ */
function relinkInstructions(markup: Buffer, relink: Relink): Buffer {
  const relinked = (whole: string, start: string, quoted: string): string => {
    const href = relink(decodeXML(quoted.slice(1, -1)), 'style');
    return href === undefined ? whole : `${start}"${xmlText(href)}"`;
  };
  return Buffer.from(markup.toString().replace(XML_STYLESHEET, relinked));
}

function encodingOfBody({ syntax, headers, bytes, usualEncoding = 'windows-1252' }: TextBody): string {
  const { charset } = contentTypeOf(headers);
  const start = bytes.toString('latin1', 0, 200);
  const declared =
    syntax === 'html' || syntax === 'xhtml'
      ? declaredEncoding(bytes, charset)
      : normalizeEncoding(charset ?? CSS_CHARSET.exec(start)?.[1] ?? XML_ENCODING.exec(start)?.[2] ?? '');
  if (declared && declared !== 'replacement') return declared;
  return isUtf8(bytes) ? 'utf-8' : usualEncoding;
}

function relinkFrom(ownUrl: string, baseHref: string | undefined, encoding: string, locate: Locate): Relink {
  const own = withoutFragment(ownUrl);
  const base = (baseHref === undefined ? null : resolveUrl(baseHref, own)) ?? own;
  return (written, role) => {
    const href = written.trim();
    // Scripts and SVG look for such an address as it is written, and a lone `#` is a button.
    const isInPlace =
      href.startsWith('#') && !href.startsWith('#!') && (base === own || role !== 'link' || href === '#');
    const url = isInPlace || /^data:/i.test(href) ? null : resolveUrl(written, base, encoding);
    if (url === null || PLACEHOLDER.test(href)) return undefined;
    const fragment = href.includes('#') ? new URL(href.slice(href.indexOf('#')), own).hash : '';
    return locate({ url, fragment, role }) ?? (ABSOLUTE.test(href) ? href : url + fragment);
  };
}
