import { codeOf, messageOf } from '../errors.ts';
import { clip, collapseSpace } from '../text/strings.ts';
import { BLOCKED_CODE } from './address-guard.ts';

export const FAILURE_CAUSES = ['timeout', 'dns', 'connection', 'tls', 'malformed'] as const;
/** `private_address` is our own refusal, and no fault of the site. */
export type FailureCause = (typeof FAILURE_CAUSES)[number] | 'private_address';

/** A request that got no usable answer. */
export interface Failure {
  readonly cause: FailureCause;
  readonly detail: string;
}

const CLOSED_EARLY: Failure = {
  cause: 'connection',
  detail: 'the server closed the connection before it had answered',
};
const CUT_SHORT: Failure = { cause: 'connection', detail: 'the body is shorter than its Content-Length' };
const BY_CODE: Record<string, Failure> = {
  ENOTFOUND: { cause: 'dns', detail: 'the host name was not found' },
  EAI_AGAIN: { cause: 'dns', detail: 'the name server did not answer' },
  ECONNREFUSED: { cause: 'connection', detail: 'the connection was refused' },
  ECONNRESET: CLOSED_EARLY,
  UND_ERR_SOCKET: CLOSED_EARLY,
  UND_ERR_RES_CONTENT_LENGTH_MISMATCH: CUT_SHORT,
  ETIMEDOUT: { cause: 'timeout', detail: 'could not connect in time' },
  UND_ERR_CONNECT_TIMEOUT: { cause: 'timeout', detail: 'could not connect in time' },
  UND_ERR_HEADERS_OVERFLOW: { cause: 'malformed', detail: 'the response headers are too large' },
  ERR_SSL_WRONG_VERSION_NUMBER: { cause: 'tls', detail: 'the server does not speak HTTPS on this port' },
  ERR_SSL_PACKET_LENGTH_TOO_LONG: { cause: 'tls', detail: 'the server does not speak HTTPS on this port' },
};

export function failureOf(error: unknown): Failure {
  // Trying each address of a host gives an error for each.
  const first: unknown = error instanceof AggregateError ? error.errors[0] : error;
  const code = codeOf(first);
  if (code === BLOCKED_CODE) return { cause: 'private_address', detail: messageOf(first) };
  const known = BY_CODE[code];
  if (known !== undefined) return known;
  const detail = clip(collapseSpace(messageOf(first)), 200);
  if (/SSL|TLS|CERT|SIGNATURE|ISSUER/.test(code)) return { cause: 'tls', detail };
  const unparsable = first instanceof Error && first.name === 'HTTPParserError';
  return { cause: unparsable ? 'malformed' : 'connection', detail };
}

/** Whether the words for a failure say that the server was there, and hung up. */
export function isCutOff(description: string): boolean {
  return [CLOSED_EARLY, CUT_SHORT].some(({ detail }) => description.includes(detail));
}

export function describeFailure({ cause, detail }: Failure): string {
  if (cause === 'private_address') return detail;
  return `${cause === 'dns' || cause === 'tls' ? cause.toUpperCase() : cause}: ${detail}`;
}
