import { randomUUID } from 'node:crypto';
import { DISK_FULL, isDiskFull, Refusal, type RefusalKind, refuseFields } from '../../shared/errors.ts';
import type { Services } from './services.ts';

/** What HTTP calls each kind of refusal. */
const STATUS_OF: Record<RefusalKind, number> = {
  unauthenticated: 401,
  forbidden: 403,
  quota: 403,
  invalid: 400,
  duplicate: 400,
  not_found: 404,
  conflict: 409,
  too_large: 413,
  throttled: 429,
};

/** The status and headers of the reply to an error. */
export function headOf(error: unknown): { status: number; headers: Record<string, string> } {
  if (!(error instanceof Refusal)) return { status: 500, headers: {} };
  const { kind, retryAfterSeconds } = error;
  const status = STATUS_OF[kind];
  if (retryAfterSeconds !== undefined) return { status, headers: { 'retry-after': String(retryAfterSeconds) } };
  return { status, headers: kind === 'unauthenticated' ? { 'www-authenticate': 'Bearer' } : {} };
}

/** What a client is told of an error, on one line. A failure on our side is logged. */
export function lineOf(error: unknown, onFault?: Services['onFault']): string {
  return error instanceof Refusal ? error.message.replaceAll('\n', ' ') : reportFault(error, onFault);
}

/** Logs a failure on our side, and returns all that its client is told. */
export function reportFault(error: unknown, onFault?: Services['onFault']): string {
  const reference = randomUUID();
  onFault?.(error, reference);
  return isDiskFull(error) ? DISK_FULL : `Gossamer failed. Its log has the cause, under ${reference}.`;
}

/** Words a refusal with the names that a door has for the fields. Any other error stays as it is. */
export function withNames(error: unknown, nameOf: (key: string) => string): unknown {
  if (!(error instanceof Refusal) || error.problems.length === 0) return error;
  const { message, problems } = refuseFields(error.problems.map((one) => ({ ...one, key: nameOf(one.key) })));
  return new Refusal(error.kind, message, { code: error.code, problems });
}
