import {
  existsSync,
  globSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { delimiter, dirname, join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { NoBrowser } from '../../shared/ports/browser.ts';
import { killBrowser, LAUNCH_MS, startBrowser } from '../../shared/render/browser-process.ts';
import { findChromium } from '../../shared/render/find-chromium.ts';
import { Pool } from '../../shared/render/pool.ts';
import { temporaryFolder } from '../support/basics.ts';
import { browserCache, HAS_PACKAGED_BROWSER, withFirstBrowser } from '../support/browser.ts';
import { until } from '../support/site.ts';

const SNAP_STUB = 'echo "Command chromium-browser requires the chromium snap to be installed." >&2; exit 1';
const SYSTEM_PATH = process.env.PATH;

// The stand-ins are shell scripts, and the last resort is the packaged browser.
describe.runIf(HAS_PACKAGED_BROWSER)('the choice of a browser', () => {
  let working;
  let folder;
  let pool;
  const at = (name) => join(folder.path, name);
  const startsOf = (name) =>
    existsSync(at(`${name}.log`)) ? readFileSync(at(`${name}.log`), 'utf8').match(/.+/g) : [];

  /** Writes a program that notes its arguments each time, and then does what `script` says. */
  function install(name, script) {
    mkdirSync(dirname(at(name)), { recursive: true });
    const text = `#!/bin/sh\nexport PATH='${SYSTEM_PATH}'\necho "$*" >> '${at(name)}.log'\n${script}\n`;
    writeFileSync(at(name), text, { mode: 0o755 });
    return at(name);
  }

  /** Gives the program that the pool has run a script in. */
  const programUsed = () =>
    pool.use(60, new AbortController().signal, async (browser) => {
      expect(await (await browser.newPage()).evaluate('6 * 7')).toBe(42);
      return browser.process().spawnfile;
    });

  beforeAll(async () => {
    using scratch = temporaryFolder();
    working = await withFirstBrowser(async (executable) => {
      await killBrowser(await startBrowser(executable, scratch.path));
      const variables = Object.entries(executable.environment).map(([name, value]) => `${name}='${value}'`);
      return `exec env ${variables.join(' ')} '${executable.program}' --no-sandbox "$@"`;
    });
  });
  beforeEach(() => {
    folder = temporaryFolder();
    vi.stubEnv('CHROME_PATH', undefined).stubEnv('PATH', at('bin'));
    pool = new Pool({ cacheFolder: browserCache(), scratchFolder: at('scratch'), idleMs: null });
  });
  afterEach(async () => {
    vi.useRealTimers();
    await pool.close();
    vi.unstubAllEnvs();
    folder[Symbol.dispose]();
  });

  it("is the machine's own, and leaves no files when it is killed", async () => {
    const own = install('bin/chromium', working);

    expect(await programUsed()).toBe(own);
    const sockets = globSync(at('scratch/*/SingletonSocket')).map((link) => readlinkSync(link));
    await pool.close();
    expect([readdirSync(at('scratch')), sockets.map(dirname).filter(existsSync)]).toEqual([[], []]);
  });

  it('is the packaged one on a machine that has none', async () => {
    expect(await programUsed()).toContain(browserCache());
  });

  it("is the packaged one if none of the machine's starts", async () => {
    install('bin/chromium-browser', SNAP_STUB);
    install('bin/chromium', 'exit 0');
    writeFileSync(at('bin/google-chrome'), 'not a program');
    writeFileSync(at('bin/google-chrome-stable'), '#!/no/such/shell\n', { mode: 0o755 });
    mkdirSync(at('bin/microsoft-edge'));

    expect(await programUsed()).toContain(browserCache());
    expect(startsOf('bin/chromium-browser')).not.toEqual([]);
    expect(readdirSync(at('scratch'))).toHaveLength(1);
  });

  it('passes over a broken one once, and still tries the next in its sandbox', async () => {
    vi.spyOn(process, 'getuid').mockReturnValue(1000);
    install('bin/google-chrome', SNAP_STUB);
    const next = install('bin/chromium', working);

    expect(await Promise.all([programUsed(), programUsed()])).toEqual([next, next]);

    const sandboxing = (name) => startsOf(name).map((flags) => !flags.includes('--no-sandbox'));
    expect(sandboxing('bin/google-chrome')).toEqual([true, false]);
    expect(sandboxing('bin/chromium')).toEqual([true, true]);
  });

  it('kills one that hangs, and waits for it once however many names it has', async () => {
    vi.spyOn(process, 'getuid').mockReturnValue(1000);
    const hanging = install('bin/google-chrome', `echo $$ > '${at('pid')}'; exec sleep 600`);
    symlinkSync(hanging, at('bin/google-chrome-stable'));
    const next = install('bin/chromium', working);
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });

    const used = programUsed();
    const pid = await until(() => existsSync(at('pid')) && Number(readFileSync(at('pid'), 'utf8')));
    vi.advanceTimersByTime(LAUNCH_MS);
    vi.useRealTimers();

    expect(await used).toBe(next);
    expect(startsOf('bin/google-chrome')).toHaveLength(1);
    expect(() => process.kill(pid, 0)).toThrow('ESRCH');
  });

  it('is made again when the chosen one no longer starts', async () => {
    const [first, second] = ['google-chrome', 'chromium'].map((name) => install(`bin/${name}`, working));
    expect(await programUsed()).toBe(first);
    await pool.close();
    rmSync(first);

    expect(await programUsed()).toBe(second);
  });

  it('waits for a program that is still open for writing', async () => {
    const own = install('bin/chromium', working);
    const file = await open(own, 'r+');

    const used = programUsed();
    await sleep(300);
    await file.close();

    expect(await used).toBe(own);
  });

  it('is never another than the one that CHROME_PATH names', async () => {
    install('bin/chromium', working);
    vi.stubEnv('CHROME_PATH', install('chosen', SNAP_STUB));

    const error = await programUsed().catch((error) => error);

    expect(error).toBeInstanceOf(NoBrowser);
    expect(error.message).toContain(`The browser ${at('chosen')} does not start`);
    expect(startsOf('bin/chromium')).toEqual([]);
    install('chosen', working);
    expect(await programUsed()).toBe(at('chosen'));
  });

  it('names each one that was tried if none starts', async () => {
    const stub = install('bin/chromium-browser', SNAP_STUB);
    pool = new Pool({ cacheFolder: join(stub, 'cache'), scratchFolder: at('scratch'), idleMs: null });

    await expect(programUsed()).rejects.toThrow(
      /chromium-browser does not start.*comes with Gossamer does not start.*Install Google Chrome/,
    );
  });

  it('takes nothing from a relative entry of PATH', () => {
    install('bin/chromium', working);
    vi.stubEnv('PATH', ['', relative('.', at('bin'))].join(delimiter));

    expect(findChromium()).toEqual([{ archives: expect.any(String) }]);
  });

  it('is the packaged one on Lambda, whatever is on PATH', () => {
    install('bin/chromium', working);
    vi.stubEnv('AWS_LAMBDA_FUNCTION_MEMORY_SIZE', '2048');

    expect(findChromium()).toEqual([{ archives: expect.any(String) }]);
  });
});
