/** Which attributes hold addresses, and in what form. */
import type { Attributes } from '../../extract/attributes.ts';
import { tokensOf } from '../../extract/markup.ts';
import { parseRefresh } from '../../extract/refresh.ts';
import { replaceSrcset } from '../../extract/srcset.ts';
import { kindByName } from '../media.ts';
import { relinkCss } from './css.ts';
import type { Relink, Role } from './relink.ts';

/** Where lazy loaders keep what is to become the `src` or the `srcset`. */
export const LAZY = {
  src: ['data-src', 'data-lazy-src', 'data-original'],
  srcset: ['data-srcset', 'data-lazy-srcset'],
};
const SRCSETS = ['srcset', 'imagesrcset', ...LAZY.srcset];
const BACKGROUNDS = ['background', 'data-bg', 'data-background-image'];
/** SVG's attributes that are CSS properties. */
const PAINTS = ['fill', 'stroke', 'filter', 'mask', 'clip-path'];

/** By element and attribute. */
const ROLES = new Map<string, Role>(
  Object.entries({
    'a href': 'link',
    'area href': 'link',
    'iframe src': 'frame',
    'frame src': 'frame',
    'img src': 'image',
    'image src': 'image',
    'image href': 'image',
    'use href': 'sprite',
    'input src': 'image',
    'video poster': 'image',
    'video data-poster': 'image',
    'video src': 'video',
    'audio src': 'audio',
    'script src': 'script',
    'script href': 'script',
    'form action': 'address',
    'button formaction': 'address',
    'input formaction': 'address',
    'blockquote cite': 'address',
    'q cite': 'address',
  } as const),
);
const PRELOADS = new Map<string, Role>(
  Object.entries({
    image: 'image',
    video: 'video',
    track: 'video',
    audio: 'audio',
    font: 'font',
    style: 'style',
    script: 'script',
  } as const),
);

export interface Element {
  readonly name: string;
  readonly attributes: Attributes;
  /** The last of the two to have begun, which a `source` or a `track` belongs to. */
  readonly player: 'video' | 'audio';
}

/** An attribute's value with its addresses replaced; undefined if it has none. */
export function relinkAttribute(element: Element, name: string, value: string, relink: Relink): string | undefined {
  if (name === 'style' || PAINTS.includes(name) || (BACKGROUNDS.includes(name) && /url\(/i.test(value)))
    return relinkCss(value, relink);
  if (SRCSETS.includes(name)) return replaceSrcset(value, (href) => relink(href, 'image') ?? href);
  if (name === 'content' && /^\s*refresh\s*$/i.test(element.attributes.get('http-equiv') ?? ''))
    return relinkRefresh(value, relink);
  const role = roleOf(element, LAZY.src.includes(name) ? 'src' : name.replace('xlink:', ''), value);
  // An empty address requests nothing, but in a hyperlink it means the page itself.
  return role === undefined || (value.trim() === '' && role !== 'link') ? undefined : relink(value, role);
}

export function relinkRefresh(content: string, relink: Relink): string | undefined {
  const refresh = parseRefresh(content);
  const target = refresh?.href === undefined ? undefined : relink(refresh.href, 'link');
  return target && `${refresh?.delaySeconds}; url=${target}`;
}

function roleOf({ name: tag, attributes, player }: Element, name: string, href: string): Role | undefined {
  const place = `${tag} ${name}`;
  if (BACKGROUNDS.includes(name))
    return /^(?:body|table|t[dhr]) background$/.test(place) || kindByName(href) === 'image' ? 'image' : undefined;
  if (place === 'link href') return relationOf(attributes, href);
  if (place === 'source src' || place === 'track src') return player;
  if (place === 'object data' || place === 'embed src') return kindByName(href) ?? 'object';
  return ROLES.get(place);
}

function relationOf(attributes: Attributes, href: string): Role {
  const rels = tokensOf(attributes.get('rel')?.toLowerCase());
  if (rels.includes('stylesheet')) return 'style';
  if (rels.some((rel) => /icon|image/.test(rel))) return 'image';
  if (rels.includes('modulepreload')) return 'script';
  if (rels.includes('preload') || rels.includes('prefetch'))
    return PRELOADS.get(attributes.get('as')?.toLowerCase() ?? '') ?? kindByName(href) ?? 'file';
  if (rels.includes('manifest')) return 'object';
  return rels.includes('next') || rels.includes('prev') ? 'link' : 'address';
}
