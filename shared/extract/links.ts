import { clip, collapseSpace } from '../text/strings.ts';
import { hashbangOf } from '../url/ajax.ts';
import { PlainResolver } from '../url/plain.ts';
import { isHttp, MAX_LINK_LENGTH, originOf, resolveUrl, withoutFragment } from '../url/resolve.ts';
import { MAX_LIST_LENGTH } from './facts.ts';
import { MAX_LABEL_LENGTH } from './label.ts';
import type { Link, LinkType } from './link-types.ts';
import type { Reference } from './markup.ts';
import { MAX_ID_LENGTH } from './outline.ts';

/** Gathers one page's links. */
export class PageLinks {
  readonly links: Link[] = [];
  /** Addresses that were meant for the web but do not parse or are too long. `mailto:` and its kin are not here. */
  readonly invalid: string[] = [];
  /** The targets of hyperlinks that have no name. */
  readonly unnamed: string[] = [];
  /** The places that the page links to in itself. */
  readonly ownFragments = new Set<string>();
  readonly #url: string;
  readonly #origin: string;
  readonly #base: string;
  readonly #encoding: string;
  readonly #keepsHashbang: boolean;
  /** Of the last hyperlink, if it had no text. */
  #lastTarget = '';
  readonly #plain: PlainResolver;
  readonly #resolved = new Map<string, string | null>();

  /** With `keepsHashbang`, an address with `#!` is a page of its own. */
  constructor(url: string, baseHref?: string, encoding = 'utf-8', keepsHashbang = false) {
    this.#keepsHashbang = keepsHashbang;
    const base = baseHref === undefined ? null : URL.parse(baseHref, url);
    this.#url = url;
    this.#origin = `${originOf(url)}/`;
    this.#base = base === null || base.protocol === 'data:' || base.protocol === 'javascript:' ? url : base.href;
    this.#encoding = encoding;
    this.#plain = new PlainResolver(this.#base);
  }

  resolve(href: string): string | null {
    const target = this.#plain.resolve(href) ?? this.#parse(href);
    if (!this.#keepsHashbang || !target?.startsWith(this.#origin)) return target;
    const page = target + hashbangOf(href);
    if (page.length <= MAX_LINK_LENGTH) return page;
    this.#noteIfInvalid(href);
    return null;
  }

  #parse(href: string): string | null {
    // The `#` stays, since a space before it belongs to the path.
    const address = href.includes('#') ? `${withoutFragment(href)}#` : href;
    let target = this.#resolved.get(address);
    if (target === undefined) {
      target = resolveUrl(address, this.#base, this.#encoding);
      this.#resolved.set(address, target);
      if (target === null) this.#noteIfInvalid(address);
    }
    return target;
  }

  add(type: LinkType, target: string, anchor = '', follow = true): void {
    this.links.push({
      type,
      target,
      anchor: clip(collapseSpace(anchor), MAX_LABEL_LENGTH),
      follow,
      fragment: '',
      placement: undefined,
    });
  }

  addReferences(references: readonly Reference[], pageFollows: boolean): void {
    for (const reference of references) this.#addReference(reference, pageFollows);
  }

  #addReference({ type, href, anchor, nofollow, placement }: Reference, pageFollows: boolean): void {
    const target = this.resolve(href);
    if (target === null) return;
    const fragment = type === 'href' ? fragmentOf(href) : '';
    if (fragment !== '' && target === this.#url) this.ownFragments.add(fragment);
    if (href.startsWith('#') && (target === this.#url || target === withoutFragment(this.#url))) return;
    const follow = !nofollow && (pageFollows || (type !== 'href' && type !== 'frame'));
    const text = typeof anchor === 'string' ? clip(collapseSpace(anchor), MAX_LABEL_LENGTH) : anchor.toString();
    if (text === '' && typeof anchor !== 'string' && !anchor.isNamed) this.unnamed.push(target);
    // A picture and then its caption are one link to the reader.
    else if (type === 'href' && this.#lastTarget === target && this.unnamed.at(-1) === target) this.unnamed.pop();
    if (type === 'href') this.#lastTarget = text === '' ? target : '';
    this.links.push({ type, target, anchor: text, follow, fragment, placement });
  }

  #noteIfInvalid(address: string): void {
    const scheme = /^[a-z][a-z\d+.-]*:/.exec(address.slice(0, 100).trim().toLowerCase())?.[0];
    if (this.invalid.length < MAX_LIST_LENGTH && (scheme === undefined || isHttp(scheme))) {
      this.invalid.push(clip(address.replace(/\/\/[^/@]*@/, '//'), 200));
    }
  }
}

function fragmentOf(href: string): string {
  const mark = href.indexOf('#');
  if (mark === -1 || href.length - mark > MAX_ID_LENGTH) return '';
  return collapseSpace(href.slice(mark + 1));
}
