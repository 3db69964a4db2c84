import { afterAll, beforeAll, expect, it } from 'vitest';
import { useServer } from '../support/api.ts';
import { anchors, prose, range, redirect, serveSite } from '../support/site.ts';
import { page, pathsOf, register } from './sites.ts';

const api = useServer();
const TWIN = 'glacier moraine crevasse';
const PAGES = {
  '/in-body': page('Notes', `<p>An albatross, and an albatross. ${prose(1, 30)}`),
  '/in-title': page('The albatross', `<p>${prose(2, 30)}`),
  '/in-menu': page('Menu', `<nav>albatross</nav><p>${prose(3, 30)}`),
  '/unseen': page('Unseen', '<script>albatross</script><p hidden>albatross</p><!-- albatross -->'),
  '/article': {
    headers: { 'last-modified': 'Tue, 03 Mar 2026 10:00:00 GMT' },
    body: page(
      'Crème brûlée',
      '<h1>Dessert</h1><p>Use &lt;script&gt;alert(1)&lt;/script&gt; &amp; a <b>torch</b>light.',
      `<meta property="og:description" content="Burnt cream"><meta name="author" content="Kitchen Desk">
      <meta name="keywords" content="sweet things, eggs"><meta property="article:tag" content="french">
      <meta property="og:type" content="article"><meta property="article:published_time" content="2025-06-01T12:00:00+02:00">`,
      'en-GB',
    ),
  },
  '/note': page(
    'Note',
    '<article data-post-type="note">About ins class=adsbygoogle</article>',
    '<meta name="DC.date.issued" content="2024-01-31">',
  ),
  '/zh': page('企鹅', '<p>南极的企鹅在冰上行走。', '', 'zh-CN'),
  '/ja': page('案内', '<p>東京都のガイドブックを読む。', '', 'ja'),
  '/th': page('ข่าว', '<p>นกเพนกวินอาศัยอยู่ที่ขั้วโลกใต้', '', 'th'),
  '/latin': {
    headers: { 'content-type': 'text/html; charset=windows-1252' },
    body: Buffer.from('<p>Ma\xf1ana', 'latin1'),
  },
  '/twin/a': page('Twin', `<p>${TWIN}<ins class="adsbygoogle"></ins>`),
  '/twin/b': page('Twin', `<p>${TWIN}`),
  '/twin/c': page('Twin', `<p>${TWIN}`),
  '/many': page('Many', range(1100, (at) => `k${at}ing`).join(' ')),
  '/old': redirect(301, '/note'),
  '/gone': { status: 404, body: page('Albatross') },
};

let home, other, site;
beforeAll(async () => {
  [home, other] = [await serveSite({ ...PAGES }), await serveSite({})];
  home.routes['/'] = page('Home', anchors(Object.keys(PAGES), other.url('/'), 'https://example.com/'));
  other.routes['/'] = page('Elsewhere', anchors(home.url('/twin/c')));
  [site] = await Promise.all(
    [home, other].map(async (one, at) => (await register(api, one, `site${at}.test`)).crawl()),
  );
});
afterAll(() => [home, other].map((one) => one[Symbol.dispose]()));

const found = async (q, more) => pathsOf((await site.search({ q, ...more })).json);
const byDomain = async (q) => pathsOf((await site.byDomain({ q })).json);

it('ranks a title over the text, and that over the menu, and finds only what a page shows', async () => {
  expect(await found('albatross')).toEqual(['/in-title', '/in-body', '/in-menu']);
  expect(await found('albatross notes^10')).toEqual(['/in-body', '/in-title', '/in-menu']);
  expect((await found('note~1'))[0]).toBe('/note');
});

it.each([
  ['CREME brulee', '/article'],
  ['mañana', '/latin'],
  ['torchlight', '/article'],
  ['南极企鹅', '/zh'],
  ['冰', '/zh'],
  ['ｶﾞｲﾄﾞ', '/ja'],
  ['東京', '/ja'],
  ['เพนกวิน', '/th'],
  ['京東', undefined],
  ['tags:"things eggs"', undefined],
])('finds %s', async (q, path) => expect(await found(q)).toEqual(path ? [path] : []));

it('gives a page its fields, with its snippet escaped', async () => {
  expect((await site.search({ q: 'alert', lang: 'EN' })).json).toMatchObject({
    total: 1,
    language_filter: 'EN',
    results: [
      {
        title: 'Crème brûlée',
        meta_description: 'Burnt cream',
        h1: 'Dessert',
        language: 'en',
        snippet: 'Dessert Use &lt;script&gt;alert(1)&lt;/script&gt; &amp; a torchlight.',
      },
    ],
  });
  expect((await site.byDomain({ q: 'alert' })).json.results).toEqual([
    {
      id: home.url('/article'),
      url: home.url('/article'),
      domain: 'site0.test',
      is_home: false,
      title: 'Crème brûlée',
      author: 'Kitchen Desk',
      description: 'Burnt cream',
      tags: ['sweet things', 'eggs', 'french'],
      page_type: 'article',
      page_last_modified: '2026-03-03T10:00:00+00:00',
      published_date: '2025-06-01T10:00:00+00:00',
      owner_verified: true,
      contains_adverts: false,
      language: 'en-GB',
      fragment: ['Dessert Use &lt;script&gt;', 'alert', '(1)&lt;/script&gt; &amp; a torchlight.'],
      score: expect.any(Number),
    },
  ]);
});

it.each([
  ['domain:site0.test AND type:article', ['/article']],
  ['page_type:note', ['/note']],
  ['author:kitchen tags:french description:burnt body:torchlight', ['/article']],
  ['author:*', ['/article']],
  ['is_home:true AND date_domain_added:[NOW-1DAY TO NOW]', ['/']],
  ['published_date:[2024-01-31 TO 2025-05]', ['/note']],
  ['published_date:{2024 TO *]', ['/article']],
  ['page_last_modified:[2026-03-03T10:00:00Z TO *]', ['/article']],
  ['language:(zh th)', ['/th', '/zh']],
  ['language:en-gb', ['/article']],
  ['contains_adverts:true', ['/twin/a']],
  ['url:/twin/ -url:*/a', ['/twin/c', '/twin/b']],
  ['indexed_inlinks:*', ['/twin/c']],
  ['indexed_outlinks:127.0.0.1', ['/']],
  ['glacier zebra', []],
  ['owner_verified:false', []],
])('filters by %s', async (q, paths) => expect(await byDomain(q)).toEqual(paths));

it('halves the score for adverts, and raises it for a link from another indexed site', async () => {
  const [linked, plain, advertising] = (await site.byDomain({ q: 'moraine zebra crevasse' })).json.results;
  expect(linked).toMatchObject({ url: home.url('/twin/c'), indexed_inlinks: [other.url('/')] });
  expect(linked.score / plain.score).toBeCloseTo(1 + Math.log10(2.8), 3);
  expect(advertising.score / plain.score).toBeCloseTo(0.5, 3);
  expect((await site.byDomain({ q: 'is_home:true' })).json.results[0].indexed_outlinks).toEqual([other.url('/')]);
});

it('pages through results without overlap, and says what it used', async () => {
  const turns = await Promise.all(
    [1, 2, 3].map(async (n) => (await site.byDomain({ page: n, resultsperpage: 7 })).json),
  );
  expect(turns[1]).toMatchObject({ params: { q: '*', page: 2, resultsperpage: 7 }, totalresults: 15 });
  expect(turns.flatMap(pathsOf)).toEqual(await found('*', { limit: 500 }));
  expect((await site.byDomain({ page: 'x', resultsperpage: 1e4 })).json.params).toEqual({
    q: '*',
    page: 1,
    resultsperpage: 100,
  });
  expect(await found('albatross', { limit: 1, offset: 1 })).toEqual(['/in-body']);
  expect((await api.request('GET', site.path)).json.page_count).toBe(15);
});

it.each([
  [{}, 'q is required.'],
  [{ q: 'a', limit: 'x' }, 'limit must be a whole number from 1 to 100.'],
  [{ q: 'a', offset: -1 }, 'offset must be a whole number from 0 to 10,000.'],
  [
    { q: 'ice *ing' },
    'The query is not valid at position 5, "ice ▶*ing": this stands for over 1,000 words, so give more letters.',
  ],
])('refuses %o', async (query, message) => {
  const { status, json } = await site.search(query);
  expect([status, json]).toEqual([400, { error: 'Bad Request', message }]);
});
