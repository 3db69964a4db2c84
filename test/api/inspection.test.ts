import { beforeAll, describe, expect, it } from 'vitest';
import { MAX_NODES } from '../../shared/inspect/graph.ts';
import { LATEST_PAGES } from '../../shared/inspect/live.ts';
import { MAX_SOURCE_BYTES } from '../../shared/inspect/response.ts';
import { useServer } from '../support/api.ts';
import { linking, redirect, serveSite, typed, until, urlset, wide } from '../support/site.ts';

const api = useServer();

let site;
let crawl;
beforeAll(async () => {
  site = await serveSite({
    '/': {
      headers: { link: ['</a.css>; rel=preload', '</b.css>; rel=preload'] },
      body: linking('/old', '/latin', '/long', '/'),
    },
    '/old': redirect(301, '/new'),
    '/new': linking('/', '/gone'),
    '/latin': typed('text/html; charset=iso-8859-1', Buffer.from('<title>Thé</title>', 'latin1')),
    '/long': `<p>${'é'.repeat(MAX_SOURCE_BYTES / 2)}`,
    '/orphan': linking(),
    '/sitemap.xml': ({ origin }) => urlset(origin, '/orphan'),
  });
  crawl = await api.crawl(site);
  return () => site[Symbol.dispose]();
});

describe('a stored response', () => {
  const ask = (path, more) =>
    api.send('GET', `/crawls/${crawl.id}/response?${new URLSearchParams({ url: site.url(path), ...more })}`);

  it('has its status, each value of each header, and its source', async () => {
    const { response } = (await ask('/')).json;

    expect(response).toMatchObject({
      status_code: 200,
      source: site.routes['/'].body,
      truncated: false,
      has_rendered: false,
    });
    expect(response.headers.filter(({ name }) => name === 'link').map(({ value }) => value)).toEqual(
      site.routes['/'].headers.link,
    );
  });

  it('is decoded as a browser would', async () => {
    expect((await ask('/latin')).json.response.source).toBe('<title>Thé</title>');
  });

  it('is cut at the limit, between two characters', async () => {
    const { source, truncated } = (await ask('/long')).json.response;

    expect(truncated).toBe(true);
    expect(source === `<p>${'é'.repeat(MAX_SOURCE_BYTES / 2 - 2)}`).toBe(true);
  });

  it('is there as it was sent and as it was rendered', async () => {
    const body = '<title>Sent</title><script>document.title = "Rendered"</script>';
    using scripted = await serveSite({ '/': body });
    const { id } = await api.crawl(scripted, { js_rendering: true });
    const read = async (version) =>
      (await api.ok('GET', `/crawls/${id}/response?url=${scripted.url('/')}&version=${version}`)).response;

    expect(await read('raw')).toMatchObject({ source: body, has_rendered: true });
    expect((await read('rendered')).source).toContain('<title>Rendered</title>');
  });

  it('has no source for a redirect', async () => {
    const { response } = (await ask('/old')).json;

    expect(response).toMatchObject({ status_code: 301, source: null });
    expect(response.headers).toContainEqual({ name: 'location', value: '/new' });
  });

  it('is not found for a URL that was not fetched, or a version that was not made', async () => {
    const replies = [
      await ask('/never'),
      await ask('/', { version: 'rendered' }),
      await ask('/', { version: 'newest' }),
    ];

    expect(replies.map(({ status }) => status)).toEqual([404, 404, 400]);
  });
});

describe('the graph', () => {
  it('gives each page the one before it on a shortest way, through redirects too', async () => {
    const { nodes, edges, total_pages } = (await api.ok('GET', `/crawls/${crawl.id}/graph`)).graph;
    const pathAt = (place) => nodes[place]?.url.replace(site.origin, '') ?? null;

    expect(total_pages).toBe(7);
    expect(Object.fromEntries(nodes.map(({ parent }, place) => [pathAt(place), pathAt(parent)]))).toEqual({
      '/': null,
      '/old': '/',
      '/latin': '/',
      '/long': '/',
      '/new': '/old',
      '/gone': '/new',
      '/orphan': null,
    });
    const links = edges.map((ends) => ends.map(pathAt).join(' '));
    expect(links.sort()).toEqual(['/ /latin', '/ /long', '/ /old', '/new /', '/new /gone', '/old /new']);
  });

  it('keeps to the pages nearest the start, and says how many there are', async () => {
    using large = await serveSite(wide(MAX_NODES + 10));

    const { graph } = await api.ok('GET', `/crawls/${(await api.crawl(large)).id}/graph`);

    expect([graph.nodes.length, graph.total_pages]).toEqual([MAX_NODES, MAX_NODES + 11]);
    expect(graph.nodes.slice(1).every(({ parent }) => parent === 0)).toBe(true);
  });
});

it("gives a crawl's response times with its summary", async () => {
  const { summary, response_times } = await api.ok('GET', `/crawls/${crawl.id}/summary`);

  expect(response_times.map(({ to }) => to)).toEqual([...response_times.slice(1).map(({ from }) => from), null]);
  expect(response_times.reduce((sum, { urls }) => sum + urls, 0)).toBe(summary.fetched_urls);
});

it('lists the latest pages of a running crawl, which has no graph or responses yet', async () => {
  using large = await serveSite(wide(10_000));
  const running = await api.launch(large, { max_speed: 100 });
  const path = `/crawls/${running.id}`;

  const pages = await until(async () => {
    const { pages } = await api.ok('GET', `${path}/live`);
    return pages.length === LATEST_PAGES && pages;
  }, 100);
  const early = [
    await api.send('GET', `${path}/graph`),
    await api.send('GET', `${path}/response?url=${large.url('/')}`),
  ];
  await api.reach(await api.pilot(running, 'cancel'), 'cancelled');

  const times = pages.map(({ fetched_at }) => fetched_at);
  expect(times).toEqual(times.toSorted((one, other) => other - one));
  expect(pages.at(-1)).toMatchObject({ status_code: 200, fetch_status: 'success', title: 'Links' });
  expect(early.map(({ status }) => status)).toEqual([409, 409]);
  expect((await api.send('GET', `${path}/live`)).status).toBe(200);
});
