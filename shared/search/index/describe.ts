import { unescape as decode } from 'node:querystring';
import { sourceEncoding } from '../../extract/encoding.ts';
import { Source } from '../../extract/source.ts';
import { contentTypeOf, headerLines, type ResponseHeaders } from '../../http/headers.ts';
import type { Answer } from './answers.ts';
import type { Document } from './document.ts';
import { readPage, timeOf } from './read-page.ts';
import { isText, resourceTypeOf } from './resource-types.ts';

export const MAX_SOURCE_BYTES = 2 * 1024 * 1024;
/** Nobody looks for these, and each is many words that nothing else has. */
const EMBEDDED_DATA = /;base64,[\w+/=]+/g;

export function documentOf(answer: Answer, body: Buffer | undefined): Document {
  const { url, content_type: contentType } = answer;
  const headers: ResponseHeaders = JSON.parse(answer.headers ?? '{}');
  const isPage = answer.encoding !== null;
  const start = body?.toString('latin1', 0, 1000) ?? '';
  const type = isPage ? (answer.is_framed ? 'iframe' : 'html') : resourceTypeOf(contentType, start);
  const bytes = body ?? Buffer.alloc(0);
  const encoding = isText(type, contentType)
    ? (answer.encoding ?? sourceEncoding(bytes, contentTypeOf(headers).charset))
    : undefined;
  const source = encoding === undefined ? undefined : new Source(bytes, encoding);
  const page = isPage && source ? readPage(source, contentType === 'application/xhtml+xml') : undefined;
  const lines = Object.keys(headers).flatMap((name) => headerLines(headers, name).map((value) => `${name}: ${value}`));
  const languages = [answer.language, page?.details.lang?.toLowerCase().replaceAll('_', '-')];
  return {
    attributes: {
      url,
      type,
      status: answer.status_code,
      size: answer.size_bytes,
      is_page: isPage,
      is_public: isPage && answer.is_public,
      is_home: answer.is_home,
      language: [...new Set(languages.flatMap((language) => language || []))],
      page_last_modified: timeOf(headerLines(headers, 'last-modified')[0]),
      ...(page?.attributes ?? { contains_adverts: false, page_type: null, published_date: null }),
    },
    details: {
      ...page?.details,
      contentType,
      headers: lines.join('\n'),
      fetchedAt: answer.fetched_at,
      loadTime: answer.load_time,
      body: answer.body ?? undefined,
      encoding,
    },
    texts: {
      ...page?.texts,
      path: page && [decode(url.slice(url.indexOf('/', 8)))],
      address: [decode(url)],
      headers: lines,
      source: source && [
        source.slice(0, Math.min(source.bytes.length, MAX_SOURCE_BYTES)).replace(EMBEDDED_DATA, ';base64'),
      ],
    },
    text: page?.text ?? '',
  };
}
