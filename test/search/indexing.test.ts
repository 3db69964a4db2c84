import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { CRAWLS } from '../../shared/crawl/record.ts';
import { dropOldIndexes, indexKey } from '../../shared/search/index/state.ts';
import { sweep } from '../../shared/upkeep/sweep.ts';
import { ADMIN_SECRET, useServer } from '../support/api.ts';
import { runCommand, startCommand } from '../support/command.ts';
import { heldPage, serveSite, until } from '../support/site.ts';
import { page, register } from './sites.ts';

const api = useServer();
const hasIndex = (id) => existsSync(join(api.folder.path, 'blobs', indexKey(Number(id))));
const titles = ({ json }) => json.results.map(({ title }) => title);

it('indexes a plain audit only when it is searched, which the command can do', async () => {
  using home = await serveSite({ '/': page('Quiet \u001b[31m', '<p>Polar bears') });
  const crawl = await api.crawl(home);
  await sweep(api.ports);
  expect(hasIndex(crawl.id)).toBe(false);

  const { code, stdout } = await runCommand(api.folder, 'search', 'bear*', '--data', '.');

  expect([code, stdout]).toEqual([0, `Quiet \\u001b[31m\n  ${home.url('/')}\n  Polar bears\n\n1 page.\n`]);
  const remote = await startCommand(api.folder, ['search', 'polar', '--json', '--remote', api.url], {
    GOSSAMER_TOKEN: ADMIN_SECRET,
  }).ended;
  expect(JSON.parse(remote.stdout)).toMatchObject({ total: 1, results: [{ excerpt: ['', 'Polar', ' bears'] }] });
  expect(await runCommand(api.folder, 'search', '(a', '--data', '.')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('not closed'),
  });
});

it('searches the last finished crawl while a new one runs, and indexes that unasked', async () => {
  using home = await serveSite({ '/': page('First') });
  const site = await register(api, home, 'Changing.test');
  expect((await site.search({ q: '*' })).json).toMatchObject({ total: 0, results: [] });
  await site.crawl();
  home.routes['/'] = heldPage(page('Second'));

  await api.request('POST', `${site.path}/crawl`);
  expect((await api.request('POST', `${site.path}/crawl`)).status).toBe(409);
  const [second, first] = await site.log();
  expect([second, first]).toMatchObject([
    { status: 'running', finished_at: null },
    {
      status: 'completed',
      pages_crawled: 1,
      pages_failed: 0,
      finished_at: expect.stringMatching(/^[\d-]{10}T[\d:]{8}$/),
    },
  ]);
  expect(titles(await site.search({ q: '*' }))).toEqual(['First']);
  home.routes['/'].release();
  await api.reach(second, 'done');
  await sweep(api.ports);
  await until(async () => (await CRAWLS.find(api.ports.table, second.id)).index);
  expect(titles(await site.search({ q: '*' }))).toEqual(['Second']);

  await dropOldIndexes(api.ports, Date.now() + 2 * 86_400_000);
  expect([hasIndex(first.id), hasIndex(second.id)]).toEqual([false, true]);
  await api.ok('DELETE', `/crawls/${second.id}`);
  expect(hasIndex(second.id)).toBe(false);
  expect(titles(await site.search({ q: '*' }))).toEqual(['First']);
});

it('registers a domain once, as a project, and deletes it', async () => {
  using home = await serveSite({ '/': { status: 404 } });
  const add = (body) => api.request('POST', '/api/sites', { start_url: home.url('/'), ...body });
  const { json: site } = await add({ domain: 'Bücher.test' });
  const path = `/api/sites/${site.id}`;
  expect(site).toMatchObject({ domain: 'xn--bcher-kva.test', start_url: home.url('/'), public_search: false });
  expect((await add({ domain: 'www.bücher.test' })).json.error).toBe('Conflict');
  expect((await add({ domain: 'https://a.test/' })).json.message).toMatch(/^domain must be a host name/);
  expect((await api.request('GET', '/api/sites')).json).toContainEqual(site);
  expect((await api.ok('GET', `/projects/${site.id}`)).project).toMatchObject({ name: site.domain, search: true });

  await api.request('POST', `${path}/crawl`);
  const log = await until(async () =>
    (await api.request('GET', `${path}/crawl/status`)).json.find(({ finished_at }) => finished_at),
  );
  expect(log).toMatchObject({ status: 'failed', error: expect.stringContaining('404') });

  expect((await api.request('DELETE', path)).status).toBe(204);
  expect((await api.request('GET', path)).json).toEqual({ error: 'Not Found', message: 'Site not found.' });
});
