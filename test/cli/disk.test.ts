import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, globSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { openStore } from '../../local/store.ts';
import { HARMS } from '../faults/disk.ts';
import { temporaryFolder } from '../support/basics.ts';
import { readLines, runCommand, startCommand } from '../support/command.ts';
import { heldPage, linking, prose, serveSite, until, wide } from '../support/site.ts';

const BIN = join(import.meta.dirname, '../../bin/gossamer.js');
const MOUNTS = ['--map-root-user', '--mount'];
const canMount = spawnSync('unshare', [...MOUNTS, 'true']).status === 0;

/** Runs a script in which `gossamer` is the command, and whose mounts nothing else sees. */
async function withMounts(folder, script) {
  const command = `gossamer() { "${process.execPath}" "${BIN}" "$@"; }`;
  const child = spawn('unshare', [...MOUNTS, 'sh', '-c', `${command}; exec 2>&1; ${script}`], { cwd: folder.path });
  return (await Promise.all([text(child.stdout), once(child, 'close')]))[0];
}

async function killMidway(folder, site) {
  const { child, ended } = startCommand(folder, ['crawl', site.origin, '--speed', 'max']);
  await until(() => site.hits('/held') > 0);
  child.kill('SIGKILL');
  await ended;
}

it("removes what a killed process left in scratch, and not a living one's", async () => {
  using folder = temporaryFolder();
  using site = await serveSite({ '/': linking('/held'), '/held': heldPage(linking()) });
  const scratch = join(folder.path, '.gossamer/scratch');
  {
    using living = openStore(join(folder.path, '.gossamer'));
    await killMidway(folder, site);
    expect(globSync(join(scratch, '*.lock'))).toHaveLength(2);
    await runCommand(folder, 'list');
    expect(readdirSync(scratch).map((name) => join(scratch, name))).toEqual([
      living.scratchFolder,
      `${living.scratchFolder}.lock`,
    ]);
  }
  expect(existsSync(scratch)).toBe(false);
});

it('builds a damaged search index again, and removes the draft of a copy that was killed', async () => {
  using folder = temporaryFolder();
  using site = await serveSite(wide(2));
  await runCommand(folder, 'crawl', site.origin, '--speed', 'max');
  await runCommand(folder, 'search', 'links');
  HARMS.cut(join(folder.path, '.gossamer/blobs/crawls/1/v1/search/index.sqlite'));
  expect((await runCommand(folder, 'search', 'links')).stdout).toContain('3 pages.');

  const draft = join(folder.path, `.gossamer-draft-${spawnSync('node', ['-v']).pid}`);
  mkdirSync(draft);
  expect((await runCommand(folder, 'export', '--format', 'folder', '--out', 'copy')).code).toBe(0);
  expect(existsSync(draft)).toBe(false);
});

describe.runIf(canMount)('on a disk', () => {
  it('that is read-only, a crawl can be queried and searched, even after a kill', async () => {
    using folder = temporaryFolder();
    using site = await serveSite({ '/': linking('/held'), '/held': linking() });
    await runCommand(folder, 'crawl', site.origin, '--speed', 'max');
    using other = await serveSite({ '/': linking('/held'), '/held': heldPage(linking()) });
    await killMidway(folder, other);
    const said = await withMounts(
      folder,
      `mount --bind .gossamer .gossamer && mount -o remount,ro,bind .gossamer || exit
       gossamer list; gossamer query --fields url; gossamer search links; gossamer resume`,
    );
    for (const words of [other.origin, site.url('/held'), '2 pages.', 'it is read-only, so it can only be queried'])
      expect(said).toContain(words);
  });

  it('that fills up, a crawl says so, and resumes whole once there is room', async () => {
    using folder = temporaryFolder();
    using site = await serveSite({ ...wide(150), '*': ({ path }) => `<title>${path}</title>${prose(path, 12_000)}` });
    const said = await withMounts(
      folder,
      `mkdir small && mount -t tmpfs -o size=2m tmpfs small || exit
       gossamer crawl ${site.origin} --speed max --data small --format jsonl --out out; echo "exit $?"
       mount -o remount,size=200m small; gossamer resume --data small; echo "exit $?"`,
    );
    expect(said).toMatch(/The disk is full.*gossamer resume --data .*\nexit 2\n.*exit 0\n$/s);
    expect(readLines(folder, 'out/pages.jsonl').map((page) => page.status_code)).toEqual(Array(151).fill(200));
  });
});
