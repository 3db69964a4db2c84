import type { Attributes } from '../../extract/attributes.ts';
import { tokensOf } from '../../extract/markup.ts';
import { Counter, entryOf } from '../counter.ts';
import type { DesignReport } from './report.ts';

const MAX_CLASSES = 10;
const MAX_CLASS_LENGTH = 60;

/** How each is known: by an `<element>`, a `[role]`, or the last word of a class. */
const SIGNS = {
  button: '<button> [button] btn button',
  card: 'card',
  navigation: '<nav> [navigation] nav navbar navigation',
  form: '<form>',
  input: '<input> <select> <textarea>',
  table: '<table>',
  header: '<header> [banner]',
  footer: '<footer> [contentinfo]',
  sidebar: '<aside> [complementary] sidebar',
  hero: 'hero jumbotron',
  modal: '<dialog> [dialog] [alertdialog] modal',
  tabs: '[tablist] tabs',
  accordion: '<details> accordion',
  dropdown: '[menu] dropdown',
  carousel: 'carousel slideshow swiper',
  breadcrumb: 'breadcrumb breadcrumbs',
  pagination: 'pagination pager',
  alert: '[alert] alert callout admonition',
  badge: 'badge chip',
  tooltip: '[tooltip] tooltip',
  avatar: 'avatar',
};

const BY_SIGN = new Map(Object.entries(SIGNS).flatMap(([name, signs]) => signs.split(' ').map((one) => [one, name])));
const PRESSED = /^(?:submit|button|reset|image)$/i;
/** These say what an element holds, or how it stands. */
const STATE = /^(?:has|no|with|is|show|hide|bg|text|border|fa|icon)[-_]|credit/i;

/** `product-card`, `ProductCard` and `card--wide` are cards. `card-body`, `card__title` and `discard` are not. */
function componentOfClass(name: string): string | undefined {
  if (name.length > MAX_CLASS_LENGTH || STATE.test(name)) return undefined;
  if (/^btn-(?!group|toolbar)/.test(name)) return 'button';
  const block = name.split('--')[0] as string;
  const word = block.split(/[-_]|(?<=[a-z])(?=[A-Z])/).at(-1) as string;
  return /^\w/.test(word) ? BY_SIGN.get(word.toLowerCase()) : undefined;
}

interface Found {
  count: number;
  rules: number;
  readonly urls: Set<string>;
  readonly classes: Counter;
}

export class Components {
  readonly #found = new Map<string, Found>();
  readonly #ofClass = new Map<string, string | undefined>();

  addElement(url: string, tag: string, attributes: Attributes): void {
    const type = tag === 'input' ? (attributes.get('type') ?? '') : '';
    if (/^hidden$/i.test(type)) return;
    const classes = tokensOf(attributes.get('class')).filter((one) => this.#named(one) !== undefined);
    const own = BY_SIGN.get(`[${attributes.get('role')}]`) ?? BY_SIGN.get(PRESSED.test(type) ? 'button' : `<${tag}>`);
    if (own === undefined && classes.length === 0) return;
    for (const name of new Set([own, ...classes.map((one) => this.#named(one))])) {
      if (name === undefined) continue;
      const found = this.#entry(name);
      found.count++;
      found.urls.add(url);
      for (const one of classes) if (this.#named(one) === name) found.classes.add(one);
    }
  }

  addSelectors(selectors: string): void {
    const names = new Set<string>();
    for (const [, dot, word = ''] of selectors.matchAll(/\[[^\]]*\]?|(?:(\.)|(?<![-\w#:\\]))([-\w]+)/g)) {
      const name = dot ? this.#named(word) : BY_SIGN.get(`<${word.toLowerCase()}>`);
      if (name !== undefined) names.add(name);
      if (name !== undefined && dot) this.#entry(name).classes.add(word, 0);
    }
    for (const name of names) this.#entry(name).rules++;
  }

  /** One that no page has is listed only if a sheet has a class for it: a reset names every element. */
  list(): DesignReport['components'] {
    return [...this.#found]
      .map(([name, { count, rules, urls, classes }]) => {
        const [url = null] = urls;
        const listed = classes.top(MAX_CLASSES).flatMap(([one, uses]) => (uses > 0 || count === 0 ? one : []));
        return { name, count, pages: urls.size, rules, classes: listed, url };
      })
      .filter(({ count, classes }) => count > 0 || classes.length > 0)
      .sort((one, other) => other.count - one.count);
  }

  #named(className: string): string | undefined {
    return entryOf(this.#ofClass, className, () => componentOfClass(className));
  }

  #entry(name: string): Found {
    return entryOf(this.#found, name, () => ({ count: 0, rules: 0, urls: new Set(), classes: new Counter() }));
  }
}
