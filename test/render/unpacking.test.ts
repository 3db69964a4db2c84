import { execFile } from 'node:child_process';
import { globSync, mkdirSync, readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { describe, expect, it } from 'vitest';
import { removeDrafts } from '../../shared/render/unpack-chromium.ts';
import { temporaryFolder } from '../support/basics.ts';
import { HAS_PACKAGED_BROWSER } from '../support/browser.ts';
import { until } from '../support/site.ts';

const SCRIPT = join(import.meta.dirname, 'start-packaged.ts');
const FINISHED = expect.stringMatching(/^chromium-[\d.]+$/);
const env = { ...process.env, PATH: '', CHROME_PATH: '' };

const inProcess = ({ path }) => promisify(execFile)(process.execPath, [SCRIPT, path], { env });
const inThread = ({ path }) => text(new Worker(SCRIPT, { argv: [path], env, execArgv: [], stdout: true }).stdout);
const cached = ({ path }) => readdirSync(join(path, 'cache'));

describe.runIf(HAS_PACKAGED_BROWSER)('the packaged browser', () => {
  it('starts in each of several threads and processes that unpack it at once', async () => {
    using folder = temporaryFolder();

    const versions = await Promise.all([
      inThread(folder),
      inThread(folder),
      inProcess(folder).then(({ stdout }) => stdout),
    ]);

    expect(versions).toEqual(Array(3).fill(expect.stringContaining('Chrome/')));
    expect(cached(folder)).toEqual([FINISHED]);
  });

  it('starts after a process was killed while unpacking it, and clears what that one left', async () => {
    using folder = temporaryFolder();
    const killed = inProcess(folder);
    await until(() => globSync('cache/*/chromium', { cwd: folder.path }).length > 0, 5);
    killed.child.kill('SIGKILL');
    await expect(killed).rejects.toMatchObject({ signal: 'SIGKILL' });
    expect(cached(folder)).toHaveLength(1);

    expect((await inProcess(folder)).stdout).toContain('Chrome/');
    expect(cached(folder)).toEqual([FINISHED]);
  });
});

it('removes old drafts of any version, and keeps one that may still be written to', async () => {
  using folder = temporaryFolder();
  const old = ['chromium-1.0.0', 'chromium-2.0.0-oldOne', 'node-24'];
  for (const name of [...old, 'chromium-1.0.0-beaten', 'chromium-2.0.0-active']) mkdirSync(join(folder.path, name));
  for (const name of old) utimesSync(join(folder.path, name), 0, 0);

  await removeDrafts(folder.path);

  expect(readdirSync(folder.path).sort()).toEqual(['chromium-1.0.0', 'chromium-2.0.0-active', 'node-24']);
});
