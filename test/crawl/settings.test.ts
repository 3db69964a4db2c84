import { describe, expect, it } from 'vitest';
import { useCrawler } from '../support/crawler.ts';
import { anchors, hangUp, linking, redirect, serveSite, typed, urlset } from '../support/site.ts';

const crawler = useCrawler();
const requested = (site) =>
  site.requests
    .map(({ path }) => path)
    .filter((path) => !/robots|sitemap|no-such-page/.test(path))
    .sort();
const statuses = ({ pages }, site) =>
  Object.fromEntries(pages.map(({ url, fetch_status }) => [url.replace(site.origin, ''), fetch_status]));

describe('scope', () => {
  it('starts at each alternate too, at depth 1', async () => {
    using site = await serveSite({ '/second': linking('/deep'), '*': linking() });
    const { page } = await crawler.crawl(site, { alternate_start_urls: [site.url('/second')] });
    expect(['/', '/second', '/deep'].map((path) => page(path).depth)).toEqual([1, 1, 2]);
  });

  it('starts on another domain too if it may, and follows that to its www', async () => {
    using site = await serveSite({
      '/': ({ request }) =>
        request.headers.host.startsWith('other') ? redirect(301, urlOf('www.other.test')) : linking(),
    });
    const urlOf = (host) => site.url('/').replace('127.0.0.1', host);
    const dns = ['other.test', 'www.other.test'].map((host) => ({ host, ips: ['127.0.0.1'] }));
    const settings = { dns, alternate_start_urls: [urlOf('other.test')], allow_other_domains: true };
    const { pages } = await crawler.crawl(site, settings);
    expect(pages.map(({ url_host, status_code }) => `${url_host} ${status_code}`).toSorted()).toEqual([
      '127.0.0.1 200',
      'other.test 301',
      'www.other.test 200',
    ]);
  });

  it('takes in subdomains, each with its own robots.txt, and keeps credentials to the host that they are for', async () => {
    using site = await serveSite({
      '/robots.txt': ({ request }) =>
        typed('text/plain', request.headers.host.startsWith('blog') ? 'User-agent: *\nDisallow: /b' : ''),
      '*': () =>
        linking(
          ['blog.shop.test', 'shop.test', 'notshop.test'].flatMap((host) => [urlOf(host, '/a'), urlOf(host, '/b')]),
        ),
    });
    const urlOf = (host, path) => site.url(path).replace('127.0.0.1', host);
    const dns = ['www.shop.test', 'blog.shop.test', 'shop.test'].map((host) => ({ host, ips: ['127.0.0.1'] }));
    const settings = {
      dns,
      crawl_subdomains: true,
      extra_headers: { 'X-Plain': '1', 'X-Token': '2' },
      http_auth: { username: 'a', password: 'b', scheme: 'Basic' },
    };
    const { pages } = await crawler.results(await crawler.start(urlOf('www.shop.test', '/'), settings), site);
    expect(pages.map(({ url_host, urlpath, fetch_status }) => `${url_host}${urlpath} ${fetch_status}`)).toEqual([
      'www.shop.test/ success',
      'blog.shop.test/a success',
      'blog.shop.test/b robots_txt',
      'shop.test/a success',
      'shop.test/b success',
    ]);
    const sent = site.requests.map(({ headers }) =>
      [headers.host.split(':')[0], headers['x-plain'], headers['x-token'], headers.authorization].join(),
    );
    expect(new Set(sent)).toEqual(new Set(['www.shop.test,1,2,Basic YTpi', 'blog.shop.test,1,,', 'shop.test,1,,']));
  });

  it('heeds patterns, and calls no page an orphan that an excluded one may link to', async () => {
    using site = await serveSite({
      '/': `${linking('/blog/a', '/blog/draft', '/shop')}<img src=/i.png><img src=/draft.png>`,
      '/sitemap.xml': ({ origin }) => urlset(origin, '/blog/listed'),
      '*': linking(),
    });
    const result = await crawler.crawl(site, { include_patterns: ['/blog/'], exclude_patterns: ['draft'] });
    expect(requested(site)).toEqual(['/', '/blog/a', '/blog/listed', '/i.png']);
    expect([statuses(result, site)['/shop'], result.rules('/blog/listed').includes('orphan_page')]).toEqual([
      'excluded',
      false,
    ]);
  });

  it.each([
    [{ filter_query_params: true }, ['/a']],
    [{ filter_query_params: true, query_params_list: 'page, id' }, ['/a', '/a?page=2']],
    [
      { filter_query_params: true, query_params_list: 'utm_*', whitelist_params_mode: false },
      ['/a', '/a?page=2', '/a?q=a%20b'],
    ],
    [{ allow_query_params: false }, []],
  ])('with %j requests %j', async (settings, paths) => {
    using site = await serveSite({
      '/': linking('/a?utm_source=x', '/a?page=2&utm_id=1', '/a?page=2', '/a?q=a%20b'),
      '*': linking(),
    });
    await crawler.crawl(site, settings);
    expect(requested(site)).toEqual(['/', ...paths]);
  });

  it('fetches only a list, on any hosts, though its first URL is broken', async () => {
    using one = await serveSite({ '/moved': redirect(301, '/new'), '/new': linking('/unlisted') });
    using other = await serveSite({ '/x': linking() });
    const url_list = [one.url('/gone'), one.url('/moved'), other.url('/x'), other.url('/x')];
    const { pages, crawl, links } = await crawler.results(await crawler.start(url_list[0], { url_list }), one);
    expect([requested(one), requested(other), crawl.endReason]).toEqual([['/gone', '/moved', '/new'], ['/x'], 'ok']);
    expect([pages.map(({ depth }) => depth), links.at(-1).target]).toEqual([[1, 1, 1, 1], one.url('/unlisted')]);
  });

  it("fetches only what sitemaps list, and when strict only what is under a sitemap's folder", async () => {
    using site = await serveSite({
      '/maps/sitemap.xml': ({ origin }) => urlset(origin, '/maps/a', '/b'),
      '*': linking('/linked'),
    });
    const settings = { sitemap_only: true, sitemaps: [site.url('/maps/sitemap.xml')] };
    expect(Object.keys(statuses(await crawler.crawl(site, settings), site))).toEqual(['/', '/b', '/maps/a']);
    const strict = await crawler.crawl(site, { ...settings, strict_sitemaps: true });
    expect([strict.fetched, strict.sitemaps[0].foreign_entries]).toEqual([['/', '/maps/a'], 1]);
  });

  it('keeps to a given sitemap, and fails if that gives nothing', async () => {
    using site = await serveSite({
      '/robots.txt': ({ origin }) => typed('text/plain', `Sitemap: ${origin}/all.xml`),
      '/all.xml': ({ origin }) => urlset(origin, '/a', '/b'),
      '/news.xml': ({ origin }) => urlset(origin, '/b'),
      '/empty.xml': ({ origin }) => urlset(origin),
      '/': linking(),
      '/b': linking(),
    });
    const only = (path) => crawler.crawl(site, { sitemap_only: true, sitemaps: [site.url(path)] });
    expect((await only('/news.xml')).fetched).toEqual(['/', '/b']);
    expect((await only('/typo.xml')).crawl.error).toMatch(/typo.xml: it answered 404/);
    expect((await only('/empty.xml')).crawl.error).toMatch(/empty.xml: it lists no page/);
  });

  it("obeys a virtual robots.txt in the place of the site's", async () => {
    using site = await serveSite({
      '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /'),
      '*': linking('/a', '/b'),
    });
    const { fetched } = await crawler.crawl(site, {
      robots_txt: [{ host: '127.0.0.1', content: 'User-agent: *\nDisallow: /b' }],
    });
    expect([fetched, site.hits('/robots.txt')]).toEqual([['/', '/a'], 1]);
  });
});

it('asks for pre-rendered copies with ajax_crawling, and files them under their pretty URLs', async () => {
  using site = await serveSite({
    '/': '<meta name="fragment" content="!"><title>Shell</title>',
    '/?_escaped_fragment_=': `<meta name="fragment" content="!"><title>Home</title>${anchors('#!/a&b', '#top', `#!${'x'.repeat(2_100_000)}`)}`,
    '/?_escaped_fragment_=/a%26b': `<title>A</title>${anchors('#top')}`,
  });
  const { pages } = await crawler.crawl(site, { ajax_crawling: true });
  expect(pages.map(({ url, title, urlpath }) => [url, title, urlpath])).toEqual([
    [site.url('/'), 'Home', '/'],
    [site.url('/#!/a&b'), 'A', '/'],
  ]);
  expect(pages[0].invalid_links).toEqual([`#!${'x'.repeat(198)}`]);
});

it("checks external links once each, a second apart, by their hosts' robots.txt, and tells them nothing", async () => {
  using other = await serveSite({
    '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /no'),
    '/ok': linking('/never'),
    '/moved': redirect(301, '/gone'),
    '/busy': { status: 429 },
  });
  using dead = await serveSite({ '/robots.txt': hangUp, '*': hangUp });
  const links = [...['/ok', '/ok', '/moved', '/no', '/busy'].map((path) => other.url(path)), dead.url('/')];
  using site = await serveSite({ '/': { headers: { 'set-cookie': 'a=1' }, body: linking(links) } });
  const result = await crawler.crawl(site, {
    check_external_links: true,
    extra_headers: { 'X-Plain': '1' },
    http_auth: { username: 'a', password: 'b', scheme: 'Basic' },
  });

  expect(requested(other)).toEqual(['/busy', '/gone', '/moved', '/ok']);
  const times = other.requests.filter(({ path }) => /busy|moved|ok/.test(path)).map(({ at }) => at);
  expect(times.at(-1) - times[0]).toBeGreaterThan(1500);
  expect(other.requests.filter(({ headers }) => headers.cookie || headers.authorization || headers['x-plain'])).toEqual(
    [],
  );
  expect(result.links.map(({ target_status }) => target_status)).toEqual([200, 200, 301, null, 429, null]);
  expect(
    result.issues
      .filter(({ rule }) => rule === 'broken_external_link')
      .map(({ target }) => target)
      .sort(),
  ).toEqual([other.url('/moved'), dead.url('/')].sort());
  expect([result.pages.length, result.crawl.tally.counts.fetched_2xx]).toEqual([1, 1]);
});

it('scrapes custom fields into columns', async () => {
  using site = await serveSite({ '/': `<b>1</b><b>2.5</b>${anchors('/none')}`, '/none': linking() });
  const custom_fields = [
    { name: 'All', css: 'b', type: 'number', multiple: true },
    { name: 'first', xpath: '//b' },
    { name: 'has', regex: '<b>', type: 'bool' },
  ];
  const { pages } = await crawler.crawl(site, { custom_fields });
  expect(pages.map(({ custom_All, custom_first, custom_has }) => [custom_All, custom_first, custom_has])).toEqual([
    [[1, 2.5], '1', true],
    [[], null, false],
  ]);
});
