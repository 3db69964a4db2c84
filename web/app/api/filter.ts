/** One test of a field. Its value is text, which the API also takes for numbers; a list has a line for each item. */
export type Condition = readonly [field: string, test: string, value?: string];

export function isListTest(test: string): boolean {
  return test.endsWith('one_of');
}

export function takesValue(test: string): boolean {
  return !test.startsWith('has_');
}

/** `matches` is the dashboard's name for `contains` with a regular expression. */
function leafOf([field, test, value = '']: Condition): unknown[] {
  if (!takesValue(test)) return [field, test];
  if (isListTest(test)) return [field, test, value.split('\n')];
  if (test.endsWith('matches')) return [field, test.replace('matches', 'contains'), value, { regex: true }];
  return test.endsWith('contains') ? [field, test, value, { ci: true }] : [field, test, value];
}

/** As OQL. Without conditions, every row passes. */
export function filterOf(conditions: readonly Condition[], joint: 'and' | 'or' = 'and'): object {
  return conditions.length === 0 ? { and: [] } : { [joint]: conditions.map((one) => ({ field: leafOf(one) })) };
}
