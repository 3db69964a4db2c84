import { createReadStream, createWriteStream, existsSync } from 'node:fs';
import { mkdir, mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { brotliDecompressSync, createBrotliDecompress } from 'node:zlib';
import { escapeUTF8 } from 'entities/escape';
import { InputError } from '../errors.ts';

const NAMES = ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'microsoft-edge', 'chrome.exe'];
const PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  '/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe',
];

export const HOW_TO_GET_ONE =
  'Install Google Chrome or Chromium (on Debian: apt-get install chromium), and if it is not found, set CHROME_PATH to its program.';

/** A browser that is installed, or the folder of the archives that come with Gossamer. */
export type FoundChromium = { readonly program: string } | { readonly archives: string };

/** `CHROME_PATH`; else on Linux x64 the packaged one; else one that is installed. */
export function findChromium(): FoundChromium {
  const given = process.env.CHROME_PATH;
  if (given && !existsSync(given))
    throw new InputError(`There is no browser at ${given}, which CHROME_PATH names. ${HOW_TO_GET_ONE}`);
  if (given) return { program: given };
  const archives = process.platform === 'linux' && process.arch === 'x64' ? packagedArchives() : undefined;
  if (archives !== undefined) return { archives };
  const program = installedProgram();
  if (program === undefined) throw new InputError(`Rendering needs a browser, and none was found. ${HOW_TO_GET_ONE}`);
  return { program };
}

/** One that can show a window, if there is a display to show it on. The packaged one cannot. */
export function findVisibleChromium(): string | undefined {
  const { CI, DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION, CHROME_PATH } = process.env;
  const hasDisplay = process.platform === 'linux' ? DISPLAY || WAYLAND_DISPLAY : !SSH_CONNECTION;
  if (!hasDisplay || CI) return undefined;
  return CHROME_PATH && !/headless/i.test(CHROME_PATH) ? CHROME_PATH : installedProgram();
}

function installedProgram(): string | undefined {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return [...onPath, ...PLACES].find((path) => existsSync(path));
}

function packagedArchives(): string | undefined {
  try {
    return join(dirname(createRequire(import.meta.url).resolve('@sparticuz/chromium')), '../bin');
  } catch {
    return undefined;
  }
}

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

async function unpack(archives: string, folder: string): Promise<void> {
  const { unpackTar } = await import('modern-tar');
  await mkdir(dirname(folder), { recursive: true, mode: 0o700 });
  const draft = await mkdtemp(`${folder}-`);
  try {
    const program = createWriteStream(join(draft, 'chromium'), { mode: 0o700 });
    await pipeline(
      createReadStream(join(archives, 'chromium.br')),
      createBrotliDecompress({ chunkSize: 1 << 21 }),
      program,
    );
    for (const name of ['swiftshader', 'al2023', 'fonts']) {
      for (const { header, data } of await unpackTar(
        brotliDecompressSync(await readFile(join(archives, `${name}.tar.br`))),
      )) {
        if (header.type !== 'file' || data === undefined) continue;
        await mkdir(dirname(join(draft, header.name)), { recursive: true });
        await writeFile(join(draft, header.name), data);
      }
    }
    const place = escapeUTF8(folder);
    const fonts = `<dir>${place}/fonts</dir><dir>/usr/share/fonts</dir><cachedir>${place}/font-cache</cachedir>`;
    await writeFile(join(draft, 'fonts.conf'), `<fontconfig>${fonts}</fontconfig>`);
    await rename(draft, folder);
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    if (!existsSync(folder)) throw error;
  }
}
