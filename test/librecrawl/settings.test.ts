import { expect, it } from 'vitest';
import { storedText, useServer } from '../support/api.ts';
import { linking, serveSite, typed, urlset } from '../support/site.ts';
import { byPath, signedIn } from './client.ts';

const api = useServer();

it('takes back all that it shows, merges a part, and resets', async () => {
  const script = await signedIn(api);
  const { settings } = await script.get('get_settings');
  await script.post('save_settings', { ...settings, maxDepth: 5 });
  await script.post('save_settings', { concurrency: 2 });
  expect((await script.get('get_settings')).settings).toEqual({ ...settings, maxDepth: 5, concurrency: 2 });
  await script.post('reset_settings');
  expect((await script.get('get_settings')).settings).toEqual(settings);
});

it('saves nothing if one value cannot be honoured, and names it', async () => {
  const script = await signedIn(api);
  const bad = {
    maxDepth: 11,
    maxdepth: 2,
    crawlDelay: '1',
    followRedirects: false,
    jsBrowser: 'firefox',
    includePatterns: '(',
    excludeExtensions: 'pdf,(',
    customHeaders: 'Host: example.com',
    userAgent: 'two\nlines',
  };
  for (const [key, value] of Object.entries(bad))
    expect(await script.refusal('POST', 'save_settings', { maxUrls: 7, [key]: value })).toMatch(`400 ${key} `);
  expect(await script.refusal('POST', 'save_settings', { enableProxy: true })).toMatch('400 proxyUrl ');
  expect((await script.get('get_settings')).settings.maxUrls).toBe(5_000_000);
});

it("names the settings that are above the caller's tier, and saves the others", async () => {
  const script = await signedIn(api, 'extra');
  const reply = await script.post('save_settings', {
    maxDepth: 2,
    enableJavaScript: true,
    concurrency: 9,
    proxyUrl: '',
  });
  expect(reply).toMatchObject({ refused: ['concurrency'], message: expect.stringContaining('needs the admin tier') });
  const shown = async () => (await script.get('get_settings')).settings;
  expect(await shown()).toMatchObject({ maxDepth: 2, enableJavaScript: true, concurrency: 5 });
  await api.ok('PUT', `/users/${script.id}`, { user: { tier: 'user' } });
  expect(await shown()).toMatchObject({ maxDepth: 2, enableJavaScript: false });
});

it('sends secrets to the site, and neither shows them nor stores them in the clear', async () => {
  using site = await serveSite({ '/': 'Home' });
  const script = await signedIn(api);
  const secrets = {
    customHeaders: 'X-Team: seo\r\nX-Api-Key: hush-hush-1',
    proxyUrl: 'http://me:hush-hush-2@localhost:1',
  };
  await script.post('save_settings', { ...secrets, userAgent: 'my bot', acceptLanguage: 'de' });
  const { settings } = await script.get('get_settings');

  await script.crawl(site, { ...settings, crawlDelay: 0 });

  expect(site.requests.find(({ path }) => path === '/').headers).toMatchObject({
    'x-api-key': 'hush-hush-1',
    'x-team': 'seo',
    'user-agent': 'my bot',
    'accept-language': 'de',
  });
  expect(JSON.stringify(settings) + storedText(api)).not.toContain('hush-hush');
  const elsewhere = { proxyUrl: settings.proxyUrl.replace(':1', ':2') };
  expect(await script.refusal('POST', 'save_settings', elsewhere)).toBe('400 proxyUrl is masked: give its value.');
});

it('crawls what the settings let it', async () => {
  using site = await serveSite({
    '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /private'),
    '/sitemap.xml': ({ origin }) => urlset(origin, '/listed'),
    '/': linking('/a.html', '/a.pdf', '/a.txt', '/private', '/tag/x', '/print-1', '/v1.2'),
    '/a.html': linking('/second'),
    '*': 'Page',
  });
  const script = await signedIn(api);
  const paths = async (settings) => Object.keys(byPath((await script.crawl(site, settings)).urls)).sort();

  expect(await paths({ excludePatterns: '*/tag/*\n# A comment\nprint-\\d' })).toEqual([
    '/',
    '/a.html',
    '/listed',
    '/second',
    '/v1.2',
  ]);
  const changed = { maxDepth: 1, respectRobotsTxt: false, discoverSitemaps: false, includeExtensions: '' };
  expect(await paths(changed)).toEqual(['/', '/a.html', '/a.txt', '/private', '/v1.2']);
  expect(site.hits('/sitemap.xml')).toBe(1);
});

it('filters issues by wildcards on the URL or its path', async () => {
  const script = await signedIn(api, 'user');
  const cases = [
    ['*/admin/*', '/shop/admin/page', '/administer/'],
    ['*/products/*/reviews', '/products/1/reviews?page=2', '/products/1'],
    ['*/search?*', '/search?q=1', '/search'],
    ['/wp-login', '/wp-login.php', '/blog/wp-login'],
    ['/p[0-3!]/*', '/p2/', '/p4/'],
    ['/q[!a-c]*', '/qd', '/qb'],
    ['*(1).[*', '/a(1).[', '/a1x['],
    ['https://example.com/full/*', '/full/page', '/half/full/'],
  ];
  const issue = (path) => ({ url: `https://example.com${path}`, details: path });
  await script.post('save_settings', {
    issueExclusionPatterns: `# *\n${cases.map(([one]) => one).join('\r\n')}\n[z-a]`,
  });
  const { issues } = await script.post('filter_issues', { issues: cases.flatMap(([, ...paths]) => paths.map(issue)) });
  expect(issues).toEqual(cases.map(([, , kept]) => issue(kept)));
  expect((await script.post('filter_issues', { issues: [issue('/x')], patterns: ['/x'] })).issues).toEqual([]);
  expect(await script.refusal('POST', 'filter_issues', { issues: 'all' })).toBe('400 issues must be a list.');
});
