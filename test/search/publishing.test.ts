import { afterAll, beforeAll, expect, it } from 'vitest';
import { CRAWLS } from '../../shared/crawl/record.ts';
import { dropOldIndexes } from '../../shared/search/index/state.ts';
import { useServer } from '../support/api.ts';
import { launchBrowser } from '../support/browser.ts';
import { anchors, range, serveSite, until } from '../support/site.ts';
import { page, pathsOf, register } from './sites.ts';

const api = useServer({ entrance: { trustedProxies: ['127.0.0.1'] } });
let home, site, stranger;
beforeAll(async () => {
  home = await serveSite({
    '/': page('Tea &lt;img src=x&gt;', `<p>Green tea & &lt;b&gt;cake ${anchors('/draft', '/header', '/members')}`),
    '/draft': page('Draft tea', '', '<meta name="robots" content="noindex">'),
    '/header': { headers: { 'x-robots-tag': 'none' }, body: page('Header tea') },
    '/members': ({ request }) => (request.headers['x-preview'] ? page("Members' tea") : { status: 403 }),
  });
  site = await (await register(api, home, 'www.tea.test')).crawl();
  stranger = api.as();
});
afterAll(() => home[Symbol.dispose]());

it('is private until it is published, and then only its search is public, without noindex pages', async () => {
  const statuses = async (client) => [
    (await site.search({ q: 'tea' }, client)).status,
    (await site.byDomain({}, client)).status,
  ];
  const other = await api.addUser();
  expect([await statuses(stranger), await statuses(other)]).toEqual([
    [401, 401],
    [404, 404],
  ]);

  expect(
    (await api.ok('PUT', `/projects/${site.id}`, { project: { public_search: true } })).project.public_search,
  ).toBe(true);
  for (const client of [stranger, other]) {
    expect((await site.search({ q: 'tea' }, client)).json).toMatchObject({
      total: 1,
      results: [{ url: home.url('/') }],
    });
    expect(pathsOf((await site.byDomain({ q: '-green' }, client)).json)).toEqual([]);
  }
  expect((await site.search({ q: 'tea' })).json.total).toBe(3);
  for (const path of ['/api/sites', site.path, `${site.path}/crawl/status`])
    expect((await stranger.request('GET', path)).status).toBe(401);

  await site.publish(false);
  expect(await statuses(stranger)).toEqual([401, 401]);
  await site.publish();
});

it("lets only the domain's own pages read the reply", async () => {
  const allowed = async (origin, q = 'tea') =>
    (await site.byDomain({ q }, stranger, { origin })).headers.get('access-control-allow-origin');
  for (const origin of ['https://tea.test', 'http://blog.tea.test:8080']) expect(await allowed(origin)).toBe(origin);
  for (const origin of ['https://nottea.test', 'https://tea.test.example.com', 'null'])
    expect(await allowed(origin)).toBe('https://www.tea.test');
  expect(await allowed('https://tea.test', '"broken')).toBe('https://tea.test');
  const asked = await stranger.request('OPTIONS', `${site.path}/search`, undefined, { origin: 'https://tea.test' });
  expect([asked.status, asked.headers.get('access-control-allow-origin')]).toEqual([204, 'https://tea.test']);
});

it("limits each address's searches, and not the owner's", async () => {
  const from = { 'x-forwarded-for': '192.0.2.1' };
  const replies = await Promise.all(range(121, () => site.search({ q: 'tea' }, stranger, from)));
  expect(
    replies.filter(({ status }) => status !== 200).map(({ status, headers }) => [status, headers.has('retry-after')]),
  ).toEqual([[429, true]]);
  expect([
    (await site.search({ q: 'tea' }, api, from)).status,
    (await site.search({ q: 'tea' }, stranger)).status,
  ]).toEqual([200, 200]);
});

it("does not let another user's project take a verified domain", async () => {
  const squatter = await api.addUser();
  await squatter.request('POST', '/api/sites', { domain: 'tea.test', start_url: home.url('/'), public_search: true });
  await site.publish(false);
  await site.publish();
  expect((await site.byDomain({}, stranger)).json.totalresults).toBe(1);
});

it('shows the public nothing of a crawl that had credentials', async () => {
  const crawl_config = { start_url: home.url('/'), max_speed: 'max', extra_headers: { 'X-Preview': '1' } };
  await api.reach((await api.ok('POST', `/projects/${site.id}/launch-crawl`, { crawl_config })).crawl, 'done');
  await site.completed();
  expect(pathsOf((await site.search({ q: 'members' })).json)).toEqual(['/members']);
  expect(pathsOf((await site.search({ q: 'members tea' }, stranger)).json)).toEqual(['/']);
});

it('says which crawl is public, and why newer ones are not', async () => {
  const launch = async (settings) => {
    const crawl_config = { start_url: home.url('/'), max_speed: 'max', ...settings };
    return (
      await api.reach((await api.ok('POST', `/projects/${site.id}/launch-crawl`, { crawl_config })).crawl, 'done')
    ).id;
  };
  home.routes['/members?token=1'] = page("Members' tea");
  const [whole, link, trial] = [
    await launch(),
    await launch({ start_url: home.url('/members?token=1') }),
    await launch({ max_url: 1 }),
  ];
  // The owner's search indexes the private crawl, as the first release did for the public too.
  expect((await api.ok('GET', `/crawls/${link}/search?q=members`)).total).toBe(1);
  await site.completed();

  const standing = async () => (await api.ok('GET', `/projects/${site.id}/public_search`)).public_search;
  await until(async () => (await standing()).crawl.id === whole);
  expect(await standing()).toMatchObject({
    enabled: true,
    crawl: { pages: 1 },
    passed_over: [
      { id: trial, reason: expect.stringContaining('max_url') },
      { id: link, reason: expect.stringContaining('start URL has a query') },
    ],
  });
  await dropOldIndexes(api.ports, Date.now() + 2 * 86_400_000);
  expect((await CRAWLS.find(api.ports.table, Number(whole))).index).toBeTruthy();
  expect((await site.search({ q: 'members' }, stranger)).json.total).toBe(0);
});

it("puts a search box on the site's own page, which shows text as text", async () => {
  home.routes['/find'] =
    `<script type="module" src="${api.url}/search-box.js"></script><gossamer-search site="${site.id}"></gossamer-search>`;
  await using browser = await launchBrowser();
  const tab = await browser.newPage();
  await tab.goto(home.url('/find'));

  await tab.getByRole('searchbox').fill('cak');
  await tab.getByText('1 result').waitFor();
  expect(await tab.locator('li').innerHTML()).toBe(
    `<a href="${home.url('/')}">Tea &lt;img src=x&gt;</a><p>Green tea &amp; &lt;b&gt;<mark>cake</mark> link link link</p>`,
  );
  await tab.getByRole('searchbox').fill('"cake');
  await tab.keyboard.press('Enter');
  await tab.getByText('this quote is not closed').waitFor();
});
