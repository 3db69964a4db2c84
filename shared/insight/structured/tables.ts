import { decodeHTML } from 'entities/decode';
import type { Attributes } from '../../extract/attributes.ts';
import { contextOf, HIDDEN, INERT, NOT_TEXT } from '../../extract/context.ts';
import { type OpenElement, OpenElements } from '../../extract/open-elements.ts';
import { scan, type TokenSink } from '../../extract/scanner.ts';
import type { Source } from '../../extract/source.ts';
import { BLOCK, RAW_TEXT, type Tag, VOID } from '../../extract/tags.ts';
import { jsonBytes, MAX_REPLY_BYTES } from '../reading.ts';
import { type Cell, layOut, MAX_CELL_LENGTH, type WrittenTable } from './grid.ts';
import type { HtmlTable } from './report.ts';

const MAX_TABLES_PER_PAGE = 200;

interface OpenTable extends WrittenTable {
  readonly element: OpenElement;
  /** Its open row, if it has one. */
  row?: Cell[];
  /** The caption or cell that takes in text. */
  into?: { readonly element: OpenElement; readonly cell: { text: string } };
}

/** A page's tables, but for those that are empty or say that they are layout. One inside a cell is listed apart. */
export function readTables(source: Source): HtmlTable[] {
  if (!/<table/i.test(source.narrow)) return [];
  const reader = new TableReader(source);
  scan(source, reader);
  const tables: HtmlTable[] = [];
  let bytes = 0;
  for (const table of reader.tables.values().flatMap((written) => [layOut(written) ?? []].flat())) {
    bytes += jsonBytes(table);
    if (bytes > MAX_REPLY_BYTES) break;
    tables.push(table);
  }
  // A slice of a string would keep the whole source alive.
  return structuredClone(tables);
}

class TableReader implements TokenSink {
  readonly tables: WrittenTable[] = [];
  readonly hasGivenUp = false;
  readonly #source: Source;
  readonly #open = new OpenElements(this);
  readonly #nested: OpenTable[] = [];

  constructor(source: Source) {
    this.#source = source;
  }

  text(start: number, end: number, hasReferences: boolean): void {
    const into = this.#nested.at(-1)?.into;
    if (into === undefined || into.cell.text.length > 10 * MAX_CELL_LENGTH) return;
    // A table behind a tab is read. What a cell hides, such as a key to sort by, is not.
    if (this.#open.current.context & ~into.element.context & (INERT | NOT_TEXT | HIDDEN)) return;
    const written = this.#source.slice(start, end);
    into.cell.text += hasReferences && written.includes('&') ? decodeHTML(written) : written;
  }

  separateWords(closed?: OpenElement): void {
    const table = this.#nested.at(-1);
    if (table === undefined) return;
    if (table.into !== undefined) table.into.cell.text += ' ';
    if (closed === table.into?.element) table.into = undefined;
    if (closed === table.element) this.#nested.pop();
    else if (/^t(?:r|head|body|foot)$/.test(closed?.tag.name ?? '')) table.row = undefined;
    if (/^t(?:head|body|foot)$/.test(closed?.tag.name ?? '')) table.groups.push({ name: 'tbody', rows: [] });
  }

  startTag(tag: Tag, attributes: Attributes): boolean {
    const namespace = this.#open.prepareFor(tag, attributes);
    if (namespace === undefined) return false;
    if (tag.traits & BLOCK) this.separateWords();
    const isHtml = namespace === 'html';
    if (isHtml && tag.traits & RAW_TEXT) return !attributes.selfClosing;
    if (isHtml ? tag.traits & VOID || ['html', 'head', 'body'].includes(tag.name) : attributes.selfClosing)
      return false;
    const element = this.#open.push(tag, namespace, attributes);
    element.context |= contextOf(element, attributes);
    if (isHtml && (element.context & INERT) === 0) this.#begin(element, attributes);
    return false;
  }

  endTag(tag: Tag): void {
    this.#open.close(tag);
  }

  allowsCdata(): boolean {
    return this.#open.current.namespace !== 'html';
  }

  rawText(): void {}

  doctype(): void {}

  #begin(element: OpenElement, attributes: Attributes): void {
    const { name } = element.tag;
    if (name === 'table') {
      const table: OpenTable = { element, caption: { text: '' }, groups: [{ name: 'tbody', rows: [] }] };
      this.#nested.push(table);
      const isLayout = /^(?:presentation|none)$/i.test(attributes.get('role') ?? '');
      if (!isLayout && this.tables.length < MAX_TABLES_PER_PAGE) this.tables.push(table);
    }
    const table = this.#nested.at(-1);
    if (table === undefined) return;
    if (name === 'caption') table.into = { element, cell: table.caption };
    if (name === 'thead' || name === 'tbody' || name === 'tfoot') table.groups.push({ name, rows: [] });
    const isCell = name === 'td' || name === 'th';
    if (name === 'tr' || (isCell && table.row === undefined)) {
      table.row = [];
      table.groups.at(-1)?.rows.push(table.row);
    }
    if (!isCell) return;
    const spanOf = (attribute: string): number =>
      Number(/^\s*\+?(\d+)/.exec(attributes.get(attribute) ?? '')?.[1] ?? 1);
    const isHeader = name === 'th' && attributes.get('scope')?.toLowerCase() !== 'row';
    const cell = { text: '', isHeader, colspan: spanOf('colspan') || 1, rowspan: spanOf('rowspan') };
    table.row?.push(cell);
    table.into = { element, cell };
  }
}
