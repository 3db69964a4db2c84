import { parse } from 'es-module-lexer/minimal';
import { isObject } from '../../input.ts';
import { applyEdits, type Edit, type Relink } from './relink.ts';

/** Any other is a bare name, which only an import map gives a meaning. */
const IS_ADDRESS = /^(?:\.{0,2}\/|https?:)/;

/** Replaces what a script imports by a fixed address. One that cannot be read is left as it is. */
export function relinkScript(script: string, relink: Relink): string {
  if (!/\b(?:import|export)\b/.test(script)) return script;
  const edits = importsOf(script).flatMap(({ n: href, s: start, e: end, d: dynamicAt }): Edit[] => {
    const target = href === undefined ? undefined : specifierFor(href, relink);
    // The quotes are part of the range only in an `import()`.
    const quotes = dynamicAt < 0 ? 1 : 0;
    return target === undefined ? [] : [[start - quotes, end + quotes, JSON.stringify(target)]];
  });
  return applyEdits(script, edits);
}

function importsOf(script: string): ReturnType<typeof parse>[0] {
  try {
    return parse(script)[0];
  } catch {
    return [];
  }
}

export function relinkImportMap(json: string, relink: Relink): string {
  try {
    const { integrity: _, ...map } = JSON.parse(json, (_key, value: unknown) =>
      typeof value === 'string' && !value.endsWith('/') ? (specifierFor(value, relink) ?? value) : value,
    );
    return isObject(map.imports) ? JSON.stringify(map).replaceAll('<', '\\u003c') : json;
  } catch {
    return json;
  }
}

function specifierFor(href: string, relink: Relink): string | undefined {
  const target = IS_ADDRESS.test(href) ? relink(href, 'script') : undefined;
  return target === undefined || /^(?:\.{0,2}\/|[a-z]+:)/.test(target) ? target : `./${target}`;
}
