import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { access, mkdir, mkdtemp, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { brotliDecompressSync, createBrotliDecompress } from 'node:zlib';
import { escapeUTF8 } from 'entities/escape';
import { type FoundChromium, isOnLambda } from './find-chromium.ts';

/** A draft has the name of the folder that it is to become, and the six characters that `mkdtemp` adds. */
const DRAFT = /^(chromium-[\d.]+)-\w{6}$/;
/** Unpacking takes seconds, so the maker of a draft of this age is dead. */
const ABANDONED_MS = 600_000;

export interface Executable {
  readonly program: string;
  readonly environment: Record<string, string>;
}

/**
 * The package's own loader writes straight to fixed names in /tmp, where a second process would run half a file. This
 * unpacks beside its place in `cache`, and then renames.
 */
export async function executableOf(found: FoundChromium, cache: string): Promise<Executable> {
  if ('program' in found) return { program: found.program, environment: {} };
  const { version } = createRequire(import.meta.url)(join(found.archives, '../package.json'));
  const folder = join(cache, `chromium-${version}`);
  if (!existsSync(folder)) await unpack(found.archives, folder);
  // Lambda's Linux and slim images lack these libraries. A system's own are better, if it has them.
  const hasLibraries = ['/usr/lib/x86_64-linux-gnu', '/usr/lib64', '/usr/lib'].some((path) =>
    existsSync(join(path, 'libnss3.so')),
  );
  const environment = { FONTCONFIG_PATH: folder, ...(!hasLibraries && { LD_LIBRARY_PATH: join(folder, 'lib') }) };
  return { program: join(folder, 'chromium'), environment };
}

/**
 * Deletes what killed processes left half unpacked, which is up to 200 MB each. Once a version is in place its drafts
 * can go at any age, since a maker that is still alive then uses that folder. It never rejects.
 */
export async function removeDrafts(cache: string): Promise<void> {
  const names = await readdir(cache).catch((): string[] => []);
  const removals = names.map(async (name) => {
    const [, finished] = DRAFT.exec(name) ?? [];
    if (finished === undefined) return;
    const draft = join(cache, name);
    if (names.includes(finished) || Date.now() - (await stat(draft)).mtimeMs > ABANDONED_MS)
      await rm(draft, { recursive: true, force: true });
  });
  await Promise.allSettled(removals);
}

async function unpack(archives: string, folder: string): Promise<void> {
  await mkdir(dirname(folder), { recursive: true, mode: 0o700 });
  const draft = await mkdtemp(`${folder}-`);
  try {
    await fill(draft, archives, folder);
    // A process that was suspended for long may have lost the first part of its draft to `removeDrafts`.
    await access(join(draft, 'chromium'));
    await rename(draft, folder);
  } catch (error) {
    await rm(draft, { recursive: true, force: true, maxRetries: 3 });
    if (!existsSync(folder)) throw error;
  }
}

async function fill(draft: string, archives: string, folder: string): Promise<void> {
  const { unpackTar } = await import('modern-tar');
  // A power cut must not leave cut files under the final name. A function's disk does not outlive one.
  const flush = !isOnLambda();
  await pipeline(
    createReadStream(join(archives, 'chromium.br')),
    createBrotliDecompress({ chunkSize: 1 << 21 }),
    createWriteStream(join(draft, 'chromium'), { mode: 0o700, flush }),
  );
  for (const name of ['swiftshader', 'al2023', 'fonts']) {
    const archive = brotliDecompressSync(await readFile(join(archives, `${name}.tar.br`)));
    for (const { header, data } of await unpackTar(archive)) {
      if (header.type !== 'file' || data === undefined) continue;
      await mkdir(dirname(join(draft, header.name)), { recursive: true });
      await writeFile(join(draft, header.name), data, { flush });
    }
  }
  const place = escapeUTF8(folder);
  const fonts = `<dir>${place}/fonts</dir><dir>/usr/share/fonts</dir><cachedir>${place}/font-cache</cachedir>`;
  await writeFile(join(draft, 'fonts.conf'), `<fontconfig>${fonts}</fontconfig>`, { flush });
}
