import { clip, collapseSpace } from '../text/strings.ts';
import type { Attributes } from './attributes.ts';
import type { Label } from './label.ts';
import type { LinkType, Placement } from './link-types.ts';
import { srcsetUrls } from './srcset.ts';
import type { Tag } from './tags.ts';

/** An address as the page wrote it. It can be resolved only at the end, since `<base>` may come after it. */
export interface Reference {
  readonly type: LinkType;
  readonly href: string;
  readonly anchor: Label | string;
  readonly nofollow: boolean;
  readonly placement: Placement | undefined;
}

/** A `<link>` element, or one entry of a Link header. */
export interface Relation {
  readonly rels: string[];
  readonly href: string;
  readonly hreflang: string | undefined;
  readonly inHead: boolean;
}

export interface Image {
  readonly src: string | undefined;
  readonly alt: string | undefined;
  readonly width: string | undefined;
  readonly height: string | undefined;
  readonly decorative: boolean;
  /** Its markup reserves its room. */
  readonly isSized: boolean;
}

const SCRIPT_URL = /^\s*javascript:/i;
const NAVIGATES = /location|window\.open|routerlink/;
const ACTS_IN_PLACE = /toggle|show|hide|expand|collapse|close|print|history\.|scroll|submit/i;
const STYLED_SIZE = /(?:^|[;\s])(?:height|aspect-ratio)\s*:\s*[\d.]/i;
const BUTTON_ATTRIBUTES = [
  'onclick',
  'data-toggle',
  'data-bs-toggle',
  'aria-controls',
  'aria-expanded',
  'aria-haspopup',
];
const NOFOLLOW = /(?:^|[\s,])(?:nofollow|sponsored|ugc)(?:$|[\s,])/i;
export const RUNNABLE_SCRIPT = /^\s*(?:$|module|\w+\/(?:x-)?(?:java|ecma|j|live)script)/i;

export function tokensOf(list: string | undefined): string[] {
  return list?.match(/[^\t\n\f\r ]+/g) ?? [];
}

/** What a document's elements declare, in document order and not yet interpreted. */
export class Markup {
  baseHref: string | undefined;
  lang: string | undefined;
  readonly titles: string[] = [];
  readonly metas: { name: string; content: string; inHead: boolean }[] = [];
  /** `<meta http-equiv>`: the first of each name. */
  readonly pragmas = new Map<string, string>();
  readonly relations: Relation[] = [];
  readonly references: Reference[] = [];
  readonly headings: { level: number; label: Label }[] = [];
  readonly images: Image[] = [];
  readonly jsonLd: string[] = [];
  readonly forms: { action: string; isSensitive: boolean }[] = [];
  readonly blockingScripts: string[] = [];
  readonly scriptedLinks: string[] = [];
  /** The address or the text of each script that runs. */
  readonly scripts: string[] = [];
  hasDoctype = false;
  /** One without an `href`. */
  hasBareCanonical = false;
  hasTitleInBody = false;
  headClosedBy: string | undefined;
  filler: string | undefined;

  addElement(tag: Tag, attributes: Attributes, inHead: boolean, label: Label | undefined, placement: Placement): void {
    switch (tag.name) {
      case 'html':
        this.lang ??= attributes.get('lang') ?? attributes.get('xml:lang');
        break;
      case 'base':
        this.baseHref ??= attributes.get('href');
        break;
      case 'meta':
        this.#addMeta(attributes, inHead);
        break;
      case 'link':
        this.#addRelation(attributes, inHead);
        break;
      case 'area':
        this.addHyperlink(attributes.get('href'), attributes, attributes.get('alt') ?? '', placement);
        break;
      case 'img':
      case 'image':
        this.#addImage(attributes, label);
        break;
      case 'source':
        for (const href of srcsetUrls(attributes.get('srcset') ?? '')) this.#embed('image', href);
        break;
      case 'script':
        if (RUNNABLE_SCRIPT.test(attributes.get('type') ?? '')) this.#addScript(attributes, inHead);
        break;
      case 'form':
        this.forms.push({
          action: attributes.get('action') ?? '',
          isSensitive: /^post$/i.test(attributes.get('method') ?? ''),
        });
        break;
      case 'input': {
        const form = this.forms.at(-1);
        if (form !== undefined && /^password$/i.test(attributes.get('type') ?? '')) form.isSensitive = true;
        break;
      }
      case 'iframe':
      case 'frame':
        this.#embed('frame', attributes.get('src'));
        break;
    }
  }

  addHyperlink(href: string | undefined, attributes: Attributes, anchor: Label | string, placement: Placement): void {
    if (href === undefined || href === '#' || (href.includes(':') && SCRIPT_URL.test(href)))
      this.#noteIfScripted(href, attributes);
    if (href === undefined || isButton(href, attributes)) return;
    const rel = attributes.get('rel');
    this.references.push({ type: 'href', href, anchor, nofollow: rel !== undefined && NOFOLLOW.test(rel), placement });
  }

  addInlineScript(text: string, attributes: Attributes): void {
    if (RUNNABLE_SCRIPT.test(attributes.get('type') ?? '') && !attributes.get('src')) this.scripts.push(text);
  }

  /** Many such elements are buttons. One with `href="#"` nearly always is, and counts only if it evidently goes somewhere. */
  #noteIfScripted(href: string | undefined, attributes: Attributes): void {
    const name = ['routerlink', 'data-href', 'onclick'].find((one) => attributes.get(one));
    const action = name && `${name}="${attributes.get(name)}"`;
    const written = href === '#' ? action : (href?.trim() ?? action);
    if (written === undefined || attributes.get('role') === 'button' || attributes.get('aria-expanded') !== undefined)
      return;
    const script = `${href} ${action}`;
    if (NAVIGATES.test(script) || (href !== '#' && !ACTS_IN_PLACE.test(script)))
      this.scriptedLinks.push(clip(written, 100));
  }

  #addScript(attributes: Attributes, inHead: boolean): void {
    const src = attributes.get('src');
    if (src) this.scripts.push(src);
    this.#embed('script', src);
    const waits = (name: string): boolean => attributes.get(name) !== undefined;
    if (src && inHead && !['async', 'defer', 'nomodule'].some(waits) && !/module/i.test(attributes.get('type') ?? ''))
      this.blockingScripts.push(src);
  }

  #addMeta(attributes: Attributes, inHead: boolean): void {
    const content = attributes.get('content');
    if (content === undefined) return;
    for (const name of new Set([attributes.get('name'), attributes.get('property')])) {
      if (name !== undefined)
        this.metas.push({ name: name.trim().toLowerCase(), content: collapseSpace(content), inHead });
    }
    const pragma = attributes.get('http-equiv')?.toLowerCase();
    if (pragma !== undefined && !this.pragmas.has(pragma)) this.pragmas.set(pragma, content);
  }

  #addRelation(attributes: Attributes, inHead: boolean): void {
    const href = attributes.get('href');
    const rels = tokensOf(attributes.get('rel')?.toLowerCase());
    if (href === undefined) {
      this.hasBareCanonical ||= rels.includes('canonical');
      return;
    }
    if (rels.includes('stylesheet')) this.#embed('style', href);
    else this.relations.push({ rels, href, hreflang: attributes.get('hreflang'), inHead });
  }

  #addImage(attributes: Attributes, label: Label | undefined): void {
    const src = attributes.get('src');
    const alt = attributes.get('alt');
    const role = attributes.get('role');
    const decorative = role === 'presentation' || role === 'none' || attributes.get('aria-hidden') === 'true';
    const [width, height] = [attributes.get('width'), attributes.get('height')];
    const isSized = (width !== undefined && height !== undefined) || STYLED_SIZE.test(attributes.get('style') ?? '');
    this.images.push({ src, alt, width, height, decorative, isSized });
    if (alt !== undefined) label?.addAlt(alt);
    for (const href of new Set([src, ...srcsetUrls(attributes.get('srcset') ?? '')])) this.#embed('image', href, alt);
  }

  /** An empty address requests nothing here, whereas in a hyperlink it means the page itself. */
  #embed(type: LinkType, href: string | undefined, anchor = ''): void {
    if (href !== undefined && href.trim() !== '')
      this.references.push({ type, href, anchor, nofollow: false, placement: undefined });
  }
}

/** A script handles its click, so its fragment need name no element. */
function isButton(href: string, attributes: Attributes): boolean {
  if (!/^#[^!/]/.test(href)) return false;
  return (
    /^(?:button|tab)$/.test(attributes.get('role') ?? '') ||
    BUTTON_ATTRIBUTES.some((name) => attributes.get(name) !== undefined)
  );
}
