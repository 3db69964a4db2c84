import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { SCOPES } from '../../shared/accounts/access.ts';
import { PUBLIC_ONLY } from '../../shared/http/address-guard.ts';
import { CAPTURES, requestCapture } from '../../shared/observe/captures.ts';
import { moment } from '../../shared/observe/filters.ts';
import { entryNamed, observerKey } from '../../shared/observe/log.ts';
import { dropOldObservations, KEPT_DAYS, KEPT_OBSERVATIONS } from '../../shared/observe/retention.ts';
import { runCapture } from '../../shared/observe/run-capture.ts';
import { summariseEnrichment } from '../../shared/observe/totals.ts';
import { storedItems, useServer } from '../support/api.ts';
import { heldPage, linking, serveSite, typed, until } from '../support/site.ts';

const api = useServer();
const PAGE = 'https://shop.test/';

/** A new user, who has seen nothing yet. */
async function observer() {
  const user = await api.addUser('extra');
  const caller = { userId: Number(user.id), tier: 'extra', scopes: SCOPES };
  return {
    ...user,
    caller,
    post: (path, body) => user.request('POST', path, body),
    get: async (path) => (await user.request('GET', path)).json,
    totals: (host) => summariseEnrichment(api.store.table, caller, host),
  };
}

it('merges enrichment by field, keeps no secret, and counts what stands', async () => {
  const { post, get, totals, request } = await observer();
  const bundle = {
    url: 'https://shop.test',
    title: 'More than the format has',
    framework: { name: 'nextjs', version: '14.1', confidence: 0.95 },
    networkRequests: [{ url: 'https://cdn.shop.test/bundle.js', method: 'GET', status: 200, type: 'script' }],
    consoleLogs: [{ level: 'error', message: 'Failed', timestamp: 1708000000 }],
    domSnapshotJSON: 'x'.repeat(500_000),
  };
  expect((await post('/enrichment/bundle', bundle)).json).toEqual({
    stored: true,
    url: 'https://shop.test',
    fields: ['framework', 'networkRequests', 'consoleLogs', 'domSnapshotJSON'],
    urlsOffered: 1,
  });
  const before = await totals();
  const networkRequests = [
    { url: '/session', method: 'POST', requestHeaders: { Cookie: 'a=1', Accept: '*/*' }, requestBody: 'password=1' },
    { url: 'data:,', resourceType: 'Image' },
  ];
  const consoleLogs = [{ level: 'warning', text: 'Old', lineNumber: 3 }];
  const [network] = await Promise.all([
    post('/enrichment/network', { url: `${PAGE}#top`, networkRequests }),
    post('/enrichment/console', { url: PAGE, consoleLogs }),
    post('/enrichment/framework', {
      url: 'http://blog.test:8080/',
      framework: { framework: 'Next.js', confidence: 'high' },
    }),
  ]);

  expect(network.json).toMatchObject({ fields: ['networkRequests'], urlsOffered: 0 });
  expect(await get(`/enrichment?url=${PAGE}`)).toMatchObject({
    framework: bundle.framework,
    networkRequests: [
      { requestHeaders: { Cookie: '********', Accept: '*/*' }, requestBody: '********' },
      networkRequests[1],
    ],
    consoleLogs,
    domSnapshotJSON: bundle.domSnapshotJSON,
  });
  expect((await get('/enrichment')).enrichments).toHaveLength(2);
  expect(before).toMatchObject({ pagesEnriched: 1, consoleErrors: 1 });
  const counters = {
    pagesEnriched: 2,
    frameworksDetected: 1,
    totalNetworkRequests: 2,
    consoleErrors: 0,
    consoleWarnings: 1,
  };
  expect(await totals()).toEqual({ ...counters, revision: before.revision + 3 });
  expect(await totals('blog.test')).toMatchObject({ pagesEnriched: 1, totalNetworkRequests: 0 });
  expect((await request('GET', `/enrichment?url=${PAGE}other`)).status).toBe(404);
  for (const [path, body, cause] of [
    ['bundle', { framework: {} }, /url is required/],
    ['bundle', { url: PAGE, framework: null }, /at least one/],
    ['network', { url: PAGE, consoleLogs }, /networkRequests is required/],
    ['console', { url: PAGE, consoleLogs: ['text'] }, /consoleLogs.0 must be an object/],
  ])
    expect(await post(`/enrichment/${path}`, body)).toMatchObject({
      status: 400,
      json: { error: expect.stringMatching(cause) },
    });
});

it('offers the URLs of requests to the crawl in hand', async () => {
  const held = heldPage(linking());
  using site = await serveSite({ '/': held, '*': linking() });
  const crawl = await api.launch(site);
  await api.request('POST', `/api/crawls/${crawl.id}/load`);
  await until(() => site.hits('/'));
  const network_requests = [{ url: '/hidden' }, { url: '/order', method: 'POST' }, { url: 'http://localhost:1/' }];
  const reply = await api.ok('POST', '/enrichments', { enrichment: { url: site.url('/'), network_requests } });
  held.release();
  await api.reach(crawl, 'done');
  expect(reply).toMatchObject({ urls_offered: 2, urls_taken: 1 });
  expect([site.hits('/hidden'), site.hits('/order')]).toEqual([1, 0]);
});

it('filters the log, and takes only evidence that is in it', async () => {
  const { post, get, request } = await observer();
  for (const url of [PAGE, 'http://blog.test:8080/']) await post('/enrichment/dom', { url, domSnapshotJSON: '{}' });
  const [blog, shop] = (await get('/observations')).observations;
  const finding = {
    title: 'Empty',
    url: PAGE,
    evidence: [shop.id.slice(0, 8).toUpperCase(), shop.id],
    synthesis: 'Why',
  };
  const { status, json } = await post('/finding', finding);
  const ids = async (query) => (await get(`/observations?${query}`)).observations.map(({ id }) => id);

  expect([status, json.status]).toEqual([201, 'created']);
  expect((await get('/findings?host=shop.test')).findings).toMatchObject([
    { ...finding, id: json.id, evidence: [shop.id] },
  ]);
  expect((await get('/findings?host=blog.test')).findings).toEqual([]);
  expect(await ids('limit=2')).toEqual([json.id, blog.id]);
  expect(await ids('host=SHOP.test&op=observe&limit=1')).toEqual([shop.id]);
  expect([await ids('host=blog.test:8080'), await ids('host=blog.test:80')]).toEqual([[blog.id], []]);
  expect(await ids('source=agent')).toEqual([json.id]);
  expect([await ids(`since=${shop.timestamp}`), await ids(`since=${Date.now() + 1}`)]).toEqual([
    [json.id, blog.id, shop.id],
    [],
  ]);
  expect(await get(`/observation/${shop.id.slice(0, 8)}`)).toEqual({ ...shop, payload: { domSnapshotJSON: '{}' } });
  expect((await request('GET', '/observation/none')).status).toBe(404);
  expect((await api.request('POST', '/finding', finding)).json.error).toMatch(/evidence names no observation/);
  expect(() => entryNamed([{ id: 'ab1' }, { id: 'ab2' }], 'ab')).toThrow(/2 observations/);
});

it('reads a time as seconds, milliseconds or ISO', () => {
  const written = [
    '1772357400',
    '1772357400.0',
    '1772357400000',
    '2026-03-01T09:30Z',
    '2026-03-01 09:30',
    '2026-03-01T10:30:00 01:00',
  ];
  expect(new Set(written.map((text) => moment.parse(text)))).toEqual(new Set([Date.UTC(2026, 2, 1, 9, 30)]));
  expect(['', '-1', 'May 1', '2026-02-30', '2026-13-01'].filter((text) => moment.safeParse(text).success)).toEqual([]);
});

it('captures a page where its redirects end, once, and logs a capture that fails', async () => {
  const { post, get, ok, caller } = await observer();
  using site = await serveSite({
    '/': { status: 302, headers: { location: '/app', 'set-cookie': 'seen=1' } },
    '/app':
      '<div id="__next"></div><script id="__NEXT_DATA__" type="application/json">{}</script><script src="/app.js"></script>',
    '/app.js': typed('text/javascript', `__next.textContent = 'Drawn ' + document.cookie; console.error('Oh')`),
    '/file': typed('application/pdf', '%PDF'),
    '/robots.txt': 'User-agent: *\nDisallow: /',
  });
  const url = site.url('/');
  expect(await post('/capture', { url })).toMatchObject({ status: 202, json: { status: 'capturing', url } });
  const { capture } = await ok('POST', '/captures', { capture: { url: site.url('/file') } });
  await until(async () => (await CAPTURES.list(api.store.table)).every(({ state }) => state !== 'running'), 100);

  const seen = await get(`/enrichment?url=${url}`);
  expect(seen).toMatchObject({
    source: 'webkit',
    framework: { name: 'Next.js' },
    consoleLogs: [{ level: 'error', message: 'Oh' }],
  });
  expect(seen.networkRequests).toContainEqual(expect.objectContaining({ url: site.url('/app.js'), status: 200 }));
  expect(JSON.parse(seen.domSnapshotJSON).children[1].children[0]).toMatchObject({
    tag: 'div',
    attrs: { id: '__next' },
    text: expect.stringContaining('seen=1'),
  });
  const { capture: failed } = await ok('GET', `/captures/${capture.id}`);
  expect(failed).toMatchObject({ state: 'failed', error: expect.stringContaining('application/pdf') });
  // As if the job had died before its last line.
  await CAPTURES.update(api.store.table, Number(capture.id), { state: 'running' });
  await runCapture(api.ports, Number(capture.id));
  const { observations } = await get('/observations?source=webkit');
  expect(observations.map(({ error }) => error).sort()).toEqual([failed.error, undefined]);
  await expect(requestCapture({ ...api.ports, reach: PUBLIC_ONLY }, caller, { url })).rejects.toThrow(
    /loopback address/,
  );
});

it('drops what is too old or too far back, unless it is evidence, and all with its user', async () => {
  const { post, get, totals, id, caller } = await observer();
  const send = (path, more) =>
    post('/enrichment/bundle', { url: PAGE + path, consoleLogs: [{ level: 'error' }], ...more });
  const log = async () => (await get('/observations')).observations.map(({ url }) => url?.slice(PAGE.length));
  await send('first', { framework: { name: 'vue' } });
  await send('cited');
  await post('/finding', { title: 'Kept', evidence: [(await get('/observations')).observations[0].id] });
  await api.store.table.update(observerKey(caller.userId), { set: { value: KEPT_OBSERVATIONS } });
  await send('first');
  await send('last');
  expect(await log()).toEqual(['last', 'first', undefined, 'cited']);
  expect(await totals()).toMatchObject({ pagesEnriched: 3, frameworksDetected: 0, consoleErrors: 3 });

  await dropOldObservations(api.store, Date.now() + (KEPT_DAYS + 1) * 86_400_000);
  expect(await log()).toEqual([undefined, 'cited']);
  expect(await totals()).toMatchObject({ pagesEnriched: 1, consoleErrors: 1 });

  const traces = () => [
    storedItems(api).some(({ pk }) => pk.startsWith(`observed#${id}#`)),
    existsSync(join(api.folder.path, 'blobs/observations', id)),
  ];
  expect(traces()).toEqual([true, true]);
  await api.ok('DELETE', `/users/${id}`);
  expect(traces()).toEqual([false, false]);
});
