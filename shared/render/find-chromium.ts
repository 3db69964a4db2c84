import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, isAbsolute, join } from 'node:path';
import { InputError } from '../errors.ts';

const NAMES =
  process.platform === 'win32'
    ? ['chrome.exe']
    : ['google-chrome', 'google-chrome-stable', 'chromium', 'chromium-browser', 'microsoft-edge'];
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

export function isOnLambda(): boolean {
  return process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE !== undefined;
}

/**
 * Lists the browsers to try, in order, and throws if there is none. The machine's own come before the packaged one,
 * since they get its security updates. One that `CHROME_PATH` names is never replaced by another.
 */
export function findChromium(): FoundChromium[] {
  const given = process.env.CHROME_PATH;
  if (given && !existsSync(given))
    throw new InputError(`There is no browser at ${given}, which CHROME_PATH names. ${HOW_TO_GET_ONE}`);
  if (given) return [{ program: given }];
  const found = [...(isOnLambda() ? [] : installed()), ...packaged()];
  if (found.length === 0) throw new InputError(`Rendering needs a browser, and none was found. ${HOW_TO_GET_ONE}`);
  return found;
}

/** Lists those that can show a window, if there is a display to show it on. The packaged one cannot. */
export function findVisibleChromium(): FoundChromium[] {
  const { CI, DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION, CHROME_PATH } = process.env;
  const hasDisplay = process.platform === 'linux' ? DISPLAY || WAYLAND_DISPLAY : !SSH_CONNECTION;
  if (!hasDisplay || CI) return [];
  return CHROME_PATH && !/headless/i.test(CHROME_PATH) ? [{ program: CHROME_PATH }] : installed();
}

function installed(): FoundChromium[] {
  // A relative entry would run a file of the current folder, which may be a stranger's site.
  const folders = (process.env.PATH ?? '').split(delimiter).filter((folder) => isAbsolute(folder));
  const paths = [...folders.flatMap((folder) => NAMES.map((name) => join(folder, name))), ...PLACES];
  const present = paths.filter((path) => existsSync(path));
  // One browser often has several names, and one that hangs must be waited for only once.
  const targets = present.map((path) => realpathSync(path));
  return present.filter((path, at) => targets.indexOf(realpathSync(path)) === at).map((program) => ({ program }));
}

function packaged(): FoundChromium[] {
  if (process.platform !== 'linux' || process.arch !== 'x64') return [];
  try {
    return [{ archives: join(dirname(createRequire(import.meta.url).resolve('@sparticuz/chromium')), '../bin') }];
  } catch {
    return [];
  }
}
