import type { Condition } from '../../../api/filter.ts';
import type { Field } from '../../../api/types.ts';
import { labelOf } from '../../../text/fields.ts';

/** In the order in which they are offered. */
const TEST_NAMES = new Map(
  Object.entries({
    contains: 'contains',
    not_contains: 'does not contain',
    equals: 'is',
    not_equals: 'is not',
    gt: 'is over',
    gte: 'is at least',
    lt: 'is under',
    lte: 'is at most',
    startswith: 'starts with',
    not_startswith: 'does not start with',
    endswith: 'ends with',
    not_endswith: 'does not end with',
    matches: 'matches the pattern',
    not_matches: 'does not match the pattern',
    one_of: 'is one of',
    not_one_of: 'is none of',
    has_value: 'has a value',
    has_no_value: 'is empty',
  }),
);

export function testsOf({ actions }: Field): [test: string, name: string][] {
  return [...TEST_NAMES].filter(([test]) => actions.includes(test.replace('matches', 'contains')));
}

export const TRUTHS = [
  ['true', 'yes'],
  ['false', 'no'],
] as const;

/** `field` is undefined if the table has none of that name. */
export function wordsFor([name, test, value = '']: Condition, field?: Field): [string, string, string] {
  const truth = field?.type === 'bool' ? TRUTHS.find(([one]) => one === value)?.[1] : undefined;
  return [labelOf(name), TEST_NAMES.get(test) ?? test, truth ?? value.replaceAll('\n', ', ')];
}
