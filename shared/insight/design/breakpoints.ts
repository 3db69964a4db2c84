import { type ComponentValue, isSimpleBlockNode } from '@csstools/css-parser-algorithms';
import { entryOf } from '../counter.ts';
import { keywordOf, parseValue, significant } from './css.ts';
import { measureOf, pixelsOf } from './measures.ts';
import type { DesignReport } from './report.ts';

type Breakpoint = DesignReport['breakpoints'][number];

const MAX_BREAKPOINTS = 50;
const WIDTH = /^(?:(min|max)-)?(?:device-)?width$/;

/** The widths that media queries turn on. `48em` and `768px` are one, under the name that came first. */
export class Breakpoints {
  readonly #found = new Map<number, Breakpoint>();

  add(query: string): void {
    this.#addConditions(parseValue(query), false);
  }

  /** The commonest, from narrow to wide. */
  list(): Breakpoint[] {
    const commonest = [...this.#found.values()].sort((one, other) => other.count - one.count);
    return commonest.slice(0, MAX_BREAKPOINTS).sort((one, other) => one.px - other.px);
  }

  #addConditions(nodes: readonly ComponentValue[], isInverted: boolean): void {
    let isNegated = isInverted;
    for (const node of nodes) {
      if (keywordOf(node) === 'not') isNegated = !isInverted;
      else if (isSimpleBlockNode(node)) this.#addFeature(significant(node.value), isNegated);
      else if (node.toString() === ',') isNegated = isInverted;
    }
  }

  /** `min-width: 48em`, `width >= 48em` or `30em < width <= 48em`. */
  #addFeature(nodes: readonly ComponentValue[], isNegated: boolean): void {
    const at = nodes.findIndex((node) => WIDTH.test(keywordOf(node)));
    if (at === -1) {
      this.#addConditions(nodes, isNegated);
      return;
    }
    const prefix = WIDTH.exec(keywordOf(nodes[at]))?.[1];
    for (const [side, below] of [
      [nodes.slice(0, at), '<'],
      [nodes.slice(at + 1), '>'],
    ] as const) {
      const value = side.map(measureOf).find(Boolean);
      // In a media query an em is the browser's own, as a rem is.
      const px = value === undefined ? null : pixelsOf(value.replace(/(?<=\d)em$/, 'rem'));
      if (value === undefined || px === null || px <= 0) continue;
      const isLeast = prefix === undefined ? side.some((node) => node.toString() === below) : prefix === 'min';
      const entry = entryOf(this.#found, px, () => ({ value, px, count: 0, bounds: [] }));
      const bound = isLeast === isNegated ? 'max' : 'min';
      entry.count++;
      if (!entry.bounds.includes(bound)) entry.bounds.push(bound);
    }
  }
}
