import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { createContinuation } from '../../shared/continuation/continue.ts';
import { readBody } from '../../shared/crawl/bodies.ts';
import { keepRunning } from '../../shared/crawl/control.ts';
import { CRAWLS, updateCrawl } from '../../shared/crawl/record.ts';
import { tidyCrawl } from '../../shared/crawl/tidy.ts';
import { useCrawler } from '../support/crawler.ts';
import { hangUp, heldPage, linking, prose, range, redirect, serveSite, typed, until, urlset } from '../support/site.ts';

const crawler = useCrawler({ renderers: 1 });

async function carryOn({ crawl }, again = {}, settings = {}) {
  const { ownerId, projectId, sealed, config } = crawl;
  const id = await CRAWLS.nextId(crawler.ports.table);
  const order = { id, ownerId, projectId, sealed, configId: null, fastOn: null, attended: false };
  const terms = { urls: [], failures: false, ...again };
  const next = await createContinuation(crawler.ports, { ...order, config: { ...config, ...settings } }, crawl, terms);
  await keepRunning(crawler.ports, next);
  return id;
}

async function remove({ crawl }) {
  await updateCrawl(crawler.ports.table, crawl.id, { deletedAt: Date.now() });
  await tidyCrawl(crawler.ports, crawl.id, 'all');
}

const tablesOf = (results) =>
  Object.fromEntries(Object.entries(results).filter(([name, rows]) => Array.isArray(rows) && name !== 'responses'));

it('gives the same tables without a request or a wait, and outlives the crawl that it continues', async () => {
  using other = await serveSite({ '/': 'Elsewhere' });
  using site = await serveSite({
    '/robots.txt': ({ origin }) => typed('text/plain', `User-agent: *\nDisallow: /no\nSitemap: ${origin}/map.gz`),
    '/map.gz': ({ origin }) => typed('application/gzip', gzipSync(urlset(origin, '/orphan').body)),
    '/': `${linking(
      '/no',
      '/moved',
      '/gone',
      '/cut',
      '/empty',
      '/é?q=ü',
      other.url('/'),
      range(400, (at) => `/p/${at}`),
    )}<img src="/a.png">`,
    '/moved': redirect(301, '/p/1'),
    '/gone': { status: 404, body: 'Gone' },
    '/cut': hangUp,
    '/empty': { status: 204 },
    '/a.png': typed('image/png', 'png'),
    '*': ({ path }) => ({ headers: { 'content-encoding': 'gzip' }, body: gzipSync(`<h1>${prose(path, 20)}</h1>`) }),
  });
  const first = await crawler.crawl(site, { max_retries: 0, check_external_links: true });
  const asked = site.requests.length + other.requests.length;

  const second = await crawler.results(await carryOn(first, {}, { max_speed: 0.1 }), site);
  await remove(first);

  expect(site.requests.length + other.requests.length).toBe(asked);
  expect(tablesOf(second)).toEqual(tablesOf(first));
  const gone = second.responses.find(({ url }) => url === site.url('/gone'));
  expect(String(await readBody(crawler.ports.blobs, gone))).toBe('Gone');
});

it('asks again for failures and named URLs, with the cookie that they need, and follows their links', async () => {
  const guarded = (answer) => (call) => (call.request.headers.cookie === 'in=1' ? answer(call) : { status: 403 });
  using site = await serveSite({
    '/': { headers: { 'set-cookie': 'in=1' }, body: linking('/flaky', '/hub', '/steady') },
    '/flaky': guarded(({ nth }) => (nth === 1 ? { status: 503 } : `${linking('/behind')}<img src="/b.png">`)),
    '/hub': ({ nth }) => (nth === 1 ? linking('/child') : linking()),
    '*': linking(),
  });
  const first = await crawler.crawl(site, { max_retries: 0 });
  site.requests.splice(0, site.requests.length, ...site.requests.filter(({ path }) => /flaky|hub/.test(path)));

  const id = await carryOn(first, { failures: true, urls: ['/hub', '/unlinked'].map(site.url) });

  const { fetched, page } = await crawler.results(id, site);
  expect(site.requests.slice(2).map(({ path }) => path)).toEqual([
    '/',
    '/flaky',
    '/hub',
    '/behind',
    '/b.png',
    '/unlinked',
  ]);
  expect(fetched).toEqual(['/', '/behind', '/child', '/flaky', '/hub', '/steady', '/unlinked']);
  expect(page('/behind').depth).toBe(3);
});

it('asks the site for the rest if the earlier crawl is deleted meanwhile', async () => {
  using site = await serveSite({ '/': linking('/deep'), '/deep': '<title>Deep</title>' });
  const first = await crawler.crawl(site);
  const home = heldPage(linking('/deep'));
  site.routes['/'] = home;
  const id = await carryOn(first, { urls: [site.url('/')] });
  await until(() => site.hits('/') === 2);
  await remove(first);
  home.release();

  expect((await crawler.results(id, site)).page('/deep').title).toBe('Deep');
  expect(site.hits('/deep')).toBe(2);
});

it('renders kept pages when rendering is new, and keeps what was rendered', { tags: ['slow'] }, async () => {
  using site = await serveSite({
    '/': '<div id="root"></div><script src="/app.js"></script>',
    '/app.js': typed(
      'text/javascript',
      `console.error('Oops'); root.innerHTML = '<h1>Shop</h1><a href="/made">Made</a>'`,
    ),
    '/made': linking(),
  });
  const plain = await crawler.crawl(site);
  const rendered = await crawler.results(await carryOn(plain, {}, { js_rendering: true, screenshots: true }), site);
  expect(rendered.fetched).toEqual(['/', '/made']);
  expect(site.hits('/')).toBe(1);
  const asked = site.requests.length;

  expect(tablesOf(await crawler.results(await carryOn(rendered, { failures: true }), site))).toEqual(
    tablesOf(rendered),
  );
  expect(site.requests.length).toBe(asked);
});
