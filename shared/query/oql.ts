import { type Refusal, refuseField } from '../errors.ts';
import { isObject, quoted } from '../input.ts';
import { MAX_REGEX_COST } from '../text/regex-cost.ts';
import { formatCount } from '../text/strings.ts';
import { EVERYTHING, type Filter, type Filterable, type Leaf, TESTS_OF_TYPE, TEXT_TESTS } from './filter.ts';
import { fieldNamed, refuseRegexes, regexCostOf, regexOf, scalarFor } from './filter-values.ts';

export const MAX_FILTER_DEPTH = 20;
export const MAX_FILTER_NODES = 500;
export const MAX_FILTER_VALUES = 10_000;

const NEGATED_PRESENCE = ['has_no_value', 'is_empty'];

/** The filter types that OQL offers on a field. `not_` may stand before the others too. */
export function actionsOf({ type }: Filterable): string[] {
  return TESTS_OF_TYPE[type].flatMap((test) => {
    if (test === 'has_value') return [test, 'has_no_value'];
    return test === 'one_of' || TEXT_TESTS.some((one) => one === test) ? [test, `not_${test}`] : [test];
  });
}

/** Parses a tree of `and`, `or`, `not` and `field` nodes. Null and `{}` pass everything. `key` is what errors call it. */
export function parseOql<Of extends Filterable>(oql: unknown, fields: readonly Of[], key = 'oql'): Filter<Of> {
  const refusal = (message: string): Refusal => refuseField(key, message);
  let nodes = 0;
  let values = 0;
  let cost = 0;
  const parse = (node: unknown, depth: number): Filter<Of> => {
    if (depth > MAX_FILTER_DEPTH) throw refusal(`is nested over ${MAX_FILTER_DEPTH} deep`);
    if (++nodes > MAX_FILTER_NODES) throw refusal(`has over ${MAX_FILTER_NODES} nodes`);
    const [[kind, content] = [], ...more] = isObject(node) ? Object.entries(node) : [];
    if (kind === undefined || more.length > 0)
      throw refusal('must be made of objects with one key: field, and, or or not');
    if (kind === 'not') return { kind, filter: parse(content, depth + 1) };
    if (kind !== 'field' && kind !== 'and' && kind !== 'or') throw refusal(`has the unknown node ${quoted(kind)}`);
    if (!Array.isArray(content)) throw refusal(`must have a list after "${kind}"`);
    if (kind !== 'field') return { kind, filters: content.map((child) => parse(child, depth + 1)) };
    if (content.length < 2 || content.length > 4) throw refusal('must give a field as [name, filter, value, options]');
    values += Array.isArray(content[2]) ? content[2].length : 1;
    if (values > MAX_FILTER_VALUES) throw refusal(`has over ${formatCount(MAX_FILTER_VALUES)} values`);
    const filter = parseLeaf(fieldNamed(fields, content[0]), content[1], content[2], content[3]);
    cost += regexCostOf(filter);
    if (cost > MAX_REGEX_COST) throw refuseRegexes(key);
    return filter;
  };
  return oql === undefined || oql === null || (isObject(oql) && Object.keys(oql).length === 0)
    ? EVERYTHING
    : parse(oql, 1);
}

function parseLeaf<Of extends Filterable>(field: Of, action: unknown, value: unknown, options: unknown): Filter<Of> {
  const written = typeof action === 'string' ? action : '';
  const positive = written.replace(/^not_/, '');
  const isAbsence = NEGATED_PRESENCE.includes(positive);
  const test = TESTS_OF_TYPE[field.type].find((one) => one === (isAbsence ? 'has_value' : positive));
  if (test === undefined)
    throw refuseField(field.name, `has no filter ${quoted(written)}: it has ${actionsOf(field).join(', ')}`);

  const given = test === 'has_value' ? [] : test === 'between' || test === 'one_of' ? value : [value];
  if (!Array.isArray(given) || (test === 'between' && given.length !== 2))
    throw refuseField(field.name, `needs a list of ${test === 'between' ? 'two ' : ''}values for ${test}`);
  const { ignoreCase, regex } = parseOptions(field, test, options);
  const leaf: Leaf<Of> = {
    kind: 'leaf',
    field,
    test,
    values: given.map((one) => scalarFor(field, one)),
    ignoreCase,
    regex,
  };
  if (regex) regexOf(leaf);
  return isAbsence === (positive !== written) ? leaf : { kind: 'not', filter: leaf };
}

function parseOptions(field: Filterable, test: string, options: unknown): Pick<Leaf, 'ignoreCase' | 'regex'> {
  const given = options ?? {};
  if (!isObject(given)) throw refuseField(field.name, 'must have its options as an object, such as {"ci": true}');
  const isOn = (name: string): boolean =>
    scalarFor({ name, type: 'bool', arity: 'one' }, given[name] ?? false) === true;
  for (const name of Object.keys(given)) {
    if (name !== 'ci' && name !== 'regex') throw refuseField(field.name, `has the unknown option ${quoted(name)}`);
    const applies =
      field.type === 'string' && (TEXT_TESTS.some((one) => one === test) || (name === 'ci' && test === 'one_of'));
    if (isOn(name) && !applies) throw refuseField(field.name, `cannot take the option ${name} with ${test}`);
  }
  return { ignoreCase: isOn('ci'), regex: isOn('regex') };
}
