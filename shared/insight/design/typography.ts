import { type ComponentValue, isFunctionNode } from '@csstools/css-parser-algorithms';
import { TokenType } from '@csstools/css-tokenizer';
import { clip } from '../../text/strings.ts';
import { resolveUrl } from '../../url/resolve.ts';
import { Counter, entryOf } from '../counter.ts';
import { keywordOf, parseValue, type Rule, significant, splitAt, tokenOf } from './css.ts';
import { listMeasures, measureOf } from './measures.ts';
import type { DesignReport } from './report.ts';

type Report = DesignReport['typography'];
type Value = readonly ComponentValue[];

const MAX_FAMILIES = 50;
const MAX_FACES = 100;
const MAX_LISTED = 10;
const MAX_NAME = 100;
const INHERITS = /^(?:inherit|initial|unset|revert(?:-layer)?)$/i;
const SIZE_WORD = /^(?:(?:x{1,3}-)?(?:small|large)|medium|smaller|larger)$/;
const WEIGHTS = new Map(Object.entries({ normal: '400', bold: '700', bolder: 'bolder', lighter: 'lighter' }));

export class Typography {
  readonly #families = new Map<string, Report['families'][number]>();
  readonly #faces = new Map<string, Report['font_faces'][number]>();
  readonly #sizes = new Counter();
  readonly #weights = new Counter();
  readonly #heights = new Counter();

  add(property: string, value: Value, times: number): void {
    const count = (counter: Counter, found: string | undefined): void => {
      if (found !== undefined && found !== '0') counter.add(found, times);
    };
    if (property === 'font') this.#addShorthand(value, times);
    else if (property === 'font-family') this.#addStack(value, times);
    else if (property === 'font-size') count(this.#sizes, sizeOf(value[0]));
    else if (property === 'font-weight') count(this.#weights, weightOf(value[0]));
    else if (property === 'line-height') count(this.#heights, measureOf(value[0]));
  }

  /** A face that comes in several files, one for each range of letters, is listed once. */
  addFace({ declarations }: Rule, base: string): void {
    const descriptors = new Map(declarations);
    const described = (name: string): Value => parseValue(descriptors.get(name) ?? 'normal');
    const [family] = descriptors.has('font-family') ? familiesIn(described('font-family')) : [];
    if (family === undefined) return;
    const weight = described('font-weight').slice(0, 2).map(weightOf).join(' ');
    const style = clip(keywordOf(described('font-style')[0]), MAX_NAME);
    const face = entryOf(this.#faces, `${family} ${weight} ${style}`, () => ({ family, weight, style, sources: [] }));
    const urls = described('src').flatMap((node) => {
      const href = urlOf(node);
      return (href && resolveUrl(href, base)) || [];
    });
    face.sources = [...new Set([...face.sources, ...urls])].slice(0, MAX_LISTED);
  }

  report(): Report {
    return {
      families: [...this.#families.values()].sort((one, other) => other.count - one.count).slice(0, MAX_FAMILIES),
      sizes: listMeasures(this.#sizes),
      weights: this.#weights.top(MAX_FAMILIES).map(([value, count]) => ({ value, count })),
      line_heights: listMeasures(this.#heights),
      font_faces: [...this.#faces.values()].slice(0, MAX_FACES),
    };
  }

  /** `italic bold 1rem/1.5 Georgia, serif` */
  #addShorthand(value: Value, times: number): void {
    const at = value.findIndex((node) => sizeOf(node) !== undefined && !/^[1-9]\d*$|deg$/.test(node.toString()));
    if (at === -1) return;
    const hasHeight = tokenOf(value[at + 1])?.[1] === '/';
    const weights = value.slice(0, at).filter((node) => keywordOf(node) !== 'normal' && weightOf(node) !== undefined);
    this.add('font-weight', weights, times);
    this.add('font-size', value.slice(at), times);
    if (hasHeight) this.add('line-height', value.slice(at + 2), times);
    this.#addStack(value.slice(at + (hasHeight ? 3 : 1)), times);
  }

  #addStack(value: Value, times: number): void {
    const [family, ...others] = familiesIn(value);
    if (family === undefined || INHERITS.test(family)) return;
    const entry = entryOf(this.#families, family.toLowerCase(), () => ({ family, count: 0, fallbacks: [] }));
    entry.count += times;
    entry.fallbacks = [...new Set([...entry.fallbacks, ...others.filter((one) => one !== family)])].slice(
      0,
      MAX_LISTED,
    );
  }
}

export function urlOf(node: ComponentValue | undefined): string | undefined {
  const token = tokenOf(isFunctionNode(node) && /^url$/i.test(node.getName()) ? significant(node.value)[0] : node);
  return token?.[0] === TokenType.URL || token?.[0] === TokenType.String ? token[4].value : undefined;
}

function familiesIn(value: Value): string[] {
  const wordOf = (node: ComponentValue): string | [] => {
    const token = tokenOf(node);
    return token?.[0] === TokenType.Ident || token?.[0] === TokenType.String ? token[4].value : [];
  };
  return splitAt(value, ',').flatMap((words) => clip(words.flatMap(wordOf).join(' '), MAX_NAME) || []);
}

function sizeOf(node: ComponentValue | undefined): string | undefined {
  return SIZE_WORD.test(keywordOf(node)) ? keywordOf(node) : measureOf(node);
}

function weightOf(node: ComponentValue | undefined): string | undefined {
  return tokenOf(node)?.[0] === TokenType.Number ? measureOf(node) : WEIGHTS.get(keywordOf(node));
}
