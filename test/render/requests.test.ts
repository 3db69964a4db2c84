import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, it } from 'vitest';
import { useCrawler } from '../support/crawler.ts';
import { anchors, linking, redirect, serveSite, typed } from '../support/site.ts';

/** Only these names may be reached, so 127.0.0.1 by its number stands for a forbidden address. */
const HOSTS = ['shop.test', 'cdn.test', 'www.google-analytics.com'];
const crawler = useCrawler({ renderers: 1 }, { spaces: [], hosts: HOSTS });
const dns = HOSTS.map((host) => ({ host, ips: ['127.0.0.1'] }));
const named = (site, host) => site.origin.replace('127.0.0.1', host);
const script = typed('text/javascript', '1');

async function render(site, settings) {
  const origin = named(site, 'shop.test');
  const id = await crawler.start(`${origin}/`, { js_rendering: true, resource_checker: false, dns, ...settings });
  const result = await crawler.results(id, { origin, url: (path) => origin + path });
  const outcomes = result.requests.map(({ request_url, status_code, error }) => [
    new URL(request_url).pathname,
    status_code ?? error,
  ]);
  return { ...result, outcomes: Object.fromEntries(outcomes) };
}

it('reaches no forbidden address, by any means that a page has', async () => {
  let contacts = 0;
  await using forbidden = createServer((socket) => {
    contacts++;
    socket.destroy();
  });
  await once(forbidden.listen(0, '127.0.0.1'), 'listening');
  await using datagrams = createSocket('udp4').on('message', () => contacts++);
  await once(datagrams.bind(0, '127.0.0.1'), 'listening');
  const [tcp, udp] = [forbidden, datagrams].map((server) => `127.0.0.1:${server.address().port}`);
  using site = await serveSite({
    '/': `<link rel=preconnect href=http://${tcp}><link rel=prefetch href=http://${tcp}/prefetch>
      <img src=http://${tcp}/image><img src=/bounce><iframe src=http://${tcp}/frame></iframe><iframe src=file:///etc/passwd></iframe>
      <script>
        fetch('http://${tcp}/fetch').catch(() => {});
        navigator.sendBeacon('http://${tcp}/beacon');
        new WebSocket('ws://${tcp}/');
        new Worker('/worker.js');
        const peer = new RTCPeerConnection({ iceServers: [{ urls: 'stun:${udp}' }, { urls: 'turn:${tcp}?transport=tcp', username: 'a', credential: 'b' }] });
        peer.createDataChannel('x');
        peer.setLocalDescription().then(() => document.title = 'Tried');
      </script>`,
    '/bounce': redirect(302, `http://${tcp}/bounced`),
    '/worker.js': typed('text/javascript', `fetch('http://${tcp}/from-worker').catch(() => {})`),
  });
  const { outcomes, page } = await render(site, { render_wait: 1 });
  expect(page('/').title).toBe('Tried');
  for (const path of ['/image', '/bounced', '/frame', '/fetch', '/from-worker'])
    expect(outcomes[path]).toMatch(/loopback address/);
  expect(contacts).toBe(0);
});

it("fetches a page's pictures, and no icon for the tab", async () => {
  using site = await serveSite({
    '/': `<link rel=icon href=/tab.png><img src=/favicon.ico><svg><use href="/sprite.svg#a"/></svg>
      <script>fetch('/asked.png', { headers: { Accept: 'image/png' } }); new Worker('/worker.js')</script>`,
    '*': script,
  });
  const { outcomes } = await render(site, { render_wait: 1 });
  expect(outcomes).toEqual({ '/favicon.ico': 200, '/sprite.svg': 200, '/asked.png': 200, '/worker.js': 200 });
  expect(site.hits('/tab.png')).toBe(0);
});

it("obeys each host's robots.txt and the exclusions, and changes nothing", async () => {
  using cdn = await serveSite({ '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /theirs'), '*': script });
  using site = await serveSite({
    '/robots.txt': typed('text/plain', 'User-agent: gossamer\nDisallow: /ours'),
    '/': `${['/ours.js', '/excluded.js', `${named(cdn, 'cdn.test')}/theirs.js`, `${named(cdn, 'cdn.test')}/open.js`].map((src) => `<script src=${src}></script>`).join('')}
      <script>fetch('/item', { method: 'DELETE' }).catch(() => {})</script>`,
    '*': script,
  });
  const { outcomes } = await render(site, { exclude_patterns: ['excluded'] });
  expect(outcomes).toEqual({
    '/ours.js': 'robots.txt disallows it',
    '/theirs.js': 'robots.txt disallows it',
    '/excluded.js': expect.stringContaining('exclude_patterns'),
    '/item': 'a crawl sends no DELETE',
    '/open.js': 200,
  });
  expect([site.hits('/ours.js'), site.hits('/excluded.js'), site.hits('/item'), cdn.hits('/theirs.js')]).toEqual([
    0, 0, 0, 0,
  ]);
});

it('gives credentials and cookies to the site alone, also through a redirect', async () => {
  using cdn = await serveSite({ '*': script });
  using site = await serveSite({
    '/': {
      headers: { 'set-cookie': 'visit=1; HttpOnly' },
      body: '<script src=/own.js></script><script src=/away.js></script><script>document.title = "[" + document.cookie + "]"</script>',
    },
    '/own.js': script,
    '/away.js': redirect(302, `${named(cdn, 'cdn.test')}/a.js`),
  });
  const { page } = await render(site, {
    http_auth: { username: 'ada', password: 'pw', scheme: 'Basic' },
    extra_headers: { 'X-Token': 'secret' },
  });
  const sent = (server, path) => server.requests.find((request) => request.path === path).headers;
  expect(sent(site, '/own.js')).toMatchObject({
    authorization: `Basic ${btoa('ada:pw')}`,
    'x-token': 'secret',
    cookie: 'visit=1',
    'user-agent': expect.stringContaining('Gossamer'),
  });
  expect(Object.keys(sent(cdn, '/a.js')).filter((name) => /auth|token|cookie/.test(name))).toEqual([]);
  expect(page('/').title).toBe('[]');
});

it('blocks trackers on request, records what is watched, and fetches a shared script once', async () => {
  using tracker = await serveSite({ '*': script });
  const page = `<script src=/shared.js></script><script src=${named(tracker, 'www.google-analytics.com')}/analytics.js></script><img src=/a.png>`;
  using site = await serveSite({ '/': page + anchors('/two'), '/two': page, '/shared.js': script });
  const blocked = await render(site, { block_trackers: true, watched_resources: ['*.js'] });
  expect(blocked.outcomes).toEqual({ '/shared.js': 200, '/analytics.js': 'it is a tracker' });
  expect([site.hits('/shared.js'), tracker.requests.length]).toEqual([1, 0]);
  expect((await render(site)).outcomes).toEqual({ '/shared.js': 200, '/analytics.js': 200, '/a.png': 404 });
});

it('starts each page with empty storage', async () => {
  const counting = '<script>document.title = localStorage.n = Number(localStorage.n ?? 0) + 1</script>';
  using site = await serveSite({ '/': counting + linking('/two'), '/two': counting });
  expect((await render(site)).page('/two').title).toBe('1');
});
