import { randomUUID } from 'node:crypto';
import type { Refusal, RefusalKind } from '../../shared/errors.ts';
import type { Services } from './services.ts';

/** What HTTP calls each kind of refusal. */
export const STATUS_OF: Record<RefusalKind, number> = {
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

export function headersOf({ kind, retryAfterSeconds }: Refusal): Record<string, string> {
  if (retryAfterSeconds !== undefined) return { 'retry-after': String(retryAfterSeconds) };
  return kind === 'unauthenticated' ? { 'www-authenticate': 'Bearer' } : {};
}

/** Logs a failure on our side, and returns all that its client is told. */
export function reportFault(error: unknown, onFault?: Services['onFault']): string {
  const reference = randomUUID();
  onFault?.(error, reference);
  return `Gossamer failed. Its log has the cause, under ${reference}.`;
}
