import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { SAMPLE } from '../../shared/insight/sample.ts';
import { ADMIN_SECRET, useServer } from '../support/api.ts';
import { FEW_RULES } from '../support/basics.ts';
import { startCommand } from '../support/command.ts';
import { anchors, prose, redirect, serveSite, typed, until } from '../support/site.ts';

const api = useServer();
const ld = (value) => `<script type="application/ld+json">${JSON.stringify(value)}</script>`;
const article = (ending) => `<main><p>${prose('tides', 300)} ${ending}</main>`;

let site;
let crawl;
beforeAll(async () => {
  site = await serveSite({
    '/': {
      headers: { server: 'nginx/1.25.3' },
      body: `<title>Harbour</title><link rel=stylesheet href=/old.css><link rel=stylesheet href=/gone.css><script src=/vendor.js></script>
        ${ld({ '@graph': [{ '@type': 'Organization' }, { '@type': 'Product', name: 'Oar' }] })}
        <nav>${anchors('/shop', '/store', '/a', '/a-copy', '/b', '/gone')}</nav><p>${'Kayaks for hire. '.repeat(20)}`,
    },
    '/shop': `<script type="application/ld+json">{oops</script><script src="https://js.stripe.com/v3/"></script>
      <p itemscope itemtype="https://schema.org/Product"><b itemprop=name>Buoy</b>
      <p vocab="https://schema.org/" typeof=Event><b property=name>Regatta</b><table><tr><th>Size<tr><td>S</table>`,
    '/store': redirect(301, '/shop'),
    '/gone': { status: 404, headers: { 'cf-ray': '1' } },
    '/a': article('at dawn'),
    '/a-copy': article('at dawn'),
    '/b': article('by dusk, or some time after the evening meal'),
    '/old.css': redirect(301, '/site.css'),
    '/site.css': typed('text/css', '@import "more.css"; @font-face { font-family: Tide } a { color: teal }'),
    '/gone.css': 'a { color: red }',
    '/vendor.js': typed('text/javascript', '/*! jQuery v3.7.1 */'),
  });
  const rules = { ...FEW_RULES, duplicate_content: { enabled: true } };
  crawl = await api.crawl(site, { rules });
  await api.request('POST', `/api/crawls/${crawl.id}/load`);
  return () => site[Symbol.dispose]();
});

const read = (what, of = crawl) => api.ok('GET', `/crawls/${of.id}/insight/${what}`);
const door = async (path) => (await api.request('GET', path)).json;

describe('the REST API', () => {
  it('finds technologies in headers, on any page and in stored files', async () => {
    const { technologies, pages } = await read('technologies');

    expect(technologies.map(({ name, version, signals }) => [name, version, signals[0].url])).toEqual([
      ['jQuery', '3.7.1', site.url('/vendor.js')],
      ['Nginx', '1.25.3', site.url('/')],
      ['Cloudflare', null, site.url('/gone')],
      ['Stripe', null, site.url('/shop')],
    ]);
    expect(pages).toEqual({ read: 5, total: 5 });
  });

  it('reads a sheet behind a redirect, and owns up to those that it lacks', async () => {
    expect(await read('design')).toMatchObject({ colors: [{ value: '#008080' }], sheets: { read: 1, total: 3 } });
  });

  it('counts keywords once for exact copies', async () => {
    const { keywords, pages } = await read('keywords');
    expect([keywords[0], pages]).toMatchObject([
      { keyword: 'kayaks', count: 20 },
      { read: 4, total: 4 },
    ]);
  });

  it("groups duplicates as the audit's tables do", async () => {
    const { exact, near, totals } = await read('duplicates');
    const rows = await api.pages(crawl, { fields: ['url', 'clusters', 'content_hash', 'similar_page_similarity'] });
    const a = rows.find(({ url }) => url === site.url('/a'));

    expect(totals).toEqual({ exact: 1, near: 1 });
    expect(exact).toMatchObject([{ id: a.content_hash, similarity: 1, urls: ['/a', '/a-copy'].map(site.url) }]);
    expect(near).toMatchObject([{ id: a.clusters[0], count: 3, similarity: a.similar_page_similarity }]);
    expect(near[0].members[1]).toMatchObject({ closest: site.url('/b'), similarity: expect.closeTo(0.96, 1) });
  });

  it.each([
    ['', 'json-ld json-ld json-ld microdata rdfa table'],
    ['type=PRODUCT', 'json-ld microdata'],
    ['type=https://schema.org/Event', 'rdfa'],
    ['type=JsonLD', 'json-ld json-ld json-ld'],
    ['type=Tables', 'table'],
    ['type=Prod', ''],
    ['offset=4&limit=2', 'rdfa table'],
    ['offset=6', ''],
    ['url=/store', 'json-ld microdata rdfa table'],
    ['url=/&type=table', ''],
  ])('gives structured data for ?%s', async (query, formats) => {
    const { items } = await read(`structured_data?${query.replace('url=', `url=${site.origin}`)}`);
    expect(items.map(({ format }) => format).join(' ')).toBe(formats);
  });

  it('pages structured data, and gives what does not parse as text', async () => {
    expect(await read('structured_data?offset=1&limit=2')).toMatchObject({
      items: [{ data: { name: 'Oar' } }, { valid: false, data: '{oops' }],
      total: 6,
      next_offset: 3,
    });
  });

  it('refuses a page that was not fetched, and bad paging', async () => {
    const statusOf = async (query) =>
      (await api.send('GET', `/crawls/${crawl.id}/insight/structured_data?${query}`)).status;
    expect(await Promise.all([`url=${site.url('/no')}`, 'url=no', 'limit=0', 'page=2'].map(statusOf))).toEqual([
      404, 400, 400, 400,
    ]);
  });
});

describe('the Crawlio door', () => {
  it('gives the same under its own names', async () => {
    expect(await door('/tech-stack')).toEqual(await read('technologies'));
    expect((await door('/design-intel')).typography.fontFaces).toMatchObject([{ family: 'Tide' }]);
    expect((await door('/keyword-intel')).topKeywords).toEqual((await read('keywords')).keywords);
    expect((await door('/duplicate-content')).nearDuplicates).toEqual((await read('duplicates')).near);
    expect(await door(`/structured-data?url=${site.url('/shop')}&type=`)).toMatchObject({
      jsonLd: [{ valid: false }],
      tables: [{ headers: ['Size'], rows: [['S']] }],
      microdata: [{ data: { name: 'Buoy' } }],
      rdfa: [{ types: ['Event'] }],
    });
  });

  it("filters and pages the audit's findings", async () => {
    const issues = (await api.ok('POST', `/data/crawl/${crawl.id}/issues`, { limit: 1000 })).urls;
    const content = issues.filter(({ severity, category }) => severity !== 'info' && category === 'content');

    expect((await door('/seo-findings')).findings).toMatchObject(issues);
    expect(await door('/seo-findings?severity=Error,warning&category=content&offset=1&limit=1')).toMatchObject({
      findings: [{ ...content[1], title: 'Page is an exact copy of another' }],
      total: content.length,
      nextOffset: null,
    });
    expect(await door('/seo-findings?severity=dire')).toEqual({
      error: 'severity must be one of error, warning, info.',
    });
  });
});

it('prints from a folder and from a server', async () => {
  const run = (...args) => startCommand(api.folder, ['insight', ...args], { GOSSAMER_TOKEN: ADMIN_SECRET }).ended;

  const [local, remote] = await Promise.all([
    run('technologies', '--data', api.folder.path),
    run('structured-data', '--type', 'event', '--json', '--remote', api.url),
  ]);

  expect(local.stdout).toMatch(/^Nginx +1\.25\.3 +Web server +100% +header server: nginx\/1\.25\.3$/m);
  expect(JSON.parse(remote.stdout)).toEqual(await read('structured_data?type=event'));
});

it('samples each template of a large site, keeps the answer, and refuses once the crawl is archived', async () => {
  const { pages } = SAMPLE;
  onTestFinished(() => void Object.assign(SAMPLE, { pages }));
  SAMPLE.pages = 2;
  using large = await serveSite({
    '/': `<main>${anchors('/1', '/2', '/3', '/4', '/5', '/odd')}</main>`,
    '/odd': '<aside><div id=___gatsby></div></aside>',
    '*': '<main><script src="https://js.stripe.com/v3/"></script></main>',
  });
  const done = await api.crawl(large);

  const first = await read('technologies', done);
  SAMPLE.pages = pages;

  expect(first).toMatchObject({
    technologies: [{ name: 'Gatsby' }, { name: 'React' }, { name: 'Stripe' }],
    pages: { read: 2, total: 7 },
  });
  expect(await read('technologies', done)).toEqual(first);
  await api.pilot(done, 'archive');
  await until(async () => (await api.send('GET', `/crawls/${done.id}/insight/technologies`)).json.code === 'archived');
});
