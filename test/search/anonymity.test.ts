import { describe, expect, it } from 'vitest';
import { ConfigSchema, parseConfig } from '../../shared/crawl/config.ts';
import { NO_COUNTS } from '../../shared/crawl/counts.ts';
import { NOT_STARTED } from '../../shared/crawl/tally.ts';
import { whyPrivate } from '../../shared/search/public/anonymity.ts';
import { choosePublic } from '../../shared/search/public/choice.ts';

const HOME = 'https://tea.test/';
const project = { id: 1, startUrl: 'https://tea.test/en/' };

function crawlWith(settings = {}, { pages = 10, failures = 0, ...state } = {}) {
  return {
    projectId: 1,
    configId: null,
    status: 'done',
    endReason: 'ok',
    shelf: 'live',
    deletedAt: null,
    listedUrls: 0,
    config: parseConfig({ start_url: HOME, ...settings }),
    tally: { ...NOT_STARTED, counts: { ...NO_COUNTS, fetched_2xx: pages, fetched_5xx: failures } },
    ...state,
  };
}

describe('a crawl is private', () => {
  it.each([
    { use_saved_logins: true },
    { http_auth: { username: 'a', password: 'b', scheme: 'Basic' } },
    { extra_headers: { Cookie: 'sid=1' } },
    { extra_headers: { Referer: 'https://search.test/' } },
    { extra_headers: { 'Accept-Key': '1' } },
    { user_agent: 'Googlebot' },
    { proxy: 'http://proxy.test:3128' },
    { dns: [{ host: 'tea.test', ips: ['192.0.2.1'] }] },
    { accept_invalid_certificates: true },
    { robots_txt: [{ host: 'tea.test', content: '' }] },
    { robots_token: 'googlebot' },
    { sitemaps: ['https://tea.test/drafts.xml'] },
    { sitemaps: ['https://tea.test/sitemap.xml?key=1'] },
    { alternate_start_urls: ['https://staging.tea.test/'] },
    { user_input_files: ['3'] },
  ])('with %j, which the reason names', (settings) => {
    expect(whyPrivate(crawlWith(settings), project)).toContain(Object.keys(settings)[0]);
  });

  it.each([
    'https://tea.test/?token=1',
    'https://tea.test/magic/1',
    'https://staging.tea.test/',
    'https://tea.test:8443/',
  ])('if it starts at %s', (start_url) =>
    expect(whyPrivate(crawlWith({ start_url }), project)).toMatch(/starts neither/),
  );

  it("if the project's own start URL has a query, or acts as a login link", () => {
    const link = 'https://tea.test/?token=1';
    const tally = { ...NOT_STARTED, byDepth: [[1, 1]] };
    expect(whyPrivate(crawlWith({ start_url: link }), { startUrl: link })).toMatch(/query/);
    expect(whyPrivate(crawlWith({ start_url: project.startUrl }, { hadCookies: true, tally }), project)).toMatch(
      /login/,
    );
  });

  it("if the project's own path looks like a token, or leads to a cookie", () => {
    const link = 'https://tea.test/invite/T0P';
    expect(whyPrivate(crawlWith({ start_url: link }), { startUrl: link })).toMatch(/login link/);
    expect(whyPrivate(crawlWith({ start_url: project.startUrl }, { hadCookies: true }), project)).toMatch(/login link/);
  });

  it.each([{ listedUrls: 3 }, { wasOffered: true }, { continues: { crawlId: 1 } }])('with %j', (state) => {
    expect(whyPrivate(crawlWith({}, state), project)).toMatch(/URLs/);
  });

  it('with a setting that is not known yet', () => {
    const crawl = crawlWith();
    expect('client_certificate' in ConfigSchema.shape).toBe(false);
    expect(whyPrivate({ ...crawl, config: { ...crawl.config, client_certificate: 'x' } }, project)).toContain(
      'client_certificate',
    );
  });
});

it.each([
  {},
  { start_url: 'http://www.tea.test/' },
  { start_url: 'https://tea.test/en/', user_agent: 'gossamer', js_rendering: true, max_speed: 'max' },
  { extra_headers: { 'Accept-Language': 'de' }, sitemaps: ['https://tea.test/sitemap_index.xml'] },
  { proxy: 'http://proxy.test:3128', use_proxy: false },
])('a crawl with %j may be public', (settings) => {
  expect(whyPrivate(crawlWith(settings), project)).toBeUndefined();
});

describe("the visitors' crawl", () => {
  const chosen = (...crawls) =>
    choosePublic(
      project,
      crawls.map((crawl, at) => ({ ...crawl, id: at + 1 })),
    ).published.at(-1)?.id;
  const atLimit = (max_url, pages = max_url) => crawlWith({ max_url }, { pages, endReason: 'max_url_reached' });

  it.each([
    ['a trial', atLimit(5)],
    ['a shallow crawl', crawlWith({ max_depth: 1 }, { pages: 1, endReason: 'max_depth_reached' })],
    ['one that was ended early', crawlWith({}, { pages: 50, endReason: 'user_requested' })],
    ['one that stalled', crawlWith({}, { pages: 9, endReason: 'stopped_progressing' })],
    ['one of a section', crawlWith({ include_patterns: ['/blog/'] }, { pages: 3 })],
    ['one with fewer variants', crawlWith({ max_query_variants: 1 }, { pages: 3 })],
    ['one that was turned away', crawlWith({}, { pages: 1, isUnjudged: true })],
    ['one during an outage', crawlWith({}, { pages: 1, failures: 9 })],
    ['an archived one without an index', crawlWith({}, { shelf: 'archived' })],
  ])('is not replaced by %s', (_, crawl) => expect(chosen(crawlWith(), crawl)).toBe(1));

  it('is replaced by a whole crawl of a site that has shrunk, or whose saved configuration leaves out more', () => {
    const narrowed = crawlWith({ exclude_patterns: ['/old/'] }, { pages: 3, configId: 7 });
    expect([
      chosen(crawlWith(), crawlWith({}, { pages: 2 })),
      chosen(crawlWith({}, { configId: 7 }), narrowed),
    ]).toEqual([2, 2]);
  });

  it('stays fresh on a site that meets its limit every time', () => {
    expect([chosen(atLimit(100)), chosen(atLimit(100), atLimit(100, 98), atLimit(5))]).toEqual([1, 2]);
  });
});
