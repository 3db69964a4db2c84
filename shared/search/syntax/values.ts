import type { Bound, Test } from '../query.ts';
import { QueryFault } from './faults.ts';
import type { ValueKind } from './syntaxes.ts';

const UNITS_MS = { SECOND: 1000, MINUTE: 60_000, HOUR: 3_600_000, DAY: 86_400_000, WEEK: 604_800_000 };
const DATE = /^(\d{4})(?:-(\d\d)(?:-(\d\d)(T\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?)?)?)?$/i;
const RELATIVE = /^NOW(?:([+-]\d{1,6})(SECOND|MINUTE|HOUR|DAY|WEEK|MONTH|YEAR)S?)?(\/DAY)?$/;

/** The first and last value that a text stands for: `2026-03` is a whole month. */
type Span = readonly [first: string | number, last: string | number];

function relativeDate([, amount = '0', unit = 'DAY', rounded]: RegExpExecArray): Span {
  const date = new Date();
  if (unit === 'MONTH' || unit === 'YEAR')
    date.setUTCMonth(date.getUTCMonth() + Number(amount) * (unit === 'YEAR' ? 12 : 1));
  else date.setTime(date.getTime() + Number(amount) * UNITS_MS[unit as keyof typeof UNITS_MS]);
  const first = rounded ? date.setUTCHours(0, 0, 0, 0) : date.getTime();
  return [first, rounded ? first + UNITS_MS.DAY - 1 : first];
}

function dateSpan(text: string): Span | undefined {
  const relative = RELATIVE.exec(text.toUpperCase());
  if (relative !== null) return relativeDate(relative);
  const [, year, month, day, time, zone] = DATE.exec(text) ?? [];
  const start = `${year}-${month ?? '01'}-${day ?? '01'}`;
  // The parser takes the 30th of February for a day in March.
  if (!new Date(start).toJSON()?.startsWith(start)) return undefined;
  const first = Date.parse(time === undefined ? start : `${text}${zone ? '' : 'Z'}`.toUpperCase());
  if (time !== undefined) return Number.isNaN(first) ? undefined : [first, first];
  if (day !== undefined) return [first, first + UNITS_MS.DAY - 1];
  return [first, new Date(first).setUTCMonth(month === undefined ? 12 : Number(month)) - 1];
}

function spanOf(text: string, holds: ValueKind, at: number): Span {
  if (holds === 'number') {
    if (/^-?\d+(?:\.\d+)?$/.test(text)) return [Number(text), Number(text)];
    throw new QueryFault('this field takes a number', at);
  }
  const span = holds === 'date' ? dateSpan(text) : ([text.toLowerCase(), text.toLowerCase()] as const);
  if (span === undefined) throw new QueryFault('this field takes a date, such as 2026-03-01 or NOW-7DAYS', at);
  return span;
}

/** One end of a range, as it is written. `*` is open. */
export interface End {
  readonly text: string;
  readonly isInside: boolean;
}

export function rangeTest(from: End, to: End, holds: ValueKind, at: number): Test {
  const bound = ({ text, isInside }: End, side: 0 | 1): Bound | undefined =>
    text === '*'
      ? undefined
      : { value: spanOf(text, holds, at)[isInside ? side : 1 - side] as string | number, isInside };
  return { from: bound(from, 0), to: bound(to, 1) };
}

const OPEN: End = { text: '*', isInside: true };

/** `comparison` is one of `>`, `>=`, `<`, `<=`, or else means equal. */
export function valueTest(comparison: string, text: string, holds: ValueKind, at: number): Test {
  const end = { text, isInside: comparison !== '>' && comparison !== '<' };
  if (comparison.startsWith('>')) return rangeTest(end, OPEN, holds, at);
  if (comparison.startsWith('<')) return rangeTest(OPEN, end, holds, at);
  if (holds === 'number' && /^\d+(?:\*|x+)$/i.test(text)) return { like: text.replace(/x+$/i, '*') };
  if (holds === 'number' || holds === 'date' || text === '*') return rangeTest(end, end, holds, at);
  const value = text.toLowerCase();
  if (typeof holds !== 'string' && !holds.includes(value))
    throw new QueryFault(`this field takes ${holds.join(', ')}`, at);
  // URLs are stored as a browser sends them.
  return {
    like:
      holds === 'part'
        ? `*${value
            .toWellFormed()
            .replace(/[^!-~]+/g, encodeURI)
            .toLowerCase()}*`
        : value,
  };
}
