import { color, serializeRGB } from '@csstools/css-color-parser';
import { type ComponentValue, isFunctionNode } from '@csstools/css-parser-algorithms';
import { TokenType } from '@csstools/css-tokenizer';
import { Counter, entryOf } from '../counter.ts';
import { tokenOf } from './css.ts';
import type { COLOR_ROLES, DesignReport } from './report.ts';

type Role = (typeof COLOR_ROLES)[number];

const MAX_COLORS = 200;
const MAX_VARIABLES = 5;

/** Elsewhere `red` or `tan` is the name of something: a font, an animation, an area of a grid. */
const ROLES: readonly (readonly [Role, RegExp])[] = [
  ['text', /^(?:color|text-(?:decoration|fill|stroke|emphasis)(?:-color)?)$/],
  ['background', /^background(?:-color|-image)?$/],
  ['border', /^(?:border|outline|column-rule)\b/],
  ['shadow', /-shadow$|^filter$/],
  ['graphic', /^(?:fill|stroke|(?:stop|flood)-color)$/],
  ['other', /-color$/],
];

export function roleOf(property: string): Role | undefined {
  return ROLES.find(([, properties]) => properties.test(property))?.[0];
}

/** In any notation and colour space, as sRGB. Undefined if it is no colour, or one that cannot be seen. */
export function hexOf(node: ComponentValue): string | undefined {
  const parsed = color(node);
  if (parsed === false || typeof parsed.alpha !== 'number') return undefined;
  const channels = serializeRGB(parsed).value.flatMap((part) => {
    const token = tokenOf(part);
    return token?.[0] === TokenType.Number ? token[4].value : [];
  });
  const alpha = Math.round(Math.min(1, parsed.alpha) * 255);
  const bytes = [...channels.slice(0, 3), ...(alpha < 255 ? [alpha] : [])];
  return alpha > 0 ? `#${Buffer.from(bytes.map(Math.round)).toString('hex')}` : undefined;
}

/** Those in gradients and the like too. */
function colorsIn(nodes: readonly ComponentValue[]): string[] {
  return nodes.flatMap((node) => {
    const holdsColors = isFunctionNode(node) && /gradient$|^(?:light-dark|drop-shadow)$/i.test(node.getName());
    return holdsColors ? colorsIn(node.value) : (hexOf(node) ?? []);
  });
}

export class Palette {
  readonly #colors = new Map<string, { roles: Counter<Role>; variables: Set<string> }>();

  add(role: Role, value: readonly ComponentValue[], times: number): void {
    for (const hex of colorsIn(value)) this.#entry(hex).roles.add(role, times);
  }

  addVariable(name: string, [node, ...more]: readonly ComponentValue[]): void {
    for (const hex of node === undefined || more.length > 0 ? [] : colorsIn([node]))
      this.#entry(hex).variables.add(name);
  }

  colors(): DesignReport['colors'] {
    return [...this.#colors]
      .sort(([, one], [, other]) => other.roles.total - one.roles.total)
      .slice(0, MAX_COLORS)
      .map(([value, { roles, variables }]) => ({
        value,
        count: roles.total,
        roles: roles.keys(ROLES.length),
        variables: [...variables].slice(0, MAX_VARIABLES),
      }));
  }

  #entry(hex: string): { roles: Counter<Role>; variables: Set<string> } {
    return entryOf(this.#colors, hex, () => ({ roles: new Counter(), variables: new Set() }));
  }
}
