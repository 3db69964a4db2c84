import type { FAILED_STATUSES } from '../../../shared/crawl/fetch-status.ts';

/** Each way in which a request can get no answer. */
export const FAILURE_NAMES: Readonly<Record<string, string>> = {
  timeout: 'Timed out',
  dns: 'Unknown host',
  connection: 'No connection',
  tls: 'TLS failed',
  malformed: 'Malformed',
  unreadable: 'Unreadable',
} satisfies Record<(typeof FAILED_STATUSES)[number], string>;

const STATUS_NAMES: Readonly<Record<number, string>> = {
  200: 'OK',
  301: 'Moved Permanently',
  302: 'Found',
  303: 'See Other',
  307: 'Temporary Redirect',
  308: 'Permanent Redirect',
  400: 'Bad Request',
  401: 'Unauthorized',
  403: 'Forbidden',
  404: 'Not Found',
  410: 'Gone',
  429: 'Too Many Requests',
  500: 'Internal Server Error',
  501: 'Not Implemented',
  502: 'Bad Gateway',
  503: 'Service Unavailable',
  504: 'Gateway Timeout',
};

export function statusLine(code: number): string {
  return `${code} ${STATUS_NAMES[code] ?? ''}`.trim();
}
