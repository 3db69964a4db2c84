/** The rehearsal of search: a job builds the index, and the API's function reads it from the bucket. */

import { imageSize } from 'image-size';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { overHttp } from '../mcp/client.ts';
import { png } from '../mcp/pictures.ts';
import { ago, KEY_SECRET, searched, serveSearchConsole } from '../rankings/search-console.ts';
import { rankingsOf } from '../rankings/support.ts';
import { register } from '../search/sites.ts';
import { clientOf } from '../support/api.ts';
import { serveSite, typed, until } from '../support/site.ts';
import { deploy } from './world/world.ts';

const google = await serveSearchConsole();
let world, api, home, site;
beforeAll(async () => {
  world = await deploy({ allowAddresses: 'loopback', serviceUrls: google.serviceUrls });
  api = clientOf(world.url, world.adminToken());
  home = await serveSite({
    '/robots.txt': typed('text/plain', 'User-agent: *'),
    '/': '<h1 style="color: teal">Harbour</h1><img src=/boat.png alt=Boat>',
    '/boat.png': typed('image/png', png(600, 300)),
  });
  site = await (await register(api, home, 'harbour.test')).crawl();
});
afterAll(async () => {
  for (const server of [home, google]) server[Symbol.dispose]();
  await world[Symbol.asyncDispose]();
});
afterEach(() => expect(world.aws.violations.splice(0)).toEqual([]));

it('lets the public search a site once it is published', async () => {
  const ask = () => site.byDomain({ q: 'harbor~' }, api.as(), { origin: 'https://harbour.test' });
  expect((await ask()).status).toBe(401);
  await site.publish();

  const { json, headers } = await ask();

  expect(json).toMatchObject({ totalresults: 1, results: [{ url: home.url('/'), fragment: ['', 'Harbour', ''] }] });
  expect(headers.get('access-control-allow-origin')).toBe('https://harbour.test');
  expect((await api.as().request('GET', '/search-box.js')).text).toContain('gossamer-search');
});

it('serves an MCP client a search with a thumbnail, and robots.txt', async () => {
  const sites = [site.id];
  await using mcp = await overHttp(world.url, world.adminToken());

  const { results, images } = await mcp.search({ sites, extras: ['markdown', 'thumbnails'], sort: '+url' });
  expect(results[0].extras.markdown).toContain('# Harbour');
  expect(images.map(({ data }) => imageSize(Buffer.from(data, 'base64')))).toEqual([
    { type: 'webp', width: 512, height: 256 },
  ]);
  expect((await mcp.ok('webcrawl_sites', { ids: sites, fields: ['norobots'] })).results[0].norobots).toBe(
    'User-agent: *',
  );
});

it('answers a GraphQL query, and serves the explorer', async () => {
  const query = `{ getProject(id: ${site.id}) { crawls(last: 1) { nodes {
    crawlUrls { nodes { url robotsTxtRuleMatch linksOut { totalCount } } } } } } }`;

  const { json } = await api.request('POST', '/graphql', { query });

  const nodes = [{ url: home.url('/'), robotsTxtRuleMatch: null, linksOut: { totalCount: 1 } }];
  expect(json).toEqual({ data: { getProject: { crawls: { nodes: [{ crawlUrls: { nodes } }] } } } });
  expect((await api.request('GET', '/graphql', undefined, { accept: 'text/html' })).text).toContain('GraphQL');
});

it('has a job read the topics of two crawls, and finds the gaps between them', async () => {
  using rival = await serveSite({ '/': '<h1>Tide tables</h1>' });
  const [ours] = (await api.ok('GET', `/projects/${site.id}/crawls`)).crawls;
  const theirs = await api.crawl(rival);

  const { json } = await until(async () => {
    const reply = await api.send('GET', `/crawls/${ours.id}/gaps?competitors=${theirs.id}`);
    return reply.json.code !== 'topics_building' && reply;
  });

  expect(json.gaps).toMatchObject([{ topic: 'tide tables', kind: 'missing' }]);
});

it('works out insight in the API function, and keeps it in the bucket', async () => {
  const [crawl] = (await api.ok('GET', `/projects/${site.id}/crawls`)).crawls;
  const read = (what) => api.ok('GET', `/crawls/${crawl.id}/insight/${what}`);

  expect((await read('design')).colors).toMatchObject([{ value: '#008080' }]);
  const { keywords } = await read('keywords');

  expect(keywords).toMatchObject([{ keyword: 'harbour', count: 1 }]);
  expect((await world.objects()).filter((key) => key.includes('/insight/'))).toHaveLength(2);
  expect((await read('keywords')).keywords).toEqual(keywords);
});

it('has jobs import and sync rankings and tell of a drop, and the analyst join them', async () => {
  using shop = await serveSite({ '*': '<h1>Boats</h1>' });
  const notifications = { custom_webhooks: [{ url: shop.url('/hook'), when: 'alerts' }] };
  const { project, launchPath } = await api.prepare(shop.url('/'), { notifications });
  const rankings = rankingsOf(api, project);
  google.properties[shop.url('/')] = [searched(ago(4), 'boats', shop.url('/'), 1, 10, 7)];
  await api.ok('POST', '/account/secrets', { secret: KEY_SECRET });
  await rankings.upload('a.csv', `Date,Query,Page,Clicks,Impressions,Position\n${ago(5)},boats,/,4,10,2`);
  await api.ok('POST', `${rankings.path}/keywords`, { keywords: ['boats'] });
  await until(async () => !JSON.stringify((await world.items()).map(({ pk }) => pk)).includes('"jobs"'), 200);

  expect((await rankings.change({ search_console: { websites: [shop.origin] } })).sync.error).toBeNull();
  await until(() => shop.hits('/hook') === 1);

  expect(await rankings.clicksBy(['query'])).toEqual([['boats', 5]]);
  const crawl = await api.reach((await api.ok('POST', launchPath)).crawl, 'done');
  expect(await api.pages(crawl, { fields: ['gsc_clicks'] })).toEqual([{ gsc_clicks: 5 }]);
});

it('deletes the index with its site', async () => {
  const indexes = async () => (await world.objects()).filter((key) => key.endsWith('index.sqlite'));
  expect(await indexes()).toHaveLength(1);
  await api.request('DELETE', site.path);
  expect(await indexes()).toEqual([]);
});
