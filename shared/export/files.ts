import { Parameters } from '../query/compile.ts';
import type { Dataset } from '../query/engine.ts';
import { type Field, shownValue } from '../query/field.ts';
import { type Selection, selectionSql } from '../query/search.ts';
import { identifier, literal } from '../query/sql.ts';
import { FORMULA_START } from './cells.ts';
import type { FileForm } from './formats.ts';

/** A job has 15 minutes in all. */
const EXPORT_SECONDS = 780;
/** Excel holds 32,767 UTF-16 units in a cell, and breaks the row at a longer one. A character may take two. */
const MAX_CELL_LENGTH = 16_000;
/** A file that is not separated by commas has no quotes round a cell for having one. */
const FORMULA_START_OR_COMMA = FORMULA_START.replace('[;', '[,;');

/** Writes a selection, in constant memory unless it is sorted, which spills to disk. Returns the number of rows. */
export async function exportRows(
  dataset: Dataset,
  selection: Selection,
  form: FileForm,
  path: string,
  headings: readonly string[] = [],
): Promise<number> {
  const parameters = new Parameters();
  const columns = selection.fields.map((field, at) => {
    // Excel reads a CSV file as UTF-8 only if it starts with a byte-order mark.
    const mark = form.format === 'csv' && form.delimiter === undefined && at === 0 ? '\ufeff' : '';
    return `${cellOf(field, form)} AS ${identifier(mark + (headings[at] ?? field.name))}`;
  });
  const rows = `SELECT ${selection.fields.map((field) => `${plainValueOf(field, form)} AS ${identifier(field.name)}`)}
    FROM (${selectionSql(dataset, selection, parameters)})`;
  const sql = `COPY (SELECT ${columns} FROM (${rows})) TO ${literal(path)} (${optionsOf(form)})`;
  const [written] = await dataset.database.rowsWithin<{ Count: number }>(EXPORT_SECONDS, sql, parameters.values);
  return written?.Count ?? 0;
}

function optionsOf({ format, delimiter }: FileForm): string {
  if (format !== 'csv')
    return format === 'jsonl' ? 'FORMAT json, COMPRESSION none' : 'FORMAT parquet, COMPRESSION zstd';
  const layout = delimiter === undefined ? String.raw`NEW_LINE '\r\n'` : `DELIMITER ${literal(delimiter)}`;
  return `FORMAT csv, HEADER, COMPRESSION none, ${layout}`;
}

function plainValueOf(field: Field, { format }: FileForm): string {
  if (format === 'parquet') return identifier(field.name);
  const column = shownValue(field);
  if (format === 'jsonl' || field.arity === 'one') return column;
  return `CASE WHEN len(${column}) = 1 THEN ${column}[1]::VARCHAR WHEN len(${column}) > 1 THEN array_to_string(${column}, ' | ') END`;
}

function cellOf(field: Field, { format, delimiter }: FileForm): string {
  const text = identifier(field.name);
  if (format !== 'csv') return text;
  // The groups of a segmentation are an enum of users' own words.
  if (field.type !== 'string' && field.type !== 'object' && field.derive === undefined) return text;
  const value = `${text}::VARCHAR`;
  // Scripts split a file with a delimiter into lines before they parse it.
  const line = delimiter === undefined ? value : `replace(replace(${value}, chr(13), ' '), chr(10), ' ')`;
  const start = delimiter === undefined || delimiter === ',' ? FORMULA_START : FORMULA_START_OR_COMMA;
  const inert = String.raw`regexp_replace(${line}, ${literal(start)}, '\1''\2', 'g')`;
  const guarded = delimiter === undefined ? `left(${inert}, ${MAX_CELL_LENGTH})` : inert;
  const separators = start === FORMULA_START ? ';\t\r\n' : ',;\t\r\n';
  return `CASE WHEN ${isPlain(value, separators)} THEN ${value} WHEN ${value} <> '' THEN ${guarded} END`;
}

/** Nearly all text passes this test, which is many times cheaper than the regular expression. */
function isPlain(value: string, separators: string): string {
  const lacksSeparators = [...separators].map((one) => `NOT contains(${value}, chr(${one.charCodeAt(0)}))`);
  const startsWell = `(${value} BETWEEN 'A' AND '\uff00' OR ${value} BETWEEN '.' AND ':')`;
  return [startsWell, `strlen(${value}) <= ${MAX_CELL_LENGTH}`, ...lacksSeparators].join(' AND ');
}
