import { clip } from '../../text/strings.ts';
import type { HtmlTable } from './report.ts';

export const MAX_CELL_LENGTH = 1000;
const MAX_COLUMNS = 100;
const MAX_ROWS = 2000;
/** With some for each cell's punctuation. A few spans can fill a large grid. */
const MAX_CHARACTERS = 200_000;
const PER_CELL = 3;

export interface Cell {
  text: string;
  readonly isHeader: boolean;
  readonly colspan: number;
  /** 0 is to the end of its group of rows. */
  readonly rowspan: number;
}

export interface WrittenTable {
  readonly caption: { text: string };
  readonly groups: { readonly name: 'thead' | 'tbody' | 'tfoot'; readonly rows: Cell[][] }[];
}

const ORDER = ['thead', 'tbody', 'tfoot'];

/** Puts each cell in its places. Undefined if none has text. https://html.spec.whatwg.org/multipage/tables.html#forming-a-table */
export function layOut({ caption, groups }: WrittenTable): HtmlTable | undefined {
  const ordered = groups.toSorted((one, other) => ORDER.indexOf(one.name) - ORDER.indexOf(other.name));
  const written = ordered.flatMap(({ name, rows }) =>
    rows.map((cells, at) => ({ name, cells, left: rows.length - at })),
  );
  const grid: Cell[][] = [];
  const spans: Omit<HtmlTable['spans'][number], 'part'>[] = [];
  /** For each column, the cell that reaches down it, and the row before which that ends. */
  const reaching: { cell: Cell; end: number }[] = [];
  let [characters, truncated] = [0, false];
  for (const [row, { cells, left }] of written.entries()) {
    if (row === MAX_ROWS || characters > MAX_CHARACTERS) break;
    let column = 0;
    for (const cell of cells) {
      while ((reaching[column]?.end ?? 0) > row) column++;
      const [rowspan, colspan] = [Math.min(cell.rowspan || left, left), Math.min(cell.colspan, MAX_COLUMNS - column)];
      truncated ||= colspan === 0;
      if (colspan === 0) break;
      const text = tidy(cell.text);
      truncated ||= text.length > MAX_CELL_LENGTH;
      const placed = { cell: { ...cell, text: clip(text, MAX_CELL_LENGTH) }, end: row + rowspan };
      if (rowspan > 1 || colspan > 1) spans.push({ row, column, rowspan, colspan });
      for (const end = column + colspan; column < end; column++) reaching[column] = placed;
    }
    const line = reaching.map(({ cell, end }) => (end > row ? cell : EMPTY));
    for (const { text } of line) characters += text.length + PER_CELL;
    grid.push(line);
  }
  if (!grid.some((line) => line.some(({ text }) => text !== ''))) return undefined;
  const declared = written.filter(({ name }) => name === 'thead').length;
  const depth = declared || headRowsOf(grid);
  const columns = reaching.map((_, column) => column);
  const headerOf = (column: number): string =>
    [...new Set(grid.slice(0, depth).flatMap((line) => line[column]?.text || []))].join(' / ');
  return {
    caption: clip(tidy(caption.text), MAX_CELL_LENGTH) || null,
    headers: depth === 0 ? [] : columns.map(headerOf),
    rows: grid.slice(depth).map((line) => columns.map((column) => line[column]?.text ?? '')),
    spans: spans.map(({ row, ...span }) =>
      row < depth ? { part: 'head', row, ...span } : { part: 'body', row: row - depth, ...span },
    ),
    truncated: truncated || grid.length < written.length,
  };
}

const EMPTY: Cell = { text: '', isHeader: false, colspan: 1, rowspan: 1 };

/** Without a `thead`, the first rows that have only `th`, and perhaps an empty corner. */
function headRowsOf(grid: readonly (readonly Cell[])[]): number {
  const isHead = (line: readonly Cell[]): boolean =>
    line.some(({ isHeader }) => isHeader) &&
    line.every((cell, column) => cell.isHeader || cell === EMPTY || (column === 0 && cell.text === ''));
  const first = grid.findIndex((line) => !isHead(line));
  return first === -1 ? 1 : first;
}

function tidy(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}
