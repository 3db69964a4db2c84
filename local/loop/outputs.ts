import { existsSync } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { join, relative, resolve, sep } from 'node:path';
import { defaultName, isFolder } from '../../shared/copies/form.ts';
import { COPY_FORMATS, type CopyFormat, type Totals } from '../../shared/copies/kinds.ts';
import { LEDGER, writeLedger } from '../../shared/copies/output/folder.ts';
import { requireFree } from '../../shared/copies/output/place.ts';
import { InputError } from '../../shared/errors.ts';
import { counted } from '../../shared/text/strings.ts';
import { watchInterrupts } from '../cli/interrupt.ts';
import { makeFolder } from '../cli/prepare-output.ts';
import { printable } from '../cli/terminal.ts';
import type { Copier } from '../copies/copiers.ts';

const DEFAULT_DESTINATIONS = 'gossamer-copy';

export interface OutputFlags {
  readonly data: string;
  readonly dest?: string;
  readonly export?: string;
  readonly logFile?: string;
}

/** Where a loop's files go. Its paths are absolute. */
export interface Outputs {
  readonly mirror: string;
  readonly export?: { readonly format: CopyFormat; readonly path: string };
}

export function exportFormat(typed: string | undefined): CopyFormat | undefined {
  const format = COPY_FORMATS.find((one) => one.toLowerCase() === typed?.toLowerCase());
  if (typed !== undefined && format === undefined)
    throw new InputError(`--export must be one of ${COPY_FORMATS.join(', ')}.`);
  return format;
}

/** So that nobody waits an hour to hear that the copies have nowhere to go. */
export async function planOutputs(startUrl: string, flags: OutputFlags): Promise<Outputs> {
  const site = defaultName(startUrl, { format: 'folder' });
  const given = resolve(flags.dest ?? join(DEFAULT_DESTINATIONS, site));
  await makeFolder(given);
  const dest = await realpath(given);
  const ours = [flags.data, flags.logFile].map((path) => path && relative(given, resolve(path)).split(sep)[0]);
  const names = (await readdir(dest)).filter((name) => !ours.includes(name));
  // Among other people's files, the mirror gets a folder of its own.
  const isShared = !names.includes(LEDGER) && (names.some((name) => !name.startsWith('.')) || ours.includes(''));
  const mirror = isShared ? join(dest, site) : dest;
  if (isShared) await requireFree(mirror, true);
  const format = exportFormat(flags.export);
  if (format === undefined) return { mirror };
  if (format === 'folder') return { mirror, export: { format, path: mirror } };
  const path = join(dest, defaultName(startUrl, { format }));
  await requireFree(path, isFolder({ format }));
  return { mirror, export: { format, path } };
}

/** False if the user interrupted it. */
export async function writeOutputs(copier: Copier, { mirror, export: more }: Outputs): Promise<boolean> {
  const interrupt = watchInterrupts();
  const write = (format: CopyFormat, path: string): Promise<Totals> =>
    copier.write({ format, path, onProgress: () => interrupt.throwIfAborted() });
  try {
    interrupt.throwIfAborted();
    // The report or the data may lie there already. With a ledger, a copy leaves alone what it has not written.
    if (existsSync(mirror) && !existsSync(join(mirror, LEDGER))) await writeLedger(mirror, new Map());
    const { pages, assets } = await write('folder', mirror);
    console.log(printable(`\n  Mirror of ${counted(pages, 'page')} and ${counted(assets, 'asset')}: ${mirror}`));
    if (more === undefined) return true;
    console.log(`  Exporting as ${more.format}...`);
    if (more.path !== mirror) await write(more.format, more.path);
    console.log(printable(`  Export completed: ${more.path}`));
    return true;
  } catch (error) {
    if (interrupt.aborted) return false;
    throw error;
  }
}
