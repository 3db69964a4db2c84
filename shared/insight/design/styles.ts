import { tokensOf } from '../../extract/markup.ts';
import type { Source } from '../../extract/source.ts';
import { clip } from '../../text/strings.ts';
import { resolveUrl } from '../../url/resolve.ts';
import { Counter } from '../counter.ts';
import { visitElements } from '../elements.ts';
import { Breakpoints } from './breakpoints.ts';
import { Palette, roleOf } from './colors.ts';
import { Components } from './components.ts';
import { parseValue, type Rule, readRules } from './css.ts';
import { listMeasures, measureOf } from './measures.ts';
import type { DesignReport } from './report.ts';
import { Typography, urlOf } from './typography.ts';
import { Variables } from './variables.ts';

/** In characters, of the distinct `<style>` elements and style attributes of all pages. */
const MAX_INLINE_CSS = 1_000_000;
const MAX_VARIABLES = 200;
const SPACING = /^(?:margin|padding)\b(?!-trim)|(?:^|-)gap$/;
const RADIUS = /^border\b.*-radius$/;
const TYPE = /^(?:font|line-height)\b/;

/** Gathers a site's styles. What is repeated word for word, on another page or at another URL, counts once. */
export class Styles {
  /** The URLs that `@import` names. */
  readonly imports = new Set<string>();
  readonly #seen = new Set<string>();
  readonly #rules: Rule[] = [];
  readonly #typography = new Typography();
  readonly #breakpoints = new Breakpoints();
  readonly #components = new Components();
  #room = MAX_INLINE_CSS;

  addSheet(url: string, css: string): void {
    if (this.#isNew(css)) this.#addRules(url, css);
  }

  addPage(url: string, source: Source): void {
    const written = new Map<string, number>();
    const addInline = (css: string): void => {
      const nth = written.get(css) ?? 0;
      written.set(css, nth + 1);
      if (css.length > this.#room || !this.#isNew(`${nth} ${css}`)) return;
      this.#room -= css.length;
      this.#addRules(url, structuredClone(css));
    };
    visitElements(source, (tag, attributes, text) => {
      this.#components.addElement(url, tag, attributes);
      const [style, media] = [attributes.get('style'), attributes.get('media')];
      if (style) addInline(style);
      if (tag === 'style') addInline(text);
      const isSheet = tag === 'style' || (tag === 'link' && tokensOf(attributes.get('rel')).includes('stylesheet'));
      if (isSheet && media && this.#isNew(`@media ${media}`)) this.#breakpoints.add(clip(media, 500));
    });
  }

  report(): Omit<DesignReport, 'pages' | 'sheets'> {
    const variables = new Variables(this.#rules);
    const [declared, uses, spacing, radii] = [new Counter(), new Counter(), new Counter(), new Counter()];
    for (const rule of this.#rules)
      for (const [property, written] of rule.declarations) {
        const value = variables.resolve(written, rule, property.startsWith('--') ? undefined : uses);
        if (value !== undefined) declared.add(`${property.replace(/^-[a-z]+-/, '')}:${value}`);
      }
    const palette = new Palette();
    for (const [declaration, times] of declared.top(Number.POSITIVE_INFINITY)) {
      const [property = '', css = ''] = declaration.split(/:(.*)/s);
      const role = roleOf(property);
      const lengths = SPACING.test(property) ? spacing : RADIUS.test(property) ? radii : undefined;
      if (property.startsWith('--')) palette.addVariable(property, parseValue(css));
      else if (lengths !== undefined) {
        for (const measure of parseValue(css).flatMap((node) => measureOf(node) ?? []))
          if (Number.parseFloat(measure) !== 0) lengths.add(measure, times);
      } else if (role !== undefined) palette.add(role, parseValue(css), times);
      else if (TYPE.test(property)) this.#typography.add(property, parseValue(css), times);
    }
    for (const name of variables.names()) uses.add(name, 0);
    return {
      colors: palette.colors(),
      typography: this.#typography.report(),
      spacing: listMeasures(spacing),
      radii: listMeasures(radii),
      breakpoints: this.#breakpoints.list(),
      components: this.#components.list(),
      variables: uses.top(MAX_VARIABLES).flatMap(([name, count]) => {
        const value = variables.resolve(`var(${name})`);
        return value === undefined ? [] : { name, value, count };
      }),
    };
  }

  #addRules(url: string, css: string): void {
    for (const rule of readRules(css)) {
      const [, keyword = '', rest = ''] = /^@([-\w]+)(.*)/s.exec(rule.prelude) ?? [];
      const atRule = keyword.toLowerCase();
      if (atRule === 'font-face') this.#typography.addFace(rule, url);
      else if (rule.declarations.length > 0) this.#rules.push(rule);
      if (atRule === '') this.#components.addSelectors(rule.prelude);
      if (atRule === 'media' || atRule === 'import') this.#breakpoints.add(rest);
      const href = atRule === 'import' ? urlOf(parseValue(rest)[0]) : undefined;
      const imported = href && resolveUrl(href, url);
      if (imported) this.imports.add(imported);
    }
  }

  #isNew(text: string): boolean {
    return !this.#seen.has(text) && Boolean(this.#seen.add(text));
  }
}
