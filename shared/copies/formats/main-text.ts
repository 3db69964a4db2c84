import { selectAll } from 'css-select';
import render from 'dom-serializer';
import type { AnyNode, Element } from 'domhandler';
import { DomUtils, parseDocument } from 'htmlparser2';
import { readDocument } from '../../extract/document.ts';
import { Source } from '../../extract/source.ts';
import { attempt, Unobtainable } from '../../extras/attempt.ts';
import { markdownOf } from '../../extras/markdown.ts';
import { collapseSpace } from '../../text/strings.ts';

const UNSEEN = `title, script, style, noscript, template, svg, dialog, select,
  [hidden]:not([hidden=until-found]), [style*="display:none" i], [style*="display: none" i]`;
const FRAME = `nav, [role=navigation], [role=banner], [role=contentinfo], [role=complementary], [role=search],
  :is(header, footer, aside):not(main *, article *, [role=main] *)`;

/** What a page says, without its menus and its footer, as Markdown. One that is too much for that gives plain text. */
export function mainTextOf(html: Buffer): string {
  try {
    return markdownOf(attempt(() => mainHtmlOf(html.toString()), 'its elements are nested too deeply'));
  } catch (error) {
    if (!(error instanceof Unobtainable)) throw error;
    return plainTextOf(html);
  }
}

function mainHtmlOf(html: string): string {
  const document = parseDocument(html);
  const all = (selector: string, root: AnyNode = document): Element[] => selectAll<AnyNode, Element>(selector, root);
  const hasText = (node: AnyNode): boolean => /\S/.test(DomUtils.textContent(node));
  for (const element of all(UNSEEN)) DomUtils.removeElement(element);
  const articles = all('article:not(article *)').filter(hasText);
  const root = all('main, [role=main]').find(hasText) ?? (isMostOf(articles, document) ? articles[0] : undefined);
  const whole = render(root ?? document, { encodeEntities: 'utf8' });
  for (const element of all(FRAME, root)) DomUtils.removeElement(element);
  return hasText(root ?? document) ? render(root ?? document, { encodeEntities: 'utf8' }) : whole;
}

/** A lone article may be no more than a teaser beside the text. */
function isMostOf([article, ...others]: readonly Element[], document: AnyNode): boolean {
  const lengthOf = (node: AnyNode): number => collapseSpace(DomUtils.textContent(node)).length;
  return article !== undefined && others.length === 0 && lengthOf(article) * 2 > lengthOf(document);
}

function plainTextOf(html: Buffer): string {
  return collapseSpace(readDocument(new Source(html)).text.toString()).replace(/[\\`*_<[\]]/g, '\\$&');
}
