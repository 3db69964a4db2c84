import { InputError } from '../errors.ts';
import { within } from '../extract/time-limit.ts';

/** For one extra of one resource. The process answers nobody else meanwhile. */
export const EXTRA_SECONDS = 3;

/** An extra cannot be made of this resource. The message says why, and the other resources go on. */
export class Unobtainable extends InputError {}

/** Runs a library on what a site sent, which may be made to stall it or to overflow its stack. */
export function attempt<Result>(work: () => Result, ifItThrows: string): Result {
  const finished = within(EXTRA_SECONDS * 1000, () => {
    try {
      return work();
    } catch {
      throw new Unobtainable(ifItThrows);
    }
  });
  if (finished === undefined) throw new Unobtainable(`it took over ${EXTRA_SECONDS} s`);
  return finished.result;
}
