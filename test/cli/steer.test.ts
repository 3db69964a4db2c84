import { expect, it } from 'vitest';
import { ADMIN_SECRET } from '../support/api.ts';
import { temporaryFolder } from '../support/basics.ts';
import { readLines, readOutput, runCommand, startCommand } from '../support/command.ts';
import { serve } from '../support/serve.ts';
import { serveSite, until, wide } from '../support/site.ts';

it('makes a token at the first start only, and refuses a second server or a weak token', async () => {
  using folder = temporaryFolder();
  await using first = await serve(folder, {});
  const [secret] = /gsm_\S+/.exec(first.said.stdout);
  expect((await runCommand(folder, 'serve', '--port', '0')).stderr).toContain('Another server is using');
  expect((await startCommand(folder, ['serve'], { GOSSAMER_ADMIN_TOKEN: 'short' }).ended).stderr).toContain(
    'must be 16 to',
  );
  expect((await first.stop('SIGINT')).code).toBe(0);
  await using second = await serve(folder, {});
  expect([second.said.stdout.includes('gsm_'), (await second.api.as(secret).send('GET', '/account')).status]).toEqual([
    false,
    200,
  ]);
});

it('carries on a crawl when a killed server starts again, and lets the command steer it', {
  tags: ['slow'],
}, async () => {
  using folder = temporaryFolder();
  using site = await serveSite(wide(2000));
  await using first = await serve(folder);
  const crawl = await first.api.launch(site, { max_speed: 30 });
  await until(() => site.requests.length > 10);
  await first.stop('SIGKILL');
  const before = site.requests.length;
  await using second = await serve(folder);
  await until(() => site.requests.length > before + 10);

  expect((await runCommand(folder, 'pause')).stdout).toMatch(/^Crawl 1 is paused, after \d+ pages/);
  expect((await runCommand(folder, 'terminate', '1')).stdout).toMatch(/^Crawl 1 is done/);
  expect((await second.api.reach(crawl, 'done')).end_reason).toBe('user_requested');
});

it('interrupts a crawl that a restarted server may no longer reach', async () => {
  using folder = temporaryFolder();
  using site = await serveSite(wide(2000));
  await using first = await serve(folder);
  const crawl = await first.api.launch(site, { max_speed: 30 });
  await until(() => site.requests.length > 10);
  await first.stop('SIGKILL');
  await using second = await serve(folder, undefined, []);
  expect((await second.api.reach(crawl, 'interrupted')).error).toContain('is a loopback address');
});

it('pauses a crawl from another terminal, and writes its files when it is then terminated', async () => {
  using folder = temporaryFolder();
  using site = await serveSite(wide(2000));
  const { ended } = startCommand(folder, ['crawl', site.origin, '--speed', '30', '--format', 'jsonl']);
  await until(() => site.requests.length > 10);
  await runCommand(folder, 'pause');
  expect((await ended).code).toBe(130);
  expect((await runCommand(folder, 'list')).stdout).toMatch(/^ID +Status.*\n1 +paused .* http:/);
  expect((await runCommand(folder, 'terminate')).code).toBe(0);
  expect(JSON.parse(readOutput(folder, 'gossamer-report/summary.json')).end_reason).toBe('user_requested');
  expect(await runCommand(folder, 'cancel')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('no crawl to cancel'),
  });
});

it('does not wait for a killed crawl of the same site, and can cancel that one', { tags: ['slow'] }, async () => {
  using folder = temporaryFolder();
  using site = await serveSite(wide(2000));
  const { child, ended } = startCommand(folder, ['crawl', site.origin]);
  await until(() => site.requests.length > 3);
  child.kill('SIGKILL');
  await ended;
  expect((await runCommand(folder, 'crawl', site.origin, '--max-urls', '2')).code).toBe(0);
  expect(JSON.parse((await runCommand(folder, 'list', '--json')).stdout).map(({ state }) => state)).toEqual([
    'done',
    'interrupted',
  ]);
  expect((await runCommand(folder, 'cancel')).stdout).toMatch(/^Crawl 1 is cancelled/);
  expect((await runCommand(folder, 'resume')).stderr).toContain('no unfinished crawl');
});

it('drives a server with --remote: Ctrl-C pauses there, and resume brings the files', { tags: ['slow'] }, async () => {
  using there = temporaryFolder();
  using here = temporaryFolder();
  using site = await serveSite(wide(90));
  await using server = await serve(there);
  const remote = (args, token = ADMIN_SECRET) =>
    startCommand(here, [...args, '--remote', `${server.url}/api/v2/`], { GOSSAMER_TOKEN: token });
  const { child, ended } = remote(['crawl', site.origin, '--speed', '30']);
  await until(() => site.requests.length > 10);
  child.kill('SIGINT');
  expect(await ended).toMatchObject({
    code: 130,
    stderr: expect.stringContaining(`gossamer resume 1 --remote ${server.url}`),
  });
  expect((await remote(['list']).ended).stdout).toMatch(/\n1 +paused/);
  expect(await remote(['pause', '1']).ended).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Cannot pause crawl 1: it is paused'),
  });
  expect((await remote(['list'], 'wrong').ended).stderr).toContain('The access token is wrong');

  expect((await remote(['resume', '--format', 'jsonl', '--fail-on', 'warning']).ended).code).toBe(1);
  expect(readLines(here, 'gossamer-report/pages.jsonl')).toHaveLength(91);
});

it('sends its token over no unencrypted network, and after no redirect', async () => {
  using folder = temporaryFolder();
  using other = await serveSite({});
  using moved = await serveSite({ '*': { status: 307, headers: { location: other.url('/') } } });
  const list = async (url) =>
    (await startCommand(folder, ['list', '--remote', url], { GOSSAMER_TOKEN: 'secret' }).ended).stderr;
  expect([await list(moved.origin), other.requests]).toEqual([expect.stringContaining('status 307'), []]);
  expect(await list('http://gossamer.invalid')).toContain('must be https');
});
