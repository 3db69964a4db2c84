import {
  type ComponentValue,
  isSimpleBlockNode,
  isTokenNode,
  isWhiteSpaceOrCommentNode,
  parseListOfComponentValues,
} from '@csstools/css-parser-algorithms';
import { type CSSToken, isTokenComment, TokenType, tokenize } from '@csstools/css-tokenizer';
import { collapseSpace } from '../../text/strings.ts';

/** Such a value is a picture or a font, written out. */
export const MAX_VALUE_LENGTH = 2000;

/** A style rule or an at-rule. Rules inside it are listed apart. */
export interface Rule {
  /** Its selectors, or its at-keyword and what follows. Empty outside any rule, as in a style attribute. */
  readonly prelude: string;
  readonly parent: Rule | undefined;
  readonly declarations: [property: string, value: string][];
}

/** Without white space and comments. Nothing if it is nested deeper than the parser goes. */
export function parseValue(css: string): ComponentValue[] {
  return significant(parse(css));
}

export function significant(nodes: readonly ComponentValue[]): ComponentValue[] {
  return nodes.filter((node) => !isWhiteSpaceOrCommentNode(node));
}

export function parse(css: string): ComponentValue[] {
  try {
    return parseListOfComponentValues(tokenize({ css }).filter((token) => !isTokenComment(token)));
  } catch {
    return [];
  }
}

export function tokenOf(node: ComponentValue | undefined): CSSToken | undefined {
  return isTokenNode(node) ? node.value : undefined;
}

/** In lower case. Empty if it is no identifier. */
export function keywordOf(node: ComponentValue | undefined): string {
  const token = tokenOf(node);
  return token?.[0] === TokenType.Ident ? token[4].value.toLowerCase() : '';
}

export function splitAt(nodes: readonly ComponentValue[], separator: string): ComponentValue[][] {
  const parts: ComponentValue[][] = [[]];
  for (const node of nodes) {
    if (tokenOf(node)?.[1] === separator) parts.push([]);
    else parts.at(-1)?.push(node);
  }
  return parts;
}

/** Every rule of a sheet or a style attribute. https://drafts.csswg.org/css-syntax/#consume-block-contents */
export function readRules(css: string): Rule[] {
  const rules: Rule[] = [];
  const open = (prelude: string, parent: Rule | undefined, contents: readonly ComponentValue[]): void => {
    const rule: Rule = { prelude, parent, declarations: [] };
    rules.push(rule);
    for (const statement of splitAt(contents, ';')) {
      let start = 0;
      for (const [at, node] of statement.entries()) {
        if (!isSimpleBlockNode(node) || node.startToken[0] !== TokenType.OpenCurly) continue;
        open(textOf(statement.slice(start, at)), rule, node.value);
        start = at + 1;
      }
      const rest = textOf(statement.slice(start));
      const [, property, value] = /^([-\w\u0080-\uffff]{1,200}) ?: ?(.+)/s.exec(rest) ?? [];
      if (rest.startsWith('@')) open(rest, rule, []);
      else if (property !== undefined && value !== undefined && value.length <= MAX_VALUE_LENGTH)
        rule.declarations.push([
          property.startsWith('--') ? property : property.toLowerCase(),
          value.replace(/ ?! ?important$/i, ''),
        ]);
    }
  };
  open('', undefined, parse(css));
  return rules;
}

function textOf(nodes: readonly ComponentValue[]): string {
  return collapseSpace(nodes.filter((node) => !/^(?:<!--|-->)$/.test(tokenOf(node)?.[1] ?? '')).join(''));
}
