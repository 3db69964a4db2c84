import { calc } from '@csstools/css-calc';
import { type ComponentValue, isFunctionNode } from '@csstools/css-parser-algorithms';
import { TokenType } from '@csstools/css-tokenizer';
import { clip } from '../../text/strings.ts';
import type { Counter } from '../counter.ts';
import { parseValue, tokenOf } from './css.ts';
import type { DesignReport } from './report.ts';

const MAX_MEASURES = 50;
const MAX_LENGTH = 100;
const PIXELS = new Map(Object.entries({ px: 1, rem: 16, pt: 4 / 3, pc: 16, in: 96, cm: 96 / 2.54, mm: 96 / 25.4 }));

function rounded(number: number): number {
  return Number(number.toFixed(4));
}

/** `.50REM` as `0.5rem`, and a `calc()` worked out as far as it can be. Undefined if it is no number or length. */
export function measureOf(node: ComponentValue | undefined): string | undefined {
  const token = tokenOf(node);
  if (token?.[0] === TokenType.Dimension) return rounded(token[4].value) + clip(token[4].unit.toLowerCase(), 10);
  if (token?.[0] === TokenType.Percentage) return `${rounded(token[4].value)}%`;
  if (token?.[0] === TokenType.Number) return String(rounded(token[4].value));
  if (!isFunctionNode(node) || !/^(?:calc|clamp|min|max)$/i.test(node.getName())) return undefined;
  const [solved] = parseValue(calc(node.toString()));
  return isFunctionNode(solved) ? clip(solved.toString(), MAX_LENGTH) : measureOf(solved);
}

export function pixelsOf(measure: string): number | null {
  const [, number, unit = ''] = /^(-?[\d.]{1,30})([a-z]{2,3})$/.exec(measure) ?? [];
  const scale = PIXELS.get(unit);
  return scale === undefined ? null : rounded(Number(number) * scale);
}

export function listMeasures(counter: Counter): DesignReport['spacing'] {
  return counter.top(MAX_MEASURES).map(([value, count]) => ({ value, px: pixelsOf(value), count }));
}
