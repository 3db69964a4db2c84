import { ASSET_KINDS, type AssetKind } from '../kinds.ts';

/**
 * Why a file names another. A `link` is followed by a click and a `frame` shown in place. An `address` speaks of the
 * live site, as a canonical or a form's action does. A `sprite` is part of an SVG file. An `object`, such as a PDF file
 * in a page, is needed and of no kind that can be told. A `file` is only loaded ahead.
 */
export type Role = AssetKind | 'link' | 'frame' | 'address' | 'sprite' | 'object' | 'file';

/** Gives what is to stand in the place of an address as it is written; undefined leaves it. */
export type Relink = (href: string, role: Role) => string | undefined;

/** Undefined for what is no asset. */
export function kindOf(role: Role): AssetKind | undefined {
  return role === 'sprite' || role === 'object' ? 'image' : ASSET_KINDS.find((kind) => kind === role);
}

export type Edit = readonly [start: number, end: number, text: string];

/** The edits are in order, and do not overlap. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let done = 0;
  let result = '';
  for (const [start, end, replacement] of edits) {
    result += text.slice(done, start) + replacement;
    done = end;
  }
  return result + text.slice(done);
}
