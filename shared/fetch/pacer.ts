import type { Wave } from '../crawl/wave.ts';
import { type HttpResult, isFailure } from '../http/client.ts';
import { MAX_RETRY_AFTER_MS, requestedWaitMs } from '../http/retry.ts';
import { halved, mergeThrottles, type Throttle, throttledSpeed, UNTHROTTLED } from './throttle.ts';

/** Timers fire late. This much of the lateness is made up for, which keeps the speed without making bursts. */
const CATCH_UP_MS = 5;
/** Requests are this much further apart than they need be, so that one that is held up does not crowd the next second. */
export const SPACING = 1.02;
/** A lane keeps its speed while answers take up to this long; past that, the site needs the rest. */
const PATIENCE_SECONDS = 2;
const MIN_IN_FLIGHT = 4;
const MAX_IN_FLIGHT = 64;
const UNLIMITED_IN_FLIGHT = 16;
/** Early in a batch too few requests have been made to tell the speed. */
const LEAST_OBSERVED_SPEED = 10;

/** Spaces one lane's requests evenly at its share of the speed, and slows down when the site says so. */
export class Pacer {
  throttle = UNTHROTTLED;
  readonly maxInFlight: number;
  readonly #lanes: number;
  readonly #speed: number;
  #lastSlot: number;
  #recentStarts: number[] = [];

  constructor(
    { lanes, speed, crawlDelaySeconds }: Pick<Wave, 'lanes' | 'speed' | 'crawlDelaySeconds'>,
    lane: number,
    now: number,
    maxConcurrency: number | null = null,
  ) {
    this.#lanes = lanes;
    this.#speed = speed ?? Number.POSITIVE_INFINITY;
    // The last batch may only just have made a request, so there is no opening burst; and lanes take turns.
    this.#lastSlot = now - ((lanes - 1 - lane) * 1000 * SPACING) / this.#speed;
    const wanted = Math.min(
      MAX_IN_FLIGHT,
      Math.max(MIN_IN_FLIGHT, Math.ceil((this.#speed / lanes) * PATIENCE_SECONDS)),
    );
    const gentle = crawlDelaySeconds !== null && crawlDelaySeconds >= 1;
    const share = Math.ceil(((maxConcurrency ?? Number.POSITIVE_INFINITY) - lane) / lanes);
    this.maxInFlight = gentle ? 1 : Math.min(share, speed === null ? UNLIMITED_IN_FLIGHT : wanted);
  }

  /** When the next request may start. */
  nextSlot(now: number): number {
    return Math.max(this.#lastSlot + (this.#lanes * 1000 * SPACING) / this.#allowedSpeed(now), this.throttle.notBefore);
  }

  takeSlot(now: number): void {
    this.#lastSlot = Math.max(this.nextSlot(now), now - CATCH_UP_MS);
    while ((this.#recentStarts[0] ?? now) < now - 1000) this.#recentStarts.shift();
    this.#recentStarts.push(now);
  }

  learn(throttle: Throttle | null): void {
    if (throttle !== null) this.throttle = mergeThrottles(this.throttle, throttle);
  }

  /** Heeds Retry-After, and halves the speed on a 429. */
  observe(result: HttpResult, request: { startedAt: number; isRetry: boolean }, now: number): void {
    const waitMs = requestedWaitMs(result, now);
    if (waitMs !== undefined && waitMs <= MAX_RETRY_AFTER_MS) this.learn({ ...UNTHROTTLED, notBefore: now + waitMs });
    // Requests from before the last slow-down, and one URL that always refuses, say nothing about the present speed.
    if (isFailure(result) || result.status !== 429 || request.isRetry || request.startedAt <= this.throttle.slowedAt)
      return;
    const observed = Math.max(LEAST_OBSERVED_SPEED, this.#recentStarts.length * this.#lanes);
    this.throttle = halved(this.throttle, Math.min(observed, this.#allowedSpeed(now)), now);
  }

  #allowedSpeed(now: number): number {
    return Math.min(this.#speed, throttledSpeed(this.throttle, now));
  }
}
