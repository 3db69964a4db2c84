import { globSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../support/basics.ts';
import { runCommand, startCommand } from '../support/command.ts';
import { linking, serveSite, until } from '../support/site.ts';
import { INFO, overStdio } from './client.ts';

it('answers a script about what `gossamer crawl` stored, prints nothing else, and ends with its input', async () => {
  using folder = temporaryFolder();
  using site = await serveSite({ '/': '<h1>Lighthouse keeping</h1>' });
  await runCommand(folder, 'crawl', site.origin);
  const call = (id, name, given) => ({ id, method: 'tools/call', params: { name, arguments: given } });
  const messages = [
    { id: 0, method: 'initialize', params: { protocolVersion: '2025-03-26', capabilities: {}, clientInfo: INFO } },
    { method: 'notifications/initialized' },
    call(1, 'webcrawl_search', { query: 'keeping' }),
    call(2, 'start_crawl', { start_url: site.origin }),
  ];
  const { child, ended } = startCommand(folder, ['mcp']);
  child.stdin.end(['not JSON', ...messages.map((one) => JSON.stringify({ jsonrpc: '2.0', ...one }))].join('\n'));
  const { code, stdout } = await ended;

  const replies = stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  const [hello, found, refused] = replies.toSorted((one, other) => one.id - other.id).map(({ result }) => result);
  expect([code, replies.length, hello.protocolVersion]).toEqual([0, 3, '2025-03-26']);
  expect(JSON.parse(found.content[0].text).results).toMatchObject([{ url: site.url('/') }]);
  expect(refused).toMatchObject({ isError: true, content: [{ text: expect.stringContaining('cannot be reached') }] });
  expect(globSync(join(folder.path, '.gossamer/scratch/*'))).toEqual([]);
});

it('starts on an empty folder, and carries on a crawl that another one left', { tags: ['slow'] }, async () => {
  using folder = temporaryFolder();
  // The first request for this page is never answered.
  using site = await serveSite({
    '/': linking('/held'),
    '/held': ({ nth }) => (nth > 1 ? '<p>Patience</p>' : undefined),
  });
  const flags = ['--data', join(folder.path, 'new'), '--allow-private'];
  const first = await overStdio(flags);
  expect((await first.search({ query: 'patience' })).results).toEqual([]);
  const { crawl_id } = await first.ok('start_crawl', { start_url: site.origin, max_speed: 'max' });
  await until(() => site.hits('/held') > 0);

  await using second = await overStdio(flags);
  expect(await second.ok('crawl_status')).toMatchObject({ crawl_id, status: 'running' });
  await first[Symbol.asyncDispose]();

  expect(await second.finish(crawl_id)).toMatchObject({ status: 'done', fetched_urls: 2 });
  expect((await second.search({ query: 'patience' })).results).toMatchObject([{ url: site.url('/held') }]);
});

it('says so when --remote cannot be reached', async () => {
  const site = await serveSite({});
  site[Symbol.dispose]();
  await using mcp = await overStdio(['--remote', site.origin], { env: { GOSSAMER_TOKEN: 'any' } });
  expect(await mcp.refusal('webcrawl_sites')).toMatch(/^Cannot reach/);
});
