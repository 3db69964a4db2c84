import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it, vi } from 'vitest';
import { PUBLIC_ONLY } from '../../shared/http/address-guard.ts';
import { requestLogin } from '../../shared/logins/requests.ts';
import { unpack } from '../../shared/text/zstd.ts';
import { storedItems, useServer } from '../support/api.ts';
import { heldPage, linking, serveSite, until } from '../support/site.ts';

// So that no window opens on a developer's screen.
vi.stubEnv('CI', '1');
const api = useServer();
const FORM =
  '<form method=post action=/session><input name=user value=ada><input type=password name=word value=open></form>';
const given = (cookie, more) => ({ ...more, headers: { 'set-cookie': cookie, ...more?.headers } });
const portal = await serveSite({
  '/self': given('csrf=1', { body: `${FORM}<script>setTimeout(() => document.forms[0].submit(), 300)</script>` }),
  '/session': ({ request }) =>
    request.method === 'POST' && request.headers.cookie === 'csrf=1'
      ? given('sid=SECRET-3; HttpOnly', { status: 303, headers: { location: '/home' } })
      : { status: 403 },
  '/home': 'Welcome',
  '/form': given('csrf=1', { body: FORM }),
  '/robots.txt': 'User-agent: *\nDisallow: /',
});
afterAll(() => portal[Symbol.dispose]());

function everythingStored() {
  const files = readdirSync(api.folder.path, { recursive: true, withFileTypes: true }).filter((one) => one.isFile());
  return files
    .filter(({ name, parentPath }) => !name.endsWith('.tmp') && !parentPath.includes('scratch'))
    .map(({ name, parentPath }) =>
      (name.endsWith('.zst') ? unpack : Buffer.from)(readFileSync(join(parentPath, name))).toString('latin1'),
    )
    .join();
}

async function logIn(client, path) {
  const { status, json } = await client.request('POST', '/vault/request-login', {
    domain: '127.0.0.1',
    loginURL: portal.url(path),
  });
  expect(status).toBe(202);
  return until(async () => {
    const { login_request } = await client.ok('GET', `/account/login_requests/${json.id}`);
    return login_request.state !== 'running' && login_request;
  }, 100);
}

async function crawlLoggedIn(js_rendering) {
  const held = heldPage(linking());
  using other = await serveSite({ '*': linking() });
  const abroad = other.url('/').replace('127.0.0.1', 'localhost');
  using site = await serveSite({
    '/': given('sid=SECRET-2; Path=/', {
      body: `${linking('/inner', '/logout', abroad)}<img src="${abroad}a.png"><img src="/sign-out">`,
    }),
    '/inner': held,
  });
  const cookies = '127.0.0.1\tFALSE\t/\tFALSE\t0\tsid\tSECRET-1\nlocalhost\tFALSE\t/\tFALSE\t0\tforeign\tSECRET-0';
  await api.ok('POST', '/account/logins', { login: { domain: site.origin, cookies } });
  const crawl = await api.launch(site, { use_saved_logins: true, check_external_links: true, js_rendering });
  await until(() => site.hits('/inner'));
  expect(everythingStored()).toContain('"isSealed":true');
  expect(everythingStored()).not.toContain('SECRET');
  held.release();
  await api.reach(crawl, 'done');

  const sent = (path) => site.requests.find((request) => request.path === path).headers.cookie;
  expect([sent('/'), sent('/inner')]).toEqual(['sid=SECRET-1', 'sid=SECRET-2']);
  expect(other.hits(js_rendering ? '/a.png' : '/')).toBeGreaterThan(0);
  expect(other.requests.filter(({ headers }) => headers.cookie)).toEqual([]);
  expect(site.hits('/logout') + site.hits('/sign-out')).toBe(0);
  expect(await api.pages(crawl, { fields: ['url', 'fetch_status'] })).toContainEqual({
    url: site.url('/logout'),
    fetch_status: 'logs_out',
  });
  expect((await api.ok('GET', '/account/logins')).logins).toMatchObject([
    {
      domain: '127.0.0.1',
      cookies: [{ name: 'sid', domain: '127.0.0.1', path: '/', secure: false, expires_at: null }],
    },
  ]);
  expect(everythingStored()).not.toContain('SECRET');

  site.requests.length = 0;
  await api.crawl(site, { max_url: 1, resource_checker: false });
  expect(sent('/')).toBeUndefined();
  await api.ok('DELETE', '/account/logins/127.0.0.1');
  expect((await api.ok('GET', '/account/logins')).logins).toEqual([]);
}

it('crawls with a saved login, which stays secret and is not logged out', () => crawlLoggedIn(false));

it('keeps to the same in a browser', () => crawlLoggedIn(true));

it('captures a login that needs nobody, and deletes it with its user', async () => {
  const user = await api.addUser('extra');
  expect(await logIn(user, '/self')).toMatchObject({ state: 'done', error: null });
  const [{ source, cookies }] = (await user.ok('GET', '/account/logins')).logins;
  expect([source, ...cookies.map(({ name }) => name).sort()]).toEqual(['browser', 'csrf', 'sid']);
  expect(everythingStored()).not.toContain('SECRET');

  await api.ok('DELETE', `/users/${user.id}`);
  expect(storedItems(api).filter(({ pk }) => /^saved-logins|^login-requests/.test(pk))).toEqual([]);
});

it('gives up on a page that waits for a person', { tags: ['slow'] }, async () => {
  const failed = await logIn(api, '/form');
  expect(failed).toMatchObject({ state: 'failed', error: expect.stringMatching(/waits for a person.*--auth-file/) });
});

it('refuses a login page that is elsewhere, out of reach, or above the tier', async () => {
  const ask = async (client, domain, loginURL) => {
    const { status, json } = await client.request('POST', '/vault/request-login', { domain, loginURL });
    return `${status} ${json.error}`;
  };
  expect(await ask(api, 'shop.test', portal.url('/self'))).toMatch(/^400 loginURL must be on shop\.test/);
  expect(await ask(api, '127.0.0.1', 'file:///SECRET')).toMatch(/^400 loginURL must be an http(?!.*SECRET)/);
  expect(await ask(await api.addUser('user'), '127.0.0.1', portal.url('/self'))).toMatch(/^403 .*extra tier/);
  const admin = { userId: 1, tier: 'admin', scopes: ['account:write'] };
  const wanted = { domain: '127.0.0.1', url: portal.url('/self'), key: 'url' };
  await expect(requestLogin({ ...api.ports, reach: PUBLIC_ONLY }, admin, wanted)).rejects.toThrow(/loopback address/);
});
