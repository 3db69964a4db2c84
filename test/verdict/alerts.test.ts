import { expect, it } from 'vitest';
import { resultKey } from '../../shared/crawl/keys.ts';
import { readCrawl } from '../../shared/crawl/record.ts';
import { crawlNotice, outcomeOf } from '../../shared/notify/crawl-notice.ts';
import { useServer } from '../support/api.ts';
import { redirect, serveSite, typed, until } from '../support/site.ts';
import { all, NOINDEX, named, notes, page, soundSite } from './site.ts';

const api = useServer({ capacity: { maxLanes: 1, analysisThreads: 1 } });
const dressed = { head: '<link rel=stylesheet href=/site.css>', body: '<img src=/a.png alt=A width=1 height=1>' };
const siteWith = (change = (_) => ({}), robots?) => ({
  ...soundSite(6, (n) => ({ ...dressed, ...change(n) }), robots),
  '/site.css': typed('text/css', 'p{}'),
  '/a.png': typed('image/png', 'png'),
});

async function twice(change, { before = {}, between = async (_) => {}, first: one = {}, second: other = one } = {}) {
  using site = await serveSite({ ...siteWith(), ...before });
  const { project } = await api.prepare(site.url('/'));
  const launch = async (settings) => {
    const crawl_config = { start_url: site.url('/'), max_speed: 'max', max_retries: 0, ...settings };
    return api.reach((await api.ok('POST', `/projects/${project.id}/launch-crawl`, { crawl_config })).crawl, 'done');
  };
  const first = await launch(one);
  await between(first);
  Object.assign(site.routes, change);
  const second = await launch(other);
  const { alerts, baseline_crawl_id } = await api.ok('GET', `/crawls/${second.id}/alerts`);
  const notice = crawlNotice(
    'Shop',
    await outcomeOf(api.ports.blobs, await readCrawl(api.ports.table, Number(second.id))),
  );
  const critical = alerts
    .filter(({ severity }) => severity === 'critical')
    .map(({ type, message }) => `${type}: ${message}`);
  return { critical, notice, hasBaseline: baseline_crawl_id === first.id, second };
}

it.each([
  ['a loop', { '/notes/1': redirect(301, '/notes/1') }, /^new_errors: Redirects go round in a loop: new on 1 URL/],
  [
    'a dead style sheet',
    { '/site.css': { status: 404 } },
    /^new_errors: Script or style sheet does not load: new on 7 URLs/,
  ],
  [
    'a style sheet that an object store has lost',
    { '/site.css': { status: 403 } },
    /^new_errors: Script or style sheet/,
  ],
  ['a dead image', { '/a.png': { status: 404 } }, /^new_errors: Image does not load/],
  ['a dead page', { '/notes/1': { status: 404 } }, /^new_broken_links/],
  ['mass redirects', all(notes(4), redirect(302, '/')), /^new_redirects: 4 pages/],
  ['canonicals that are gone', siteWith(() => ({ canonical: null })), /^lost_canonicals: 7 pages/],
  ['a canonical that moved', siteWith((n) => n === 2 && { canonical: '/notes/1' }), /^lost_canonicals: 1 page/],
  [
    'a block on Google',
    siteWith(undefined, 'User-agent: Googlebot\nDisallow: /notes/2'),
    /^new_errors: Page is closed to Google/,
  ],
  ['being turned away', all(notes(6), { status: 429 }), /^site_unreachable: This site could not be judged/],
])('raises one critical alert for %s', async (_, change, alert) => {
  const { critical, notice } = await twice(change);
  expect(critical).toEqual([expect.stringMatching(alert)]);
  expect(notice).toMatchObject({ title: expect.stringMatching(/1 critical alert/), isAlarming: true });
});

it('raises none for a rate limit on one page, a new noindex tag page, or one more page with a known broken link', async () => {
  const known = (n) => ({ body: named('/jobs', n === 0 ? ['/tag/a', '/fresh'] : []) });
  const { critical } = await twice(
    {
      ...siteWith(known),
      '/notes/1': { status: 429 },
      '/tag/a': page({ head: NOINDEX }),
      '/fresh': page({ body: named('/jobs') }),
    },
    { before: siteWith(() => ({ body: named('/jobs') })) },
  );
  expect(critical).toEqual([]);
});

it('never calls a site all clear that is as broken as it was', async () => {
  const { critical, notice } = await twice({}, { before: siteWith(() => ({ head: NOINDEX })) });
  expect(critical).toEqual([]);
  expect(notice.title).toBe('Shop: the site has a grave fault');
  expect(notice.lines[1]).toMatch(/^Nothing can be indexed/);
});

it('holds a crawl against a baseline that is archived', async () => {
  const between = async ({ id }) => {
    await api.ok('POST', `/crawls/${id}/pilot`, { command: 'archive' });
    await until(async () => (await readCrawl(api.ports.table, Number(id))).shelf === 'archived');
  };
  expect(await twice({ '/site.css': { status: 404 } }, { between })).toMatchObject({
    hasBaseline: true,
    critical: [expect.any(String)],
  });
});

it.each([
  [
    { http_auth: { username: 'editor', scheme: 'Basic', password: 'a' } },
    { http_auth: { username: 'reader', scheme: 'Basic', password: 'a' } },
    false,
  ],
  [
    { http_auth: { username: 'editor', scheme: 'Basic', password: 'a' } },
    { http_auth: { username: 'editor', scheme: 'Basic', password: 'b' } },
    true,
  ],
  [{ extra_headers: { Cookie: 'id=1' } }, {}, false],
  [{ extra_headers: { Cookie: 'id=1' } }, { extra_headers: { Cookie: 'id=2' } }, false],
  [{ extra_headers: { Cookie: 'id=1' } }, { extra_headers: { cookie: 'id=1' } }, true],
])('takes only a crawl with the same login as a baseline (%#)', async (first, second, hasBaseline) => {
  expect(await twice({}, { first, second })).toMatchObject({ hasBaseline });
});

it('keeps the score of an earlier version, and makes no news of it', async () => {
  const between = async ({ id }) => {
    const key = resultKey(Number(id), 'overview.json');
    const {
      score_version: _,
      verdict: __,
      ...stored
    } = JSON.parse(Buffer.from(await api.ports.blobs.get(key)).toString());
    await api.ports.blobs.put(key, Buffer.from(JSON.stringify({ ...stored, health_score: 90 })));
    expect((await api.ok('GET', `/crawls/${id}/summary`)).summary).toMatchObject({
      health_score: 90,
      score_version: 1,
      verdict: null,
    });
  };
  const before = siteWith(() => ({ canonical: '/' }));
  expect(
    await twice({}, { before, between, first: { rules: { canonical_to_home: 'warning' } }, second: {} }),
  ).toMatchObject({ hasBaseline: true, critical: [] });
});

it('does not call the findings of a page fixed that is out of reach', async () => {
  const untitled = page({ title: null });
  const { second } = await twice(
    { ...siteWith(), '/notes/2': redirect(301, '/notes/2'), '/notes/3': page({ title: null, head: NOINDEX }) },
    {
      before: { ...siteWith((n) => n === 0 && { body: named('/loose') }), ...all([...notes(3), '/loose'], untitled) },
      first: { trigger_coc: true },
    },
  );
  const [id] = (await api.ok('GET', `/projects/${second.project_id}`)).project.crawl_over_crawl_ids;
  const { urls } = await api.ok('POST', `/data/crawl_over_crawl/${id}/issues`, {
    oql: { field: ['rule', 'equals', 'missing_title'] },
  });
  expect(Object.fromEntries(urls.map(({ url, status }) => [new URL(url).pathname, status]))).toEqual({
    '/notes/1': 'fixed',
    '/notes/2': null,
    '/notes/3': null,
    '/loose': null,
  });
});
