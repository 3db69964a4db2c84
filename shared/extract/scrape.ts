import { selectAll } from 'css-select';
import render from 'dom-serializer';
import { type AnyNode, type Element, hasChildren, isTag, isText } from 'domhandler';
import { parse } from 'parse5';
import { adapter } from 'parse5-htmlparser2-tree-adapter';
import { RE2JS } from 're2js';
import type { CustomField } from '../crawl/settings/custom-fields.ts';
import { messageOf } from '../errors.ts';
import { clip, collapseSpace } from '../text/strings.ts';
import { MAX_LIST_LENGTH, MAX_TEXT_LENGTH } from './facts.ts';
import { within } from './time-limit.ts';
import { compileXPath, XNode } from './xpath.ts';

/** A selector can take time that grows with a power of the page's size. */
const BUDGET_MS = 3000;

type Value = string | number | boolean | null;
type Match = AnyNode | string;

export interface Scraped {
  /** By name. */
  readonly custom: Record<string, Value | Value[]>;
  readonly scrape_error: string | null;
}

/** A page's source, and its trees once they are needed. */
export class Page {
  readonly source: string;
  #tree: AnyNode | undefined;
  #mirror: XNode | undefined;

  constructor(source: string) {
    this.source = source;
  }

  get tree(): AnyNode {
    this.#tree ??= parse(this.source, { treeAdapter: adapter }) as AnyNode;
    return this.#tree;
  }

  get mirror(): XNode {
    this.#mirror ??= XNode.mirror(this.tree);
    return this.#mirror;
  }
}

/** Makes the function that reads these fields from a page. Those that it has not reached in time stay empty. */
export function scraperOf(fields: readonly CustomField[]): (source: string) => Scraped {
  const finders = fields.map((field) => ({ field, find: finderOf(field) }));
  return (source) => {
    const page = new Page(source);
    const custom: Scraped['custom'] = {};
    let scrape_error: string | null = null;
    let current = '';
    const finished = within(BUDGET_MS, () => {
      for (const { field, find } of finders) {
        current = field.name;
        try {
          custom[field.name] = fieldValue(field, find(page));
        } catch (error) {
          scrape_error ??= `${current}: ${clip(messageOf(error), 200)}`;
        }
      }
    });
    if (finished === undefined) scrape_error = `${current}: the page's fields took over ${BUDGET_MS / 1000} s`;
    return { custom, scrape_error };
  };
}

function finderOf({ css, xpath, regex = '', attribute, type, multiple }: CustomField): (page: Page) => Match[] {
  if (css !== undefined) {
    return ({ tree }) => {
      const elements = selectAll<AnyNode, Element>(css, tree);
      return attribute === undefined
        ? elements
        : elements.flatMap(({ attribs }) => attribs[attribute] ?? attribs[attribute.toLowerCase()] ?? []);
    };
  }
  if (xpath !== undefined) {
    const select = compileXPath(xpath);
    return ({ mirror }) => select(mirror);
  }
  const compiled = RE2JS.compile(regex);
  const wanted = type === 'count' ? Number.POSITIVE_INFINITY : multiple ? MAX_LIST_LENGTH : 1;
  return ({ source }) => {
    const matcher = compiled.matcher(source);
    const matches: string[] = [];
    while (matches.length < wanted && matcher.find())
      matches.push(matcher.group(Math.min(1, compiled.groupCount())) ?? '');
    return matches;
  };
}

function fieldValue(
  { type, multiple, xpath, decimal_mark = '.' }: CustomField,
  matches: readonly Match[],
): Value | Value[] {
  if (type === 'count') return matches.length;
  // An XPath test such as `count(//h1) > 1` gives its answer as text.
  if (type === 'bool') return matches.length > 0 && !(xpath !== undefined && matches[0] === 'false');
  const values = matches.slice(0, multiple ? MAX_LIST_LENGTH : 1).map((match) => {
    const text =
      typeof match === 'string' ? match : type === 'html' ? render(match, { encodeEntities: 'utf8' }) : textOf(match);
    return type === 'number'
      ? numberIn(text, decimal_mark)
      : clip(type === 'html' ? text : collapseSpace(text), MAX_TEXT_LENGTH);
  });
  return multiple ? values.filter((value) => value !== null) : (values[0] ?? null);
}

/** Without the scripts and styles inside it. */
function textOf(node: AnyNode): string {
  if (isText(node)) return node.data;
  const inner = (child: AnyNode): string =>
    !isTag(child)
      ? textOf(child)
      : child.name === 'br'
        ? ' '
        : /^(?:script|style)$/.test(child.name)
          ? ''
          : textOf(child);
  return hasChildren(node) ? node.children.map(inner).join('') : '';
}

/** The first number in a text such as "€1,299.50". Null if its marks do not fit `decimalMark`: better none than a wrong one. */
export function numberIn(text: string, decimalMark: '.' | ','): number | null {
  const [, sign, digits] =
    /((?<![\p{L}\d])[-−])?(\d(?:[\d.,'’]|[ \u00a0\u202f](?=\d{3}(?!\d)))*)/u.exec(clip(text, 1000)) ?? [];
  if (digits === undefined) return null;
  const [whole = '', fraction = '0', ...more] = digits.replace(/\D+$/, '').split(decimalMark);
  if (more.length > 0 || !/^(?:\d+|[1-9]\d{0,2}(?:\D\d{2,3})*\D\d{3})$/.test(whole) || !/^\d+$/.test(fraction))
    return null;
  const number = Number(`${sign ? '-' : ''}${whole.replace(/\D/g, '')}.${fraction}`);
  return Number.isFinite(number) ? number : null;
}
