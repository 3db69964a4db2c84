import { type HttpResult, isFailure } from './client.ts';
import type { FailureCause } from './failure.ts';
import { retryAfterMs } from './headers.ts';

/** A server that asks for a longer wait is not asked again: its answer stands. */
export const MAX_RETRY_AFTER_MS = 60_000;
const FIRST_BACKOFF_MS = 500;
const MAX_BACKOFF_MS = 4000;

const ATTEMPTS_BY_CAUSE: Record<FailureCause, number> = {
  connection: 3,
  timeout: 2,
  dns: 2,
  tls: 1,
  malformed: 1,
  private_address: 1,
};

function attemptsFor(result: HttpResult): number {
  if (isFailure(result)) return ATTEMPTS_BY_CAUSE[result.cause];
  if (result.status === 429) return 5;
  return result.status === 408 || (result.status >= 500 && result.status < 600 && result.status !== 501) ? 3 : 1;
}

/** The wait that a 429 or 503 asks for. It concerns the whole site, not one URL. */
export function requestedWaitMs(result: HttpResult, now: number): number | undefined {
  const busy = !isFailure(result) && (result.status === 429 || result.status === 503);
  return busy ? retryAfterMs(result.headers, now) : undefined;
}

/**
 * How long to wait before asking again, after `attempts` tries. Undefined if this result is final. `maxRetries` takes
 * the place of our own count, for what is worth a retry at all.
 */
export function retryDelayMs(
  result: HttpResult,
  attempts: number,
  now: number,
  maxRetries: number | null = null,
): number | undefined {
  const retries = attemptsFor(result) - 1;
  if (retries === 0 || attempts > (maxRetries ?? retries)) return undefined;
  const requested = requestedWaitMs(result, now) ?? 0;
  return requested > MAX_RETRY_AFTER_MS
    ? undefined
    : Math.max(requested, Math.min(MAX_BACKOFF_MS, FIRST_BACKOFF_MS * 2 ** (attempts - 1)));
}
