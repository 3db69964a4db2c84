import { Refusal } from '../errors.ts';
import type { CopyFormat } from './kinds.ts';
import { clipBytes, safeName } from './names.ts';

/** What a copy looks like on a disk. */
export interface Form {
  readonly format: CopyFormat;
  /** Of a WARC. */
  readonly isGzipped?: boolean;
  /** Of a format that is a folder, so that it can be downloaded. */
  readonly isZipped?: boolean;
}

const ZIP = ['.zip', 'application/zip'] as const;
const FILES: Partial<Record<CopyFormat, readonly [extension: string, contentType: string]>> = {
  zip: ZIP,
  singleHTML: ['.html', 'text/html; charset=utf-8'],
  warc: ['.warc', 'application/warc'],
};

/** Undefined for a folder. */
export function fileTypeOf({ format, isGzipped, isZipped }: Form): (typeof FILES)[CopyFormat] {
  return isGzipped ? ['.warc.gz', 'application/gzip'] : (FILES[format] ?? (isZipped ? ZIP : undefined));
}

export function isFolder(form: Form): boolean {
  return fileTypeOf(form) === undefined;
}

/** A WARC is compressed if that is asked for, or if its name ends in `.gz`. */
export function formOf(format: CopyFormat, destination = '', isGzipped?: boolean): Form {
  const isNamedSo = format === 'warc' && /\.gz$/i.test(destination);
  if (isGzipped && format !== 'warc')
    throw new Refusal('invalid', `Only a warc can be gzipped, and this is ${format}.`);
  if (isNamedSo && isGzipped === false)
    throw new Refusal('invalid', 'The destination ends in .gz, and yet gzip is turned off.');
  return { format, isGzipped: isGzipped ?? isNamedSo };
}

/** Such as `example.com`, `example.com-deploy` or `localhost_3000.warc.gz`. */
export function defaultName(startUrl: string, form: Form): string {
  const suffix = form.format === 'extracted' || form.format === 'deploy' ? `-${form.format}` : '';
  return clipBytes(safeName(new URL(startUrl).host), 200) + suffix + (fileTypeOf(form)?.[0] ?? '');
}
