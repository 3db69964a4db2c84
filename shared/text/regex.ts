import { RE2JS } from 're2js';
import { messageOf } from '../errors.ts';
import { MAX_REGEX_COST, regexCost } from './regex-cost.ts';
import { clip, formatCount } from './strings.ts';

export const MAX_REGEX_LENGTH = 1000;
/** Repetition makes a short expression large: `(a{100}){10}`. */
const MAX_INSTRUCTIONS = 10_000;

/** Users' expressions run on RE2, whose time grows in step with the text. Undefined if this one can. */
export function regexProblem(pattern: string): string | undefined {
  if (pattern.length > MAX_REGEX_LENGTH) return `is a regex of over ${formatCount(MAX_REGEX_LENGTH)} characters`;
  if (regexCost(pattern) > MAX_REGEX_COST) return 'is a regex that repeats too much';
  try {
    return RE2JS.compile(pattern).programSize() > MAX_INSTRUCTIONS ? 'is a regex that repeats too much' : undefined;
  } catch (error) {
    return `is a bad regex (${clip(messageOf(error).replace('error parsing regexp: ', ''), 200)})`;
  }
}

/** Whether any of the expressions is found in a text. */
export function anyOf(patterns: readonly string[]): (text: string) => boolean {
  const compiled = patterns.map((pattern) => RE2JS.compile(pattern));
  return (text) => compiled.some((regex) => regex.test(text));
}
