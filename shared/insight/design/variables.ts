import { type ComponentValue, isFunctionNode, isSimpleBlockNode } from '@csstools/css-parser-algorithms';
import type { Counter } from '../counter.ts';
import { MAX_VALUE_LENGTH, parse, type Rule, significant, tokenOf } from './css.ts';

/** For one value. Each variable may name the one before it twice, which doubles the work at every step. */
const MAX_LOOK_UPS = 100;
/** In characters, for all values together. */
const MAX_EXPANDED = 4_000_000;
const HAS_VARIABLE = /var\(/i;
const ROOT = /(?:^|,) ?(?::root|html|body|:host|\*) ?(?:,|$)|^@theme\b/i;
const UNCONDITIONAL = /^$|^@(?:layer\b|media (?:screen|all)$)/i;

/** A site's custom properties. One means what its own rule sets, else what the root has, else its first value. */
export class Variables {
  readonly #values = new Map<string, string>();
  readonly #parsed = new Map<string, ComponentValue[]>();
  readonly #own = new Map<Rule, Map<string, string>>();
  #room = MAX_EXPANDED;

  constructor(rules: readonly Rule[]) {
    for (const rule of rules) {
      const own = new Map(rule.declarations.filter(([name]) => name.startsWith('--')));
      if (own.size > 0) this.#own.set(rule, own);
      const isRoot = own.size > 0 && ROOT.test(rule.prelude) && isUnconditional(rule.parent);
      for (const [name, value] of own) if (isRoot || !this.#values.has(name)) this.#values.set(name, value);
    }
  }

  names(): string[] {
    return [...this.#values.keys()];
  }

  /** The value with each `var()` replaced. Undefined if one has no value, or leads back to itself. */
  resolve(value: string, rule?: Rule, uses?: Counter): string | undefined {
    if (!HAS_VARIABLE.test(value)) return value;
    const own = rule && this.#own.get(rule);
    let lookUps = 0;
    const expand = (css: string, path: readonly string[]): string | undefined => {
      this.#room -= css.length;
      if (this.#room < 0) return undefined;
      if (!HAS_VARIABLE.test(css)) return css;
      const nodes = this.#parsed.get(css) ?? parse(css);
      this.#parsed.set(css, nodes);
      return expandAll(nodes, path);
    };
    const expandAll = (nodes: readonly ComponentValue[], path: readonly string[]): string | undefined => {
      const parts = nodes.map((node) => expandOne(node, path));
      const text = parts.join('');
      return parts.includes(undefined) || text.length > MAX_VALUE_LENGTH ? undefined : text;
    };
    const expandOne = (node: ComponentValue, path: readonly string[]): string | undefined => {
      if (!isFunctionNode(node) && !isSimpleBlockNode(node)) return node.toString();
      const opening = isFunctionNode(node) ? node.name[1] : node.startToken[1];
      if (opening.toLowerCase() !== 'var(') {
        const inner = expandAll(node.value, path);
        return inner === undefined ? undefined : opening + inner + (node.endToken?.[1] ?? '');
      }
      const name = String(significant(node.value)[0]);
      const given = own?.get(name) ?? this.#values.get(name);
      const isSet = given !== undefined && given !== 'initial' && !path.includes(name) && lookUps++ < MAX_LOOK_UPS;
      if (isSet) uses?.add(name);
      const comma = node.value.findIndex((one) => tokenOf(one)?.[1] === ',');
      const resolved = isSet ? expand(given, [...path, name]) : undefined;
      return resolved ?? (comma === -1 ? undefined : expandAll(node.value.slice(comma + 1), path)?.trim());
    };
    return expand(value, []);
  }
}

function isUnconditional(rule: Rule | undefined): boolean {
  return rule === undefined || (UNCONDITIONAL.test(rule.prelude) && isUnconditional(rule.parent));
}
