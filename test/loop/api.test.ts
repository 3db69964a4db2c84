import { expect, it } from 'vitest';
import { LOOPS } from '../../shared/loop/record.ts';
import { serveReceiver } from '../notify/services.ts';
import { useServer } from '../support/api.ts';
import { FEW_RULES } from '../support/basics.ts';
import { heldPage, linking, redirect, serveSite, typed, until } from '../support/site.ts';

const api = useServer();

const settingsFor = (site, more) => ({
  start_url: site.url('/'),
  max_speed: 'max',
  max_retries: 0,
  rules: FEW_RULES,
  ...more,
});
const start = async (loop) => (await api.ok('POST', '/loops', { loop })).loop;
const loopWhen = ({ id }, isSo) =>
  until(async () => {
    const { loop } = await api.ok('GET', `/loops/${id}`);
    return isSo(loop) && loop;
  }, 60);
const ended = (loop) => loopWhen(loop, ({ status }) => status === 'ended');

it("loops over a project's site, asks only for what failed and what that reveals, and tells of its end once", async () => {
  using receiver = await serveReceiver();
  using site = await serveSite({
    '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /private'),
    '/': `${linking('/busy', '/private', 'http://127.0.0.1:9/')}<link rel="stylesheet" href="/a.css">`,
    '/a.css': typed('text/css', 'a {}'),
    '/busy': ({ nth }) => (nth === 1 ? { status: 429, headers: { 'retry-after': '2' } } : linking('/behind')),
    '/behind': linking(),
  });
  const notifications = { custom_webhooks: [{ url: receiver.url('/hook') }] };
  const { project } = await api.prepare(site.url('/'), { max_retries: 0, notifications });

  const loop = await ended(await start({ project_id: project.id, target_coverage: 1 }));

  const { report } = await api.ok('GET', `/loops/${loop.id}/report`);
  expect(report).toMatchObject({ exitReason: 'targetReached', finalCoverage: 1, failedURLs: [] });
  expect(report.iterations).toMatchObject([
    {
      discovered: 3,
      downloaded: 2,
      failed: 1,
      localized: 2,
      skipped: 1,
      adjustments: [{ setting: 'max_speed', to: 10 }],
    },
    { discovered: 4, downloaded: 4, failed: 0, adjustments: [] },
  ]);
  const [refused, ...later] = site.requests.filter(
    ({ path }, at) => path === '/busy' || at >= site.requests.length - 2,
  );
  expect(later.map(({ path }) => path)).toEqual(['/busy', '/behind']);
  expect(new Set(site.requests.map(({ path }) => path)).size).toBe(site.requests.length - 1);
  expect(later[0].at - refused.at).toBeGreaterThanOrEqual(2000);
  await until(() => receiver.requests.length > 0);
  const { deliveries } = await api.ok('GET', `/projects/${project.id}/notifications`);
  expect(deliveries.map(({ crawl_id }) => crawl_id)).toEqual([loop.result_crawl_id]);
});

it('tries a start URL again that is busy, can be stopped while it waits, and goes with its project', async () => {
  using site = await serveSite({ '/': { status: 503, headers: { 'retry-after': '200' } } });
  const waiting = await loopWhen(await start({ crawl_config: settingsFor(site) }), (loop) => loop.next_iteration_at);
  expect(waiting.next_iteration_at - site.requests.at(-1).at).toBeGreaterThanOrEqual(200_000);

  expect((await api.ok('POST', `/loops/${waiting.id}/stop`)).loop).toMatchObject({
    status: 'ended',
    exit_reason: 'stopped',
  });

  const { report } = await api.ok('GET', `/loops/${waiting.id}/report`);
  expect(report.failedURLs).toEqual([
    { url: site.url('/'), kind: 'serverError', statusCode: 503, error: 'HTTP 503 Service Unavailable' },
  ]);
  expect((await api.send('POST', `/loops/${waiting.id}/stop`)).status).toBe(409);
  await api.ok('DELETE', `/projects/${waiting.project_id}`);
  expect(await LOOPS.find(api.store.table, Number(waiting.id))).toBeUndefined();
});

it('keeps what its first crawl has fetched when it is stopped', async () => {
  using site = await serveSite({
    '/': linking('/held', '/round'),
    '/held': heldPage(''),
    '/round': redirect(302, '/round'),
  });
  const loop = await start({ crawl_config: settingsFor(site) });
  await until(
    async () =>
      site.hits('/held') && (await api.ok('GET', `/crawls/${loop.current_crawl_id}`)).crawl.fetched_urls === 2,
  );
  await api.ok('POST', `/loops/${loop.id}/stop`);

  expect(await ended(loop)).toMatchObject({
    exit_reason: 'stopped',
    coverage: 1 / 3,
    result_crawl_id: loop.current_crawl_id,
  });
});

it.each([
  [{}, 'loop.project_id is required'],
  [{ project_id: 1, target_coverage: 95 }, 'must be a number from 0 to 1'],
  [
    { crawl_config: { start_url: 'http://127.0.0.1:9/', url_list: ['http://127.0.0.1:9/'] } },
    'url_list cannot go with a loop',
  ],
])('refuses %j', async (loop, cause) => {
  expect(await api.send('POST', '/loops', { loop })).toMatchObject({
    status: 400,
    text: expect.stringContaining(cause),
  });
});

it('recrawls through the Crawlio door: in a new crawl, in the one under way, and in one that continues it', async () => {
  const held = heldPage(linking());
  using site = await serveSite({
    '/': linking('/news'),
    '/news': ({ nth }) => `<title>Edition ${nth}</title><a href="/held">More</a>`,
    '/held': held,
  });
  const again = (...urls) => api.request('POST', '/recrawl', { urls });
  const titlesOf = async ({ json }) => {
    const pages = await api.pages(await api.reach({ id: json.crawlId }, 'done'), { fields: ['title'] });
    return pages.map(({ title }) => title);
  };
  const first = await again(site.url('/'));
  await until(() => site.hits('/held'));

  const active = await again(site.url('/news'), 'http://127.0.0.1:9/', 'mailto:a');
  const useless = await again('http://127.0.0.1:9/');
  held.release();

  expect([first.status, active.status, useless.status]).toEqual([202, 200, 400]);
  expect(useless.json.error).toContain('it belongs to another site');
  expect(active.json.refused.map(({ url }) => url).sort()).toEqual(['http://127.0.0.1:9/', 'mailto:a']);
  expect(await titlesOf(first)).toEqual(['Links', 'Edition 2', 'Links']);

  const continued = await again(site.url('/news'));
  expect(continued.status).toBe(202);
  expect(await titlesOf(continued)).toEqual(['Links', 'Edition 3', 'Links']);
  expect(['/', '/held', '/robots.txt'].map(site.hits)).toEqual([1, 1, 1]);
  expect((await api.request('GET', '/status')).json.crawlId).toBe(continued.json.crawlId);
});

it("asks again for a list's failures", async () => {
  using site = await serveSite({ '/a': linking('/unlisted'), '/b': ({ nth }) => ({ status: nth === 1 ? 500 : 200 }) });
  const first = await api.crawl(site, { url_list: ['/a', '/b'].map(site.url), max_retries: 0 });

  const { crawl, is_new } = await api.ok('POST', `/crawls/${first.id}/recrawl`, { failed: true });

  const pages = await api.pages(await api.reach(crawl, 'done'), { fields: ['status_code'] });
  expect([is_new, pages]).toEqual([true, [{ status_code: 200 }, { status_code: 200 }]]);
  expect(['/a', '/b', '/unlisted'].map(site.hits)).toEqual([1, 2, 0]);
});

it('renews the rendering of a page under way, and has no room for a new page in a crawl that is full', {
  tags: ['slow'],
}, async () => {
  const held = heldPage(linking('/over'));
  using site = await serveSite({
    '/': ({ nth }) => `<title>Edition ${nth}</title><a href="/held">More</a>`,
    '/held': held,
  });
  const crawl = await api.launch(site, { js_rendering: true, max_url: 2 });
  await until(() => site.hits('/held'));
  const again = (...paths) => api.ok('POST', `/crawls/${crawl.id}/recrawl`, { urls: paths.map(site.url) });
  expect((await again('/')).is_new).toBe(false);
  held.release();
  await api.reach(crawl, 'done');

  const { text } = await api.send('GET', `/crawls/${crawl.id}/response?version=rendered&url=${site.url('/')}`);
  expect(text).toContain('Edition 2');
  const continued = await again('/held', '/over');
  expect(continued.refused).toEqual([{ url: site.url('/over'), reason: 'the crawl reached max_url first' }]);
  await api.reach(continued.crawl, 'done');
  expect(['/', '/held', '/over'].map(site.hits)).toEqual([2, 2, 0]);
});
