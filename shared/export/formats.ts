export const FORMATS = ['csv', 'jsonl', 'parquet'] as const;
export type Format = (typeof FORMATS)[number];

export const DELIMITERS = [';', ',', '\t'] as const;

export interface FileForm {
  readonly format: Format;
  /** CSV with one is for scripts: a line for each row, and nothing cut. Without one it is for spreadsheets. */
  readonly delimiter?: (typeof DELIMITERS)[number];
  readonly isZipped?: boolean;
}

export const CONTENT_TYPES: Record<Format, string> = {
  csv: 'text/csv; charset=utf-8',
  jsonl: 'application/x-ndjson',
  parquet: 'application/vnd.apache.parquet',
};

export function contentTypeOf({ format, isZipped }: FileForm): string {
  return isZipped ? 'application/zip' : CONTENT_TYPES[format];
}
