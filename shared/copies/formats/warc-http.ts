/** The heads of HTTP messages, as a WARC has them. Each character is a byte. */
import { STATUS_CODES } from 'node:http';
import type { CrawlConfig } from '../../crawl/config.ts';
import type { TaskKind } from '../../crawl/wave.ts';
import { acceptedTypes } from '../../fetch/visit.ts';
import { ACCEPTED_CODINGS, isUndone } from '../../http/decompress.ts';
import { headerLines } from '../../http/headers.ts';
import { userAgentOf } from '../../http/site-client.ts';
import type { Stored } from '../stored.ts';

const SECRET =
  /cookie|^(?:proxy-)?authentication-info$|auth(?:orization|-?token)|(?:access|[cx]srf|session|refresh)-?(?:token|id)|api-?key/;
/** These speak of the bytes as they were sent. */
const OF_THE_BYTES = /^(?:content-(?:encoding|length|md5|digest)|(?:repr-)?digest)$/;
/** Where replay tools put a header that no longer holds. */
const FORMER = 'x-archive-orig-';

export type Fields = readonly (readonly [name: string, value: string | number | undefined])[];

export function linesOf(fields: Fields): string {
  return fields.map(([name, value]) => (value === undefined ? '' : `${name}: ${value}\r\n`)).join('');
}

/** Requests are not stored. This is the part that every one has, and so nothing that the user gave to get in. */
export function requestHead(url: string, kind: TaskKind, config: CrawlConfig): string {
  const { host, origin } = new URL(url);
  const agent = Object.entries(config.extra_headers).find(([name]) => name.toLowerCase() === 'user-agent')?.[1];
  return `GET ${url.slice(origin.length)} HTTP/1.1\r\n${linesOf([
    ['Host', host],
    ['User-Agent', agent ?? userAgentOf(config)],
    ['Accept', acceptedTypes(kind)],
    ['Accept-Encoding', ACCEPTED_CODINGS],
  ])}\r\n`;
}

/** True of the body as it is stored: decoded, in one piece, and perhaps cut short. */
export function responseHead({ status_code: status, headers, bytes, body_truncated }: Stored): string {
  const codings = headerLines(headers, 'content-encoding').flatMap((line) => line.split(','));
  const isDecoded = codings.some(isUndone);
  const length = String(bytes.length);
  const isStale = (name: string, value: string): boolean => {
    if (name === 'content-encoding') return isDecoded;
    if (name === 'content-length') return value !== length;
    return name === 'transfer-encoding' || (OF_THE_BYTES.test(name) && (isDecoded || body_truncated));
  };
  const fields = Object.keys(headers)
    .filter((name) => !SECRET.test(name) || name.startsWith('access-control-'))
    .flatMap((name) =>
      headerLines(headers, name).map((value) => [isStale(name, value) ? FORMER + name : name, value] as const),
    );
  const left = isDecoded
    ? codings
        .filter((coding) => !isUndone(coding))
        .join()
        .trim()
    : '';
  const needsLength = status !== 204 && status !== 304 && !fields.some(([name]) => name === 'content-length');
  return `HTTP/1.1 ${status} ${STATUS_CODES[status] ?? 'Unknown'}\r\n${linesOf([
    ...fields,
    ['content-encoding', left || undefined],
    ['content-length', needsLength ? length : undefined],
  ])}\r\n`;
}
