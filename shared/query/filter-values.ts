import { RE2JS } from 're2js';
import { Refusal, refuseField } from '../errors.ts';
import { quoted } from '../input.ts';
import { regexProblem } from '../text/regex.ts';
import { regexCost, TOO_COSTLY } from '../text/regex-cost.ts';
import { clip, formatCount } from '../text/strings.ts';
import { type Filter, type Filterable, type Leaf, leavesOf, patternOf, type Scalar } from './filter.ts';

export const MAX_VALUE_LENGTH = 10_000;

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const DATE = /^(\d{4})[-/](\d\d)[-/](\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(Z|UTC|GMT|[+-]\d\d:?\d\d)?)?$/;

export function fieldNamed<Of extends Filterable>(fields: readonly Of[], name: unknown): Of {
  const field = fields.find((one) => one.name === name);
  if (field !== undefined) return field;
  const known =
    fields.length <= 12
      ? `: they are ${fields.map((one) => one.name).join(', ')}`
      : ' that /fields and "gossamer query --describe" list';
  throw refuseField(
    typeof name === 'string' ? clip(name, 100) : 'field',
    `is not one of the fields${known}`,
    'unknown',
  );
}

/** A value as its field's type has it. Clients send numbers and booleans as text too. */
export function scalarFor({ name, type, values }: Filterable, value: unknown): Scalar {
  const wrong = (wanted: string): Error => {
    const given = typeof value === 'string' ? `, not ${quoted(value)}` : '';
    return refuseField(name, `must be compared with ${wanted}${given}`);
  };
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean')
    throw wrong('a single value');
  const text = String(value);
  if (text.length > MAX_VALUE_LENGTH) throw wrong(`at most ${formatCount(MAX_VALUE_LENGTH)} characters`);
  switch (type) {
    case 'bool':
      if (!/^(?:true|false)$/i.test(text)) throw wrong('true or false');
      return text.toLowerCase() === 'true';
    case 'natural':
    case 'float':
    case 'percentage':
    case 'datetime': {
      const number = DECIMAL.test(text.trim()) ? Number(text) : type === 'datetime' ? timeOf(text) : Number.NaN;
      if (!Number.isFinite(number))
        throw wrong(type === 'datetime' ? 'a date such as 2026-03-31 12:00:00' : 'a number');
      return number;
    }
    case 'date': {
      const time = timeOf(text);
      if (!Number.isFinite(time)) throw wrong('a date such as 2026-03-31');
      return time;
    }
    default:
      if (values !== undefined && !values.includes(text)) throw wrong(`one of ${values.join(', ')}`);
      return text.toWellFormed();
  }
}

/** Without a zone, a time is in UTC. */
function timeOf(text: string): number {
  const [, year, month, day, time = '00:00', zone = 'Z'] = DATE.exec(text) ?? [];
  const exists = new Date(`${year}-${month}-${day}`).getUTCDate() === Number(day);
  return exists ? Date.parse(`${year}-${month}-${day}T${time}${/^[+-]/.test(zone) ? zone : 'Z'}`) : Number.NaN;
}

export function regexOf(leaf: Leaf): RE2JS {
  // Alone first, since `a)(b` would pass inside our own brackets.
  const problem = regexProblem(String(leaf.values[0])) ?? regexProblem(patternOf(leaf));
  if (problem !== undefined) throw refuseField(leaf.field.name, `has a filter whose value ${problem}`);
  return RE2JS.compile(patternOf(leaf));
}

export function regexCostOf(filter: Filter): number {
  return leavesOf(filter).reduce((sum, leaf) => sum + (leaf.regex ? regexCost(patternOf(leaf)) : 0), 0);
}

export function refuseRegexes(key: string): Refusal {
  const { message, problems } = refuseField(key, `has regexes that together are ${TOO_COSTLY}`);
  return new Refusal('invalid', message, { code: 'query_too_costly', problems });
}
