import { afterAll, beforeAll, expect, it } from 'vitest';
import { useServer } from '../support/api.ts';
import { hangUp, heldPage, prose, redirect, serveSite, typed, until } from '../support/site.ts';
import { byPath, pathOf, signedIn } from './client.ts';

const api = useServer();
const HOME = `<!doctype html><html lang="en"><meta charset="utf-8"><title>A title that is long enough to pass muster</title>
<meta name="description" content="${'Words. '.repeat(19)}"><meta name="viewport" content="width=device-width">
<meta name="theme-color" content="#fff"><meta property="og:title" content="Home"><meta name="twitter:site" content="@home">
<link rel="canonical" href="/"><link rel="alternate" hreflang="en" href="/">
<script type="application/ld+json">{"@type": "WebSite", "name": "Home"}</script>
<script async src="https://www.googletagmanager.com/gtag/js?id=G-ABC1234567"></script><script>fbq('init', '1')</script>
<header><a href="/bare">Bare</a></header><h1>Home</h1><h2>One</h2><h2>Two</h2><h3>Three</h3>
<p itemscope itemtype="https://schema.org/Person"><span itemprop="name">Editor</span> ${prose('home', 320)}
<a href="/old"><img src="/logo.png" alt="" width="40"></a><a href="/bare">Again</a><a href="/gone">Gone</a><a href="/drop">Drop</a>
<footer><a href="https://example.com/">Out</a><a href="/down">Down</a></footer>`;

let site, live, final;
beforeAll(async () => {
  const last = heldPage('<title>Last</title>');
  site = await serveSite({
    '/': HOME,
    '/bare': '<meta name="robots" content="noindex, nofollow"><link rel="canonical" href="/"><img src="/lost.png">',
    '/old': redirect(301, '/older'),
    '/older': redirect(302, '/new'),
    '/new': '<title>New</title><meta name="description" content="Short"><a href="/last">Last</a>',
    '/last': last,
    '/logo.png': typed('image/png', ''),
    '/drop': hangUp,
    '/down': { status: 503 },
  });
  const script = await signedIn(api);
  await script.start(site, { retries: 0, timeout: 120 });
  await until(() => site.hits('/last') > 0);
  live = await script.get('crawl_status');
  last.release();
  final = await script.completed();
});
afterAll(() => site[Symbol.dispose]());

it('has every field of a page', () => {
  expect(byPath(final.urls)['/']).toMatchObject({
    status_code: 200,
    error_type: null,
    content_type: 'text/html',
    size: HOME.length,
    depth: 0,
    h1: 'Home',
    h2: ['One', 'Two'],
    h3: ['Three'],
    og_tags: { 'og:title': 'Home' },
    canonical_url: site.url('/'),
    lang: 'en',
    charset: 'utf-8',
    theme_color: '#fff',
    robots: '',
    json_ld: [{ '@type': 'WebSite', name: 'Home' }],
    schema_org: [{ type: expect.stringContaining('Person'), properties: { name: 'Editor' } }],
    internal_links: 6,
    external_links: 1,
    images: [{ src: site.url('/logo.png'), alt: '', width: '40', height: '' }],
    hreflang: [{ lang: 'en', url: site.url('/') }],
    analytics: { gtag: true, ga4_id: 'G-ABC1234567', gtm_id: '', facebook_pixel: true, hotjar: false },
  });
});

it('has a row for a redirect, and for a request without an answer', () => {
  const rows = byPath(final.urls);
  expect(rows['/old']).toMatchObject({
    status_code: 301,
    redirected_to: site.url('/new'),
    redirects: [
      { url: site.url('/old'), status_code: 301 },
      { url: site.url('/older'), status_code: 302 },
    ],
  });
  expect(rows['/drop']).toMatchObject({ status_code: 0, error_type: 'connection_error', title: '', depth: 1 });
  expect(rows['/bare'].broken_images).toEqual([{ url: site.url('/lost.png'), status: 404 }]);
});

it('shows the same rows while the crawl runs, but for what is not known yet', () => {
  const known = (row) => ({ ...row, broken_images: undefined });
  expect(live.urls.map(known)).toEqual(final.urls.slice(0, -1).map(known));
  const unjudged = (link) => ({ ...link, target_status: undefined });
  expect(live.links.map(unjudged)).toEqual(final.links.map(unjudged));
});

it('lists the first link from a page to each URL, with its place', () => {
  const links = final.links.filter(({ source_url }) => source_url === site.url('/'));
  expect(links.map((one) => [pathOf(one.target_url), one.anchor_text, one.placement, one.target_status])).toEqual([
    ['/bare', 'Bare', 'navigation', 200],
    ['/old', '(no text)', 'body', 301],
    ['/logo.png', '(no text)', 'image', 200],
    ['/gone', 'Gone', 'body', 404],
    ['/drop', 'Drop', 'body', null],
    ['/', 'Out', 'footer', null],
    ['/down', 'Down', 'footer', 503],
  ]);
  expect(links[5]).toMatchObject({ is_internal: false, target_domain: 'example.com' });
});

it('names the issues as this API does', () => {
  const of = (path) =>
    final.issues
      .filter(({ url, category }) => url === site.url(path) && category !== 'Performance')
      .map(({ type, category, issue }) => `${type} ${category}: ${issue}`);
  expect(of('/')).toEqual([]);
  expect(['/gone', '/down', '/drop', '/old'].flatMap(of)).toEqual([
    'error Technical: 404 Client Error',
    'error Technical: 503 Server Error',
    'error Technical: Connection Error',
    'info Technical: 301 Redirect',
  ]);
  expect(of('/bare').sort()).toEqual([
    'error Content: Broken Image (404)',
    'error Indexability: Nofollow Tag Present',
    'error Indexability: Noindex Tag Present',
    'error Mobile: Missing Viewport Meta Tag',
    'error SEO: Missing H1 Tag',
    'error SEO: Missing Meta Description',
    'error SEO: Missing Title Tag',
    'error Structured Data: No Structured Data',
    'warning Accessibility: Images Without Alt Text',
    'warning Accessibility: Missing Language Attribute',
    'warning Content: Thin Content',
    'warning Social: Missing OpenGraph Tags',
    'warning Social: Missing Twitter Card Tags',
    'warning Technical: Canonical URL Different',
  ]);
  expect(of('/new')).toEqual(
    expect.arrayContaining(['warning SEO: Title Too Short', 'warning SEO: Meta Description Too Short']),
  );
  expect(final.stats.issues).toBe(final.issues.length);
});
