import * as z from 'zod';
import { notFound } from '../../shared/accounts/access.ts';
import { between, ID_PATTERN, quoted } from '../../shared/input.ts';

/** The id that stands in a path. Anything else there is not found. */
export function idIn(text: string, noun: string): number {
  if (!ID_PATTERN.test(text)) throw notFound(noun, quoted(text));
  return Number(text);
}

/** A whole number in a query string, which has only text. */
export function queryNumber(min: number, max: number): z.ZodType<number> {
  return z.preprocess(Number, between(min, max));
}
