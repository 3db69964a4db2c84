import type { Attributes } from '../extract/attributes.ts';
import { contextOf, INERT, SAMPLE } from '../extract/context.ts';
import { OpenElements } from '../extract/open-elements.ts';
import { scan } from '../extract/scanner.ts';
import type { Source } from '../extract/source.ts';
import { RAW_TEXT, VOID } from '../extract/tags.ts';

/** `name` is empty for an element that `tags.ts` does not list. Only a script and a style have `text`. */
export type ElementVisitor = (name: string, attributes: Attributes, text: string) => void;

const ROOTS = ['html', 'head', 'body'];

/** The elements that a page is made of: not those in a sample of code, a template or a drawing. */
export function visitElements(source: Source, visit: ElementVisitor): void {
  const open = new OpenElements({ separateWords(): void {} });
  const isLive = (): boolean => (open.current.context & (INERT | SAMPLE)) === 0;
  scan(source, {
    hasGivenUp: false,
    startTag(tag, attributes): boolean {
      const namespace = open.prepareFor(tag, attributes);
      if (namespace === undefined) return false;
      const isHtml = namespace === 'html';
      if (isHtml && tag.traits & RAW_TEXT && !attributes.selfClosing) return true;
      if (isLive() && (isHtml || open.current.holdsHtml)) visit(tag.name, attributes, '');
      if (attributes.selfClosing || (isHtml && (tag.traits & VOID || ROOTS.includes(tag.name)))) return false;
      const element = open.push(tag, namespace, attributes);
      element.context |= contextOf(element, attributes);
      return false;
    },
    rawText({ name }, start, end, attributes): void {
      if (isLive()) visit(name, attributes, name === 'script' || name === 'style' ? source.slice(start, end) : '');
    },
    endTag: (tag) => open.close(tag),
    allowsCdata: () => open.current.namespace !== 'html',
    text(): void {},
    doctype(): void {},
  });
}
