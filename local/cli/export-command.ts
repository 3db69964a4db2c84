import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { defaultName, formOf, isFolder } from '../../shared/copies/form.ts';
import type { CopyFormat } from '../../shared/copies/kinds.ts';
import { START_PAGE } from '../../shared/copies/paths.ts';
import { counted } from '../../shared/text/strings.ts';
import { folderCopier, remoteCopier } from '../copies/copiers.ts';
import { RemoteApi } from '../remote/api.ts';
import { openToRead } from './folder.ts';
import { EXIT_PAUSED, watchInterrupts } from './interrupt.ts';
import type { PlaceFlags } from './options.ts';
import { notify, printable } from './terminal.ts';

export interface ExportFlags extends PlaceFlags {
  readonly format?: CopyFormat;
  readonly out?: string;
  readonly gzip?: true;
}

const BY_NAME: readonly (readonly [RegExp, CopyFormat])[] = [
  [/\.warc(?:\.gz)?$/i, 'warc'],
  [/\.zip$/i, 'zip'],
  [/\.html?$/i, 'singleHTML'],
];

export async function exportCommand(id: number | undefined, flags: ExportFlags): Promise<number> {
  const { out = '.', remote } = flags;
  const format = flags.format ?? BY_NAME.find(([ending]) => ending.test(out))?.[1] ?? 'folder';
  const form = formOf(format, out, flags.gzip);
  using store = remote === undefined ? openToRead(flags) : undefined;
  const copier = await (store ? folderCopier(store, id) : remoteCopier(new RemoteApi(remote as string), id));
  const isInside = flags.out === undefined || (!isFolder(form) && (/[/\\]$/.test(out) || isDirectory(out)));
  const path = resolve(out, isInside ? defaultName(copier.startUrl, form) : '');

  const interrupt = watchInterrupts();
  const showLine = (text: string): void => void (process.stderr.isTTY && process.stderr.write(`\r\x1b[K${text}`));
  const onProgress = (share: number): void => {
    interrupt.throwIfAborted();
    showLine(`Writing ${format}: ${Math.floor(share * 100)}%`);
  };
  const totals = await copier
    .write({ ...form, path, onProgress })
    .catch((error: unknown) => (interrupt.aborted ? undefined : Promise.reject(error)))
    .finally(() => showLine(''));
  if (totals === undefined) return EXIT_PAUSED;

  console.log(printable(`Wrote ${counted(totals.pages, 'page')} and ${counted(totals.assets, 'asset')} to ${path}`));
  if (format === 'folder') console.log(printable(`Open ${join(path, START_PAGE)}`));
  if (!copier.keptAssets)
    notify('The crawl was made without --keep-assets, so fonts, media and what style sheets name are not in the copy.');
  return 0;
}

function isDirectory(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}
