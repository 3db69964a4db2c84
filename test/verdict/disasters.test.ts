import { describe, expect, it } from 'vitest';
import { useAuditor } from '../support/crawler.ts';
import { range, redirect, serveSite, typed } from '../support/site.ts';
import { all, judge, NOINDEX, named, notes, page, soundSite } from './site.ts';

const crawler = useAuditor();
const everyPage = (parts) => soundSite(8, () => parts);
const everyNote = (route) => ({ ...soundSite(8), ...all(notes(8), route) });
const closedTo = (bot) => `User-agent: ${bot}\nDisallow: /\n\nUser-agent: *\nAllow: /`;
const SHELL = '<!doctype html><title>App</title><div id=root></div><script src=/app.js></script>';

describe('a fault that keeps most of a site out of search', () => {
  it.each([
    [
      'blocked_for_search_engines',
      soundSite(8, undefined, closedTo('Googlebot')),
      /^Google cannot crawl this site: all 9 pages/,
    ],
    ['blocked_for_search_engines', soundSite(8, undefined, closedTo('bingbot')), /^Bing cannot crawl this site/],
    [
      'blocked_for_search_engines',
      everyPage({ headers: { 'x-robots-tag': 'bingbot: noindex' } }),
      /^Bing cannot index this site/,
    ],
    [
      'blocked_by_robots',
      soundSite(8, undefined, 'User-agent: *\nDisallow: /notes/'),
      /^Search engines cannot crawl most of this site: 8 of the 9/,
    ],
    [
      'noindex',
      everyPage({ head: NOINDEX }),
      /^Nothing can be indexed: all 9 pages that should be found are marked noindex\.$/,
    ],
    ['noindex', everyPage({ headers: { 'x-robots-tag': 'googlebot: none' } }), /^Nothing can be indexed/],
    ['canonical_to_home', everyPage({ canonical: '/' }), /name the home page as their canonical/],
    [
      'canonicalised',
      everyPage({ canonical: 'https://staging.example.com/a' }),
      /such as https:\/\/staging.example.com\/a\.$/,
    ],
    [
      'canonicalised',
      soundSite(8, (n) => n > 0 && { canonical: '/notes/1' }),
      /^Most of this site cannot be indexed: 7 of/,
    ],
    ['server_error', everyNote({ status: 500 }), /answer with a server error/],
    ['client_error', everyNote({ status: 404 }), /answer with an error/],
    ['redirect_loop', everyNote(({ path }) => redirect(301, path)), /redirect in a loop/],
    ['mass_redirect', everyNote(redirect(302, '/')), /redirect to an unrelated page/],
    ['mass_redirect', everyNote(redirect(302, 'https://parked.example.com/x')), /redirect to an unrelated page/],
    ['canonicalised', soundSite(8, (n) => ({ h1: 'Notes', ...(n > 0 && { canonical: '/notes/1' }) })), /7 of the 9/],
    [
      'canonicalised',
      { ...soundSite(8, (n) => n > 0 && { canonical: '/home' }), '/home': redirect(301, '/') },
      /8 of the 9/,
    ],
    [
      'duplicate_content',
      everyNote('<title>Database Error</title><h1>Error establishing a database connection</h1>'),
      /an error message/,
    ],
    [
      'noindex',
      { '/': page({ body: named(range(4, (at) => `/index.php?page=thing${at}`)) }), '*': page({ head: NOINDEX }) },
      /4 of the 5/,
    ],
    ['soft_404', everyNote(page({ title: 'Page not found', text: 'Sorry.' })), /show a "not found" page/],
    ['empty_page', everyNote('<!doctype html>'), /are blank/],
  ])('%s is an error, comes first and is said in a sentence (%#)', async (rule, routes, sentence) => {
    const { problems, verdict, health_score } = await judge(crawler, routes);
    expect(problems[0]).toMatchObject({ rule, severity: 'error' });
    expect(verdict).toMatch(sentence);
    expect(health_score).toBeTypeOf('number');
    expect(health_score).toBeLessThan(50);
  });

  it('may be several faults together', async () => {
    const routes = { ...soundSite(9, (n) => n > 5 && { head: NOINDEX }), ...all(notes(3), { status: 500 }) };
    const { problems, verdict, health_score } = await judge(crawler, routes);
    expect(problems.slice(0, 2).map(({ rule }) => rule)).toEqual(['noindex', 'server_error']);
    expect(verdict).toMatch(/4 of the 10 .* noindex, and other faults keep 3 more out/);
    expect(health_score).toBeLessThan(50);
  });

  it('is found by a crawl that obeys no robots.txt', async () => {
    const routes = soundSite(3, undefined, 'User-agent: *\nDisallow: /');
    const { verdict } = await judge(crawler, routes, { robots_txt: [{ host: '127.0.0.1', content: '' }] });
    expect(verdict).toMatch(/^Google and Bing cannot crawl this site/);
  });

  it.each(['off', 'warning'])('is none if the user sets its rule to %s', async (setting) => {
    const { verdict, findings, health_score } = await judge(crawler, everyPage({ head: NOINDEX }), {
      rules: { noindex: setting },
    });
    expect({ verdict, errors: findings.error }).toEqual({ verdict: null, errors: 0 });
    expect(health_score).toBeGreaterThan(75);
  });
});

it.each([
  [
    'orphan_page',
    soundSite(12, (n) => n === 0 && { links: notes(2) }),
    /10 of the 13 .* cannot be reached by any link/,
  ],
  [
    'orphan_page',
    { ...soundSite(12, (n) => n === 0 && { links: ['/notes/1', '/members'] }), '/members': { status: 403 } },
    /11 of the 13/,
  ],
  ['noindex', soundSite(12, (n) => n === 0 && { head: NOINDEX }), /its home page is marked noindex/],
])('%s holds the score under 75 where it leaves most pages in search', async (rule, routes, sentence) => {
  const { problems, verdict, health_score } = await judge(crawler, routes);
  expect(problems[0]).toMatchObject({ rule, severity: 'error' });
  expect(verdict).toMatch(sentence);
  expect(health_score).toBe(74);
});

describe('a site that only looks ruined', () => {
  const many = (make) => range(20, (at) => make(at));
  const beside = (paths, route, robots?) => ({
    ...soundSite(4, (n) => n === 0 && { body: named(paths) }, robots),
    ...all(paths, route),
  });
  const withoutSitemap = ({ '/sitemap.xml': _, '/robots.txt': __, ...routes }) => routes;

  it.each([
    [
      'noindex tag pages',
      withoutSitemap(
        beside(
          many((at) => `/tag/t${at}`),
          page({ head: NOINDEX }),
        ),
      ),
    ],
    [
      'sorted lists that name their canonical',
      withoutSitemap(
        beside(
          many((at) => `/notes/1?sort=${at}`),
          page({ canonical: '/notes/1' }),
        ),
      ),
    ],
    [
      'a blocked admin folder',
      beside(
        many((at) => `/admin/p${at}`),
        page(),
        'User-agent: *\nDisallow: /admin/',
      ),
    ],
    [
      'account pages that lead to a login',
      {
        ...beside(
          many((at) => `/account/p${at}`),
          redirect(302, '/login'),
        ),
        '/login': page({ head: NOINDEX }),
      },
    ],
    [
      'a home page whose canonical redirects to it',
      { ...soundSite(4), '/': redirect(301, '/start'), '/start': page({ canonical: '/', body: named(notes(4)) }) },
      { canonical_to_redirect: 'off', sitemap_lists_redirect: 'off' },
    ],
    [
      'affiliate links that robots.txt blocks',
      {
        ...withoutSitemap(
          beside(
            many((at) => `/go/shop${at}`),
            page(),
          ),
        ),
        '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /go/'),
      },
    ],
    [
      'sorted views with paths of their own',
      withoutSitemap(
        beside(
          many((at) => `/notes/1/sort/by-${at}`),
          page({ canonical: '/notes/1' }),
        ),
      ),
    ],
    ['a block on other bots', soundSite(4, undefined, closedTo('GPTBot'))],
    [
      'pages that have moved one by one',
      {
        ...soundSite(4, (n) => n === 0 && { body: named(many((at) => `/old/${at}`)) }),
        ...all(
          many((at) => `/old/${at}`),
          ({ path }) => redirect(301, `/notes/${1 + (Number(path.slice(5)) % 4)}`),
        ),
      },
    ],
  ])('%s', async (_, routes, rules = {}) => {
    const { verdict, health_score, problems } = await judge(crawler, routes, { rules });
    expect(problems.filter(({ severity }) => severity !== 'info')).toEqual([]);
    expect({ verdict, health_score }).toEqual({ verdict: null, health_score: 100 });
  });
});

describe('the score', () => {
  it('counts one mistake in a template once, and many mistakes as many', async () => {
    const footer = await judge(
      crawler,
      soundSite(20, () => ({ body: '<footer><a href=/jobs>Jobs</a></footer>' })),
    );
    expect(footer).toMatchObject({ health_score: 88, fixes: { error: 1, warning: 0 }, findings: { error: 22 } });
    expect(footer.problems[0]).toMatchObject({ rule: 'broken_internal_link', urls: 21, fixes: 1 });
    expect(footer.rows('broken_internal_link')[0]).toMatchObject({ anchor: 'Jobs', placement: 'footer' });
    const printed = await judge(
      crawler,
      soundSite(20, (n) => n > 0 && { body: `<a href=/print/notes/${n}>Print</a>` }),
    );
    expect(printed.fixes.error).toBe(1);
    const scattered = await judge(
      crawler,
      soundSite(20, (n) => ({ body: named(`/gone/${n}`) })),
    );
    expect(scattered).toMatchObject({ health_score: 82, fixes: { error: 21 }, verdict: null });
  });

  it.each([
    [everyNote({ status: 429 }), /8 of 9 pages turned the crawler away/],
    [everyNote({ status: 503, headers: { 'retry-after': '0' } }), /8 of 9 pages turned the crawler away/],
    [everyNote({ status: 403 }), /refused the crawler access/],
    [
      soundSite(
        8,
        undefined,
        'User-agent: Googlebot\nUser-agent: Bingbot\nAllow: /\n\nUser-agent: *\nDisallow: /notes/',
      ),
      /set robots_token/,
    ],
    [{ ...soundSite(8), ...all(['/', ...notes(8)], SHELL), '/app.js': typed('text/javascript', '') }, /--render/],
    [{ '*': '<title>Coming soon</title><h1>Coming soon</h1>' }, /holding page/],
    [{ '/': redirect(302, '/login'), '/login': page() }, /leads to a login/],
  ])(
    'is withheld from a crawl that saw too little, which blames the site for nothing (%#)',
    async (routes, sentence) => {
      const { health_score, verdict, findings, crawl } = await judge(crawler, routes);
      expect({ health_score, errors: findings.error, isUnjudged: crawl.isUnjudged }).toEqual({
        health_score: null,
        errors: 0,
        isUnjudged: true,
      });
      expect(verdict).toMatch(sentence);
    },
  );

  it('says when it stands for a part of the site', async () => {
    expect((await judge(crawler, soundSite(8), { max_url: 4 })).partial).toMatch(/part of the site: .*max_url/);
    expect((await judge(crawler, { ...soundSite(8), '/notes/1': { status: 429 } })).partial).toMatch(
      /1 of 9 pages turned/,
    );
    expect(await judge(crawler, soundSite(8))).toMatchObject({ partial: null, health_score: 100, score_version: 2 });
  });
});

it('names what is closed to one search engine, and crawls by its rules on request', async () => {
  const robots = 'User-agent: Googlebot\nDisallow: /notes/3\nDisallow: /site.css\n\nUser-agent: *\nAllow: /';
  const routes = {
    ...soundSite(8, (n) => n === 1 && { head: '<link rel=stylesheet href=/site.css>' }, robots),
    '/site.css': typed('text/css', 'p{}'),
  };
  expect((await judge(crawler, routes)).rows('blocked_for_search_engines')).toMatchObject([
    {
      url: '/notes/1',
      severity: 'warning',
      details: expect.stringMatching(/^The style .*site.css: robots.txt closes it to Googlebot/),
    },
    { url: '/notes/3', severity: 'warning', details: 'robots.txt closes it to Googlebot (Disallow: /notes/3)' },
  ]);
  expect((await judge(crawler, routes, { robots_token: 'Googlebot' })).page('/notes/3')).toMatchObject({
    fetched: false,
  });
});

it('gives a redirect loop no Inrank', async () => {
  const routes = {
    ...soundSite(4, () => ({ body: named('/a') })),
    '/a': redirect(301, '/b'),
    '/b': redirect(301, '/a'),
  };
  const result = await judge(crawler, routes);
  expect(['/', '/a', '/b'].map((path) => result.page(path).inrank)).toEqual([10, 0, 0]);
});

it('does not call pages orphans whose links may be on a page that turned it away', async () => {
  const routes = { ...soundSite(12, (n) => n === 0 && { links: ['/notes/1', '/page/2'] }), '/page/2': { status: 429 } };
  expect(await judge(crawler, routes)).toMatchObject({
    verdict: null,
    findings: { error: 0 },
    partial: expect.stringMatching(/turned/),
  });
});

it('says that Google is shut out with us, if robots.txt allows nobody in', async () => {
  using site = await serveSite(soundSite(1, undefined, 'User-agent: *\nDisallow: /'));
  expect((await crawler.crawl(site)).crawl.error).toMatch(
    /robots.txt disallows it, so Google cannot crawl this site either/,
  );
});
