import render from 'dom-serializer';
import type { Element } from 'domhandler';
import { DomUtils, parseDocument } from 'htmlparser2';
import { attempt, Unobtainable } from '../extras/attempt.ts';
import { hashHex } from '../text/hash.ts';
import { unescaped } from './names.ts';
import type { Locate } from './relink/body.ts';
import type { MarkupOptions } from './relink/markup.ts';
import type { File, Site } from './site.ts';
import type { Stored } from './stored.ts';

const MAX_SHEET_BYTES = 2 * 1024 * 1024;
const KEPT_SHEETS = 8;
/** An id, where it is given and where it is used. */
const ID = /(?<=\sid="|href="#|url\((?:'|&quot;|&apos;)?#)[^"')&]+/g;
const UNSEEN = 'aria-hidden="true" style="position:absolute;width:0;height:0;overflow:hidden"';

/** A browser lets no `<use>` reach into another file on a disk, so each page gets the icons that it uses. */
export class Sprites {
  readonly #site: Site;
  readonly #sheets = new Map<File, Map<string, Element>>();

  constructor(site: Site) {
    this.#site = site;
  }

  /** As the site's own `relink`, with those icons at the end. */
  async relink(file: File, stored: Stored, locate: Locate, options?: MarkupOptions): Promise<Buffer> {
    const used = new Map<File, Set<string>>();
    const noting: Locate = (reference) => {
      const isIcon = reference.role === 'sprite' && reference.fragment !== '' && file.contentType === 'text/html';
      const sheet = isIcon ? this.#site.find(reference)?.file : undefined;
      if (sheet?.contentType !== 'image/svg+xml' || sheet.entry.body_length > MAX_SHEET_BYTES) return locate(reference);
      const id = reference.fragment.slice(1);
      used.set(sheet, (used.get(sheet) ?? new Set<string>()).add(unescaped(id)));
      return `#${prefixOf(sheet)}${id}`;
    };
    const content = this.#site.relink(file, stored, noting, options);
    let icons = '';
    for (const [sheet, ids] of used) icons += await this.#iconsOf(sheet, ids);
    return icons === '' ? content : Buffer.concat([content, Buffer.from(`<svg ${UNSEEN}><defs>${icons}</defs></svg>`)]);
  }

  /** With the gradients and other parts that they name, which join `ids`. */
  async #iconsOf(sheet: File, ids: Set<string>): Promise<string> {
    const elements = await this.#elementsOf(sheet);
    const given = new Set<string>();
    let icons = '';
    for (const wanted of ids) {
      const element = given.has(wanted) ? undefined : elements.get(wanted);
      if (element === undefined) continue;
      icons += render(element, { xmlMode: true }).replace(ID, (id, at: number, all: string) => {
        (all.startsWith('id="', at - 4) ? given : ids).add(id);
        return prefixOf(sheet) + id;
      });
    }
    return icons;
  }

  async #elementsOf(sheet: File): Promise<Map<string, Element>> {
    const known = this.#sheets.get(sheet);
    if (known !== undefined) return known;
    if (this.#sheets.size === KEPT_SHEETS) this.#sheets.clear();
    const svg = this.#site.relink(sheet, await this.#site.stored.read(sheet.entry), () => undefined).toString();
    const elements = byId(svg);
    this.#sheets.set(sheet, elements);
    return elements;
  }
}

/** So that no id is also one of the page's own. */
function prefixOf({ url }: File): string {
  return `s${hashHex(url).slice(0, 6)}-`;
}

/** None, of one that is too deep to be written out again. */
function byId(svg: string): Map<string, Element> {
  const read = (): Element[] => {
    const document = parseDocument(svg, { xmlMode: true });
    render(document);
    return DomUtils.findAll(({ attribs }) => attribs.id !== undefined, document);
  };
  try {
    return new Map(attempt(read, 'it is nested too deeply').map((element) => [element.attribs.id as string, element]));
  } catch (error) {
    if (error instanceof Unobtainable) return new Map();
    throw error;
  }
}
