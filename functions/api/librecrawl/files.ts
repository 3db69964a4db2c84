import { csvCell } from '../../../shared/export/cells.ts';
import { isObject } from '../../../shared/input.ts';
import type { Slices } from '../../../shared/inspect/listing.ts';
import { xmlText } from '../../../shared/text/xml.ts';
import type { ListName } from './lists.ts';
import type { Row } from './rows.ts';
import type { FORMATS } from './settings.ts';

export type Format = (typeof FORMATS)[number];
export const MIME_TYPES: Record<Format, string> = { csv: 'text/csv', json: 'application/json', xml: 'application/xml' };

/** Deeper values are written as JSON. */
const MAX_XML_DEPTH = 20;
const OTHER_NAMES = new Map([['response_time_ms', 'response_time']]);

export interface Sheet {
  readonly name: ListName;
  readonly fields: readonly string[];
  readonly slices: Slices<Row>;
}

/** As `20250118_143022`, in UTC. */
export function stampOf(date: Date): string {
  return date
    .toISOString()
    .replace(/[-:]|\..*/g, '')
    .replace('T', '_');
}

export function shownDate(date: Date): string {
  return date.toISOString().slice(0, 19).replace('T', ' ');
}

function fieldOf(row: Row, field: string): unknown {
  const name = [field, OTHER_NAMES.get(field) ?? field].find((one) => Object.hasOwn(row, one));
  return name === undefined ? '' : row[name];
}

/** A field that the row lacks is empty. */
function picked(row: Row, fields: readonly string[]): Row {
  return Object.fromEntries(fields.map((field) => [field, fieldOf(row, field)]));
}

/** A file, a piece at a time. In JSON the rows are under `data`. */
export async function* written({ name, fields, slices }: Sheet, format: Format): AsyncGenerator<string> {
  const date = shownDate(new Date());
  const element = name.slice(0, -1);
  yield {
    csv: `${fields.join()}\r\n`,
    json: `{"export_date":"${date}","fields":${JSON.stringify(fields)},"data":[`,
    xml: `<?xml version="1.0" encoding="UTF-8"?>\n<crawl_data>\n  <${name}>\n`,
  }[format];
  let total = 0;
  const line = {
    csv: (row: Row): string => `${fields.map((field) => cellOf(name, field, fieldOf(row, field))).join() || '""'}\r\n`,
    json: (row: Row): string => `${total++ === 0 ? '' : ','}\n${JSON.stringify(picked(row, fields))}`,
    xml: (row: Row): string =>
      `    <${element}>\n${fields.map((field) => `      <${field}>${xmlOf(fieldOf(row, field))}</${field}>\n`).join('')}    </${element}>\n`,
  }[format];
  for await (const slice of slices)
    for (let at = 0; at < slice.length; at += 1000)
      yield slice
        .slice(at, at + 1000)
        .map(line)
        .join('');
  yield { csv: '', json: `\n],"total_${name}":${total}}\n`, xml: `  </${name}>\n</crawl_data>\n` }[format];
}

function cellOf(list: ListName, field: string, value: unknown): string {
  if (list === 'links' && field === 'is_internal') return value ? 'Yes' : 'No';
  if (list === 'links' && field === 'target_status' && value === null) return 'Not crawled';
  if (typeof value === 'number' || value === null) return String(value ?? '');
  if (!Array.isArray(value)) return csvCell(isObject(value) ? JSON.stringify(value) : String(value));
  if (/^(?:images|internal_links|external_links)$/.test(field)) return `${value.length} ${field.replace('_', ' ')}`;
  return csvCell(value.some((item) => typeof item === 'object') ? JSON.stringify(value) : value.join(', '));
}

/** A key is a page's own text, and so cannot be the name of an element. */
function xmlOf(value: unknown, depth = 0): string {
  if (typeof value !== 'object' || value === null) return xmlText(String(value ?? ''));
  if (depth === MAX_XML_DEPTH) return xmlText(JSON.stringify(value));
  const attribute = (key: string): string => (Array.isArray(value) ? '' : ` name="${xmlText(key)}"`);
  return Object.entries(value)
    .map(([key, item]) => `<item${attribute(key)}>${xmlOf(item, depth + 1)}</item>`)
    .join('');
}
