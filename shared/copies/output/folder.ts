import { hash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { readFile, rename, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { codeOf } from '../../errors.ts';
import type { Tree } from './output.ts';

/** In a copy's folder, what we wrote there, as `sha1sum` would list it. No URL's file has such a name. */
export const LEDGER = '.gossamer-copy';

/** The digests that a path may have and still be ours. It has two while it is being replaced. */
export type Ledger = Map<string, string[]>;

export function digestOf(content: Buffer | string): string {
  return hash('sha1', content);
}

/** A new folder. Small files are written several times as fast without the thread pool. */
export class FolderTree implements Tree {
  readonly ledger: Ledger = new Map();
  bytes = 0;
  readonly #root: string;
  readonly #folders = new Set<string>();

  constructor(root: string) {
    this.#root = root;
    mkdirSync(root);
  }

  async add(path: string, content: Buffer | string): Promise<void> {
    const file = join(this.#root, path);
    const folder = dirname(file);
    if (!this.#folders.has(folder)) mkdirSync(folder, { recursive: true });
    this.#folders.add(folder);
    writeFileSync(file, content, { flag: 'wx' });
    this.ledger.set(path, [digestOf(content)]);
    this.bytes += Buffer.byteLength(content);
  }

  end(): Promise<void> {
    return writeLedger(this.#root, this.ledger);
  }
}

/** Undefined if the folder has none. */
export async function readLedger(folder: string): Promise<Ledger | undefined> {
  const text = await readFile(join(folder, LEDGER), 'utf8').catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
  });
  if (text === undefined) return undefined;
  const ledger: Ledger = new Map();
  for (const [, digest = '', path = ''] of text.matchAll(/^([\da-f]{40}) {2}(.+)$/gm))
    if (!path.split(/[/\\]/).includes('..')) ledger.set(path, [...(ledger.get(path) ?? []), digest]);
  return ledger;
}

/** `draftFolder` is on the same disk. */
export async function writeLedger(folder: string, ledger: Ledger, draftFolder = folder): Promise<void> {
  const draft = join(draftFolder, `${LEDGER}.new`);
  await writeFile(draft, [...ledger].flatMap(([path, all]) => all.map((digest) => `${digest}  ${path}\n`)).join(''));
  await rename(draft, join(folder, LEDGER));
}
