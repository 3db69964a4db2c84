/** Where in a document something stands, as bits that an element inherits. */
import type { Attributes } from './attributes.ts';
import type { Placement } from './link-types.ts';
import type { OpenElement } from './open-elements.ts';
import { UNRENDERED } from './tags.ts';

/** Inside a `template`: not part of the document at all. */
export const INERT = 1 << 0;
export const NOT_TEXT = 1 << 1;
export const HIDDEN = 1 << 2;
export const FRAME = 1 << 3;
/** Inside `main` or `article`, where a header or footer belongs to the content. */
const CONTENT = 1 << 4;
/** In a shadow tree, which is shown but has ids of its own. */
export const SHADOWED = 1 << 5;
export const SAMPLE = 1 << 6;
const NAVIGATION = 1 << 7;
const FOOTER = 1 << 8;
const ARTICLE = 1 << 9;

const DISPLAY_NONE = /(?:^|;)\s*display\s*:\s*none/i;
const ROLES = new Map([
  ['main', CONTENT],
  ['navigation', FRAME | NAVIGATION],
  ['banner', FRAME | NAVIGATION],
  ['contentinfo', FRAME | FOOTER],
  ['complementary', FRAME],
]);

export function placementOf(context: number): Placement {
  return context & FOOTER ? 'footer' : context & NAVIGATION ? 'navigation' : 'body';
}

/** What an element adds to its parent's context. */
export function contextOf({ tag, namespace, context }: OpenElement, attributes: Attributes): number {
  const own = attributes.isEmpty ? 0 : contextOfAttributes(attributes);
  if (tag.traits & UNRENDERED) return own | NOT_TEXT;
  switch (tag.name) {
    case 'template':
      if (namespace !== 'html') return own;
      return attributes.get('shadowrootmode') === undefined ? INERT : SHADOWED;
    case 'pre':
    case 'code':
    case 'samp':
      return own | SAMPLE;
    case 'main':
      return own | CONTENT;
    case 'article':
      return own | CONTENT | ARTICLE;
    case 'nav':
      return own | FRAME | NAVIGATION;
    case 'header':
      return context & CONTENT ? own : own | FRAME | NAVIGATION;
    case 'footer':
      // Many themes close `main` after the site's footer.
      return own | (context & CONTENT ? 0 : FRAME) | (context & ARTICLE ? 0 : FOOTER);
    case 'aside':
      return context & CONTENT ? own : own | FRAME;
    default:
      return own;
  }
}

function contextOfAttributes(attributes: Attributes): number {
  const hidden = attributes.get('hidden');
  if (hidden !== undefined && hidden.toLowerCase() !== 'until-found') return HIDDEN;
  const style = attributes.get('style');
  if (style !== undefined && DISPLAY_NONE.test(style)) return HIDDEN;
  const role = attributes.get('role');
  return role === undefined ? 0 : (ROLES.get(role) ?? 0);
}
