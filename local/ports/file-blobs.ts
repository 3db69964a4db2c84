import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import {
  access,
  constants,
  copyFile,
  link,
  mkdir,
  open,
  readdir,
  readFile,
  rename,
  rm,
  stat,
  writeFile,
} from 'node:fs/promises';
import { join, relative, sep } from 'node:path';
import { codeOf } from '../../shared/errors.ts';
import type { Blobs, ByteRange } from '../../shared/ports/blobs.ts';
import { publish, syncFile } from './durable-file.ts';

const SAFE_KEY = /^(?:\w[\w.-]*(?:\/|$))+$/;

export interface BlobFolders {
  readonly live: string;
  /** It may be a link to another disk. */
  readonly archive?: string;
  /** Where an object is written before it gets its name. By default `live`. */
  readonly drafts?: string;
  /** Has the objects that `live` lacks, and is never changed. */
  readonly readOnly?: string;
}

/** The Blobs port on a folder. An object is written and synced under another name first, so nobody ever sees half of it. */
export class FileBlobs implements Blobs {
  readonly #folders: BlobFolders & { readonly archive: string };

  constructor(folders: BlobFolders) {
    this.#folders = { archive: `${folders.live}-archive`, ...folders };
  }

  async get(key: string, range?: ByteRange): Promise<Uint8Array | undefined> {
    const path = this.#pathToRead(key);
    try {
      if (range === undefined) return await readFile(path);
      await using file = await open(path);
      const { buffer, bytesRead } = await file.read(Buffer.alloc(range.length), 0, range.length, range.offset);
      return buffer.subarray(0, bytesRead);
    } catch (error) {
      return unlessMissing(error);
    }
  }

  put(key: string, bytes: Uint8Array): Promise<void> {
    return this.#write(key, bytes, rename);
  }

  async create(key: string, bytes: Uint8Array): Promise<boolean> {
    try {
      await this.#write(key, bytes, linkOrCopy);
      return true;
    } catch (error) {
      if (codeOf(error) === 'EEXIST') return false;
      throw error;
    }
  }

  async putFile(key: string, path: string): Promise<void> {
    await syncFile(path);
    await publish(path, this.#pathOf(key), rename);
  }

  async getFile(key: string): Promise<string> {
    const path = this.#pathToRead(key);
    await access(path);
    return path;
  }

  async list(prefix: string): Promise<Map<string, number>> {
    const { live, archive, readOnly } = this.#folders;
    const sizes = new Map<string, number>();
    for (const root of [readOnly ?? [], archive, live].flat()) {
      const entries = await readdir(this.#pathOf(prefix, root), { recursive: true, withFileTypes: true }).catch(
        unlessMissing,
      );
      const measure = async (path: string): Promise<void> => {
        const found = await stat(path).catch(unlessMissing);
        if (found?.isFile()) sizes.set(relative(root, path).replaceAll(sep, '/'), found.size);
      };
      await Promise.all((entries ?? []).map(({ parentPath, name }) => measure(join(parentPath, name))));
    }
    return sizes;
  }

  async deleteFolder(prefix: string): Promise<void> {
    for (const root of [this.#folders.live, this.#folders.archive])
      await rm(this.#pathOf(prefix, root), { recursive: true, force: true, maxRetries: 3 });
  }

  async move(keyOrFolder: string, tier: 'archive' | 'live'): Promise<void> {
    const path = this.#pathOf(keyOrFolder, this.#folders[tier === 'archive' ? 'live' : 'archive']);
    if (!existsSync(path)) return;
    if (!keyOrFolder.endsWith('/')) {
      await publish(path, this.#pathOf(keyOrFolder, this.#folders[tier]), rename);
      return rm(path, { force: true });
    }
    for (const entry of await readdir(path, { withFileTypes: true }))
      await this.move(keyOrFolder + entry.name + (entry.isDirectory() ? '/' : ''), tier);
  }

  async #write(key: string, bytes: Uint8Array, move: (from: string, to: string) => Promise<void>): Promise<void> {
    const { live, drafts = live } = this.#folders;
    const [draft, path] = [join(drafts, `${randomUUID()}.tmp`), this.#pathOf(key)];
    const write = (): Promise<void> => writeFile(draft, bytes, { flush: true });
    try {
      await write().catch(async (error: unknown) => {
        unlessMissing(error);
        await mkdir(drafts, { recursive: true });
        await write();
      });
      await publish(draft, path, move);
    } finally {
      await rm(draft, { force: true });
    }
  }

  #pathToRead(key: string): string {
    const { live, archive, readOnly } = this.#folders;
    const paths = [live, readOnly ?? [], archive].flat().map((root) => this.#pathOf(key, root));
    return paths.find(existsSync) ?? this.#pathOf(key);
  }

  #pathOf(key: string, root = this.#folders.live): string {
    if (!SAFE_KEY.test(key)) throw new Error(`${JSON.stringify(key)} is not a valid key.`);
    return join(root, key);
  }
}

/** A hard link is atomic and refuses a name that is taken. Some file systems, such as exFAT, have none. */
async function linkOrCopy(from: string, to: string): Promise<void> {
  try {
    await link(from, to);
  } catch (error) {
    if (['EEXIST', 'ENOENT', 'EXDEV'].includes(codeOf(error))) throw error;
    await copyFile(from, to, constants.COPYFILE_EXCL);
    await syncFile(to);
  }
}

function unlessMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error;
}
