import { clip } from '../text/strings.ts';
import type { HtmlDocument } from './document.ts';
import { MAX_LIST_LENGTH } from './facts.ts';
import { isDangling } from './fragments.ts';
import type { PageLinks } from './links.ts';
import type { Markup } from './markup.ts';

/** What may be wrong with a page's markup. Most pages have few of these, and leave the rest out of their rows. */
export interface Flaws {
  readonly head_closed_by?: string;
  readonly tags_outside_head?: string[];
  readonly duplicate_ids?: string[];
  readonly blocking_scripts?: string[];
  readonly images_without_size?: string[];
  readonly empty_anchors?: string[];
  readonly uncrawlable_links?: string[];
  readonly insecure_forms?: string[];
  /** Those that the page names in itself. The analysis adds those on other pages. */
  readonly own_broken_fragments?: string[];
  readonly placeholder_text?: string;
  readonly is_app_shell?: boolean;
  /** Its ids and named anchors, if it can be told that it has no others. */
  readonly anchors?: string[];
}

const MAX_ANCHORS = 10_000;
/** "Loading", or a word of advice on turning scripts on. */
const MAX_SHELL_WORDS = 15;
const HEAD_ONLY_METAS = new Set(['description', 'robots', 'googlebot', 'viewport', 'og:title', 'og:image']);

interface Reading {
  readonly url: string;
  readonly links: PageLinks;
  readonly wordCount: number;
  readonly isWhole: boolean;
}

export function findFlaws(document: HtmlDocument, { url, links, wordCount, isWhole }: Reading): Flaws {
  const { markup, outline } = document;
  const shown = (href: string): string => links.resolve(href) ?? clip(href, 50);
  const isShell = isAppShell(document, wordCount);
  const anchors = outline.names.length === 0 ? outline.ids : new Set([...outline.ids, ...outline.names]);
  const hasAllAnchors = isWhole && !isShell;
  const dangling = [...links.ownFragments].filter((fragment) => hasAllAnchors && isDangling(fragment, anchors));
  return {
    head_closed_by: markup.headClosedBy,
    tags_outside_head: few(tagsOutsideHead(markup)),
    duplicate_ids: few([...outline.duplicateIds]),
    blocking_scripts: few(markup.blockingScripts.map(shown)),
    images_without_size: few(
      markup.images.flatMap(({ src, isSized }) => (isSized || !src ? [] : (links.resolve(src) ?? []))),
    ),
    empty_anchors: few(links.unnamed),
    uncrawlable_links: few(markup.scriptedLinks),
    insecure_forms: few(
      markup.forms
        .filter(({ isSensitive }) => isSensitive || url.startsWith('https:'))
        .map(({ action }) => (action.trim() === '' ? url : shown(action)))
        .filter((target) => target.startsWith('http:')),
    ),
    own_broken_fragments: few(dangling.map((fragment) => `${url}#${fragment}`)),
    placeholder_text: markup.filler && clip(markup.filler, 60),
    is_app_shell: isShell || undefined,
    anchors: hasAllAnchors && anchors.size <= MAX_ANCHORS ? [...anchors] : undefined,
  };
}

function few(items: readonly string[]): string[] | undefined {
  return items.length === 0 ? undefined : [...new Set(items)].slice(0, MAX_LIST_LENGTH);
}

function isAppShell({ markup, outline }: HtmlDocument, wordCount: number): boolean {
  if (markup.scripts.length === 0 || wordCount > MAX_SHELL_WORDS || markup.headings.length > 0) return false;
  const types = new Set(markup.references.flatMap(({ type, href }) => (href.startsWith('#') ? [] : type)));
  if (types.has('href') || types.has('frame')) return false;
  return outline.hasMountPoint || (wordCount === 0 && types.has('script') && !types.has('image'));
}

function tagsOutsideHead({ metas, relations, hasTitleInBody }: Markup): string[] {
  const tags = metas.flatMap(({ name, inHead }) =>
    !inHead && HEAD_ONLY_METAS.has(name) ? `<meta name="${name}">` : [],
  );
  if (hasTitleInBody) tags.unshift('<title>');
  if (relations.some(({ hreflang, inHead }) => hreflang && !inHead)) tags.push('<link hreflang>');
  return tags;
}
