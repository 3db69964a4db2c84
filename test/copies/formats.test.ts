import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { ASSET_KINDS } from '../../shared/copies/kinds.ts';
import { useServer } from '../support/api.ts';
import { launchBrowser } from '../support/browser.ts';
import { serveSite, typed } from '../support/site.ts';
import { digestOf, download, filesIn, indexOf, recordsOf, unzip } from './reading.ts';
import { HOME, PNG, WEAVERS } from './site.ts';

const api = useServer();
let crawl;
let origin;
let browser;

beforeAll(async () => {
  using site = await serveSite({ ...WEAVERS, '/film.mp4': typed('video/mp4', Buffer.alloc(1_100_000)) });
  origin = site.origin;
  const extra_headers = { Authorization: 'Bearer sesame', 'X-Own': 'sesame' };
  [crawl, browser] = await Promise.all([
    api.crawl(site, { keep_assets: ASSET_KINDS, max_body_mb: 1, extra_headers }),
    launchBrowser(),
  ]);
});
afterAll(() => browser.close());

/** The site has been shut down. `faults` has each request that failed, or went to a network. */
async function openOffline(path, options) {
  const page = await browser.newPage(options);
  page.setDefaultTimeout(10_000);
  const faults = [];
  page.on('request', (request) => /^http/.test(request.url()) && faults.push(request.url()));
  page.on('requestfailed', (request) => /ABORTED/.test(request.failure().errorText) || faults.push(request.url()));
  page.on('pageerror', (error) => faults.push(error.message));
  await page.goto(pathToFileURL(path).href);
  const reach = (title) => page.waitForFunction(`document.title === '${title}' && document.readyState === 'complete'`);
  const looks = () =>
    page.evaluate(`({
      color: getComputedStyle(document.querySelector('h1') ?? document.body).color,
      images: [...document.images].map((image) => Math.sign(image.naturalWidth)).join(''),
    })`);
  return { page, faults, reach, looks, [Symbol.asyncDispose]: () => page.close() };
}

describe('a WARC', () => {
  it('holds each response as it is stored, with its request and true digests', async () => {
    const bytes = await download(await api.copied(crawl, { format: 'warc' }));
    const [info, ...records] = await recordsOf(bytes);
    const find = (type, path) => records.find((one) => one.type === type && one.url === origin + path);

    expect(info.payload.toString()).toContain('format: WARC File Format 1.1');
    for (const { field, block, payload } of records)
      expect([field('WARC-Block-Digest'), field('WARC-Payload-Digest')]).toEqual([digestOf(block), digestOf(payload)]);
    expect(new Set(records.map(({ field }) => field('WARC-Record-ID'))).size).toBe(records.length);
    const home = find('response', '/');
    expect(home.payload.toString()).toBe(HOME);
    expect(home.headers).toMatchObject({
      'content-length': `${HOME.length}`,
      'x-archive-orig-content-encoding': 'gzip',
    });
    expect(Object.keys(home.headers).filter((name) => /^\w+-encoding$/.test(name))).toEqual([]);
    expect(Date.parse(home.field('WARC-Date'))).toSatisfy((at) => at >= crawl.created_at && at <= crawl.ended_at);
    expect(find('request', '/').field('WARC-Concurrent-To')).toBe(home.field('WARC-Record-ID'));
    expect(find('response', '/old')).toMatchObject({ status: 301, headers: { location: '/about' } });
    expect(find('response', '/gone').payload.toString()).toContain('No such cloth');
    expect(find('response', '/i/set.png').payload).toEqual(PNG);
    expect(records.filter(({ field }) => field('WARC-Truncated')).map(({ url }) => url)).toEqual([
      `${origin}/film.mp4`,
    ]);
    expect(bytes.toString('latin1')).not.toMatch(/sesame|crumb/);
  });

  it('can be gzipped a record at a time, and indexed', async () => {
    const { path } = await api.copied(crawl, { format: 'warc', destination: 'site.warc.gz' });
    const bytes = readFileSync(path);
    const index = await indexOf(bytes);

    expect(index).toHaveLength(26);
    for (const { url, offset, length } of index)
      expect(gunzipSync(bytes.subarray(offset, offset + length)).toString()).toMatch(
        new RegExp(`^WARC/1.1\r\nWARC-Type: response\r\n.*WARC-Target-URI: ${RegExp.escape(url)}\r\n`, 's'),
      );
  });
});

it.each(['folder', 'singleHTML'])('a %s works from a disk, without the site', async (format) => {
  const { path } = await api.copied(crawl, { format, destination: '~' });
  await using tab = await openOffline(format === 'folder' ? join(path, 'index.html') : path, { deviceScaleFactor: 2 });
  const { page, reach, looks } = tab;
  const back = () => page.goBack().then(() => reach('Loom & "Thread"'));

  expect(await looks()).toEqual({ color: 'rgb(1, 2, 3)', images: '111' });
  expect(await page.evaluate('document.querySelector("use").getBBox().width')).toBe(7);
  expect(await page.getAttribute('html', 'data-ran')).toBe('yes');
  expect(await page.getAttribute('#gone', 'href')).toBe(`${origin}/gone`);
  await page.click('#about');
  await reach('About');
  await page.waitForFunction('scrollY > 0');
  expect(await looks()).toEqual({ color: 'rgb(1, 2, 3)', images: '1' });
  await page.click('#down');
  await page.click('#home');
  await reach('Loom & "Thread"');
  await page.goBack();
  await reach('About');
  await page.click('#home');
  await page.click('#deep');
  await reach('Deep');
  expect((await looks()).images).toBe('1');
  await back();
  await page.click('#shout');
  // A browser takes no module from a disk.
  await reach(format === 'folder' ? 'Shout' : 'Imported');
  await back();
  await page.click('#more');
  await reach('Café');
  expect(tab.faults.filter((url) => !/film\.mp4$|main\.js$/.test(url))).toEqual([]);
});

it('a single file shows its home page without scripts, and saves the files that it links to', async () => {
  const { path } = await api.copied(crawl, { format: 'singleHTML', destination: 'one.html' });
  await using plain = await openOffline(path, { javaScriptEnabled: false });
  expect(await plain.looks()).toEqual({ color: 'rgb(1, 2, 3)', images: '111' });

  await using tab = await openOffline(path);
  const [saved] = await Promise.all([tab.page.waitForEvent('download'), tab.page.click('#terms')]);
  expect([saved.suggestedFilename(), readFileSync(await saved.path(), 'utf8')]).toEqual(['terms.pdf', '%PDF-1.4']);
});

it('a zip file has what the folder has', async () => {
  const folder = await api.copied(crawl, { format: 'folder', destination: 'plain' });
  const zip = await api.copied(crawl, { format: 'zip' });

  expect(await unzip(await download(zip))).toEqual(filesIn(folder.path));
  expect(zip).toMatchObject({ pages: 6, assets: 15, progress: 1, path: null });
});

it('extracted text has no menus, and links to the other texts and the assets', async () => {
  const files = await unzip(await download(await api.copied(crawl, { format: 'extracted' })));

  expect(files['pages/index.md']).toMatch(
    /^---\nurl: ".+"\ntitle: "Loom & \\"Thread\\""\ndescription: "Cloth: by hand"\n/,
  );
  expect(files['pages/index.md']).toMatch(
    /\n---\n\n# Weaving\n\nWe make \\<b>cloth\. \[Shout\]\(About-\w+\.md\) \[More\]/,
  );
  expect(files['pages/index.md']).toContain('![Warp](../assets/i/1.png)');
  expect(files['pages/index.md']).not.toMatch(/Deep|Small print/);
  expect(Buffer.from(files['pages/latin.md'], 'latin1').toString()).toContain('# Crème');
  expect(JSON.parse(files['metadata/about.json'])).toMatchObject({ title: 'About', headings: { h2: ['Team'] } });
  expect(files['assets/i/1.png']).toBe(PNG.toString('latin1'));
  expect(JSON.parse(files['crawl-manifest.json']).missing).toEqual([`${origin}/film.mp4`, `${origin}/private/p.png`]);
});

it('a deployment keeps paths, and says where the others went', async () => {
  const files = filesIn((await api.copied(crawl, { format: 'deploy', destination: '.' })).path);
  const manifest = JSON.parse(files['crawl-manifest.json']);
  const shout = manifest.files.find(({ url }) => url === `${origin}/About`).href;

  expect(files['index.html']).toContain('<a id="about" href="/about/#team">');
  expect(files['about/index.html']).toContain('<img src="/i/2.png">');
  expect(files['css/base.css']).toContain('url(/css/f.woff2)');
  expect(files['404.html']).toContain('<h1>No such cloth</h1><img src="/i/1.png">');
  expect(files['old/index.html']).toContain('content="0; url=/about/"');
  expect(files._redirects.trim().split('\n')).toEqual([
    '/i/moved.png /i/2.png 302',
    '/old /about/ 301',
    `/About ${shout} 301`,
    '/icon /icon.png 301',
    '/js/word /js/word.js 301',
  ]);
  expect(files['sitemap.xml']).toContain(`<loc>${origin}/docs/a%20b/</loc>`);
  expect(manifest.files.filter(({ path }) => !(path in files))).toEqual([]);
});

it('a rendered page is kept as its scripts left it, and a mirror starts where the crawl did', async () => {
  const app = `<title>App</title><div id="root"></div><script>
    root.textContent = 'Loading';
    fetch('/data').then((reply) => reply.text()).then((html) => { root.innerHTML = html; });</script>`;
  using site = await serveSite({
    '/app/': app,
    '/data': '<h1>Made</h1><img data-src="/p">',
    '/p': typed('image/png', PNG),
  });
  const rendered = await api.crawl({ url: () => site.url('/app/') }, { js_rendering: true, keep_assets: ['image'] });
  const { path } = await api.copied(rendered, { format: 'folder', destination: 'app' });

  await using tab = await openOffline(join(path, 'index.html'));
  await tab.reach('App');
  expect([await tab.page.textContent('#root'), (await tab.looks()).images, tab.faults]).toEqual(['Made', '1', []]);
});
