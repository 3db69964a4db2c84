import { describe, expect, it } from 'vitest';
import { useServer } from '../support/api.ts';
import { serveSite } from '../support/site.ts';
import { scriptAt, signedIn } from './client.ts';

const account = { username: 'editor', email: 'editor@example.com', password: 'long-enough-1' };

describe('a server with accounts', () => {
  const api = useServer({ entrance: { allowsGuests: true } });

  it('takes a user from registering to logging out', async () => {
    const script = scriptAt(api);
    const register = (change) => script.refusal('POST', 'register', { ...account, ...change });
    expect(await register({ email: undefined })).toBe('400 Missing required fields');
    expect(await register({ password: 'short' })).toBe('400 Password must be at least 8 characters');
    expect(await register({ username: ['editor'] })).toMatch(/^400 username must be text/);
    expect(await script.post('register', account)).toEqual({ success: true, message: 'Registration successful' });
    expect(await register({ email: 'other@example.com' })).toBe('400 Username already exists');
    expect(await register({ username: 'other' })).toBe('400 Email already exists');
    expect(await script.refusal('POST', 'login', account)).toMatch(/^403 Account not verified/);
    expect(await script.refusal('POST', 'login', { username: 'admin' })).toBe('400 Missing required fields');

    const { id } = (await api.ok('GET', '/users')).users.find(({ username }) => username === 'editor');
    await api.ok('PUT', `/users/${id}`, { user: { status: 'approved' } });
    await script.post('login', { username: account.email, password: account.password });
    expect((await script.get('user/info')).user).toEqual({
      id: Number(id),
      username: 'editor',
      tier: 'user',
      crawls_today: 0,
      crawls_remaining: null,
    });
    await script.post('logout');
    expect(await script.refusal('GET', 'user/info')).toBe('401 Authentication required');
  });

  it("keeps each session's crawl apart, and shares the user's history", async () => {
    using site = await serveSite({ '/': '<title>One</title>' });
    const first = await signedIn(api, 'user');
    const second = scriptAt(api);
    await second.post('login', first.account);

    await first.crawl(site);

    expect(await second.get('crawl_status')).toMatchObject({ status: 'idle', is_running: false, urls: [] });
    expect((await second.get('crawls/list')).total).toBe(1);
    expect((await second.get('user/info')).user.crawls_today).toBe(1);
  });

  it('lets a guest crawl and export, without settings, and counts only the crawls that began', async () => {
    using site = await serveSite({ '/': '<title>One</title>' });
    const guest = scriptAt(api);
    await guest.post('guest-login');
    expect(await guest.refusal('GET', 'get_settings')).toMatch(/^403/);
    expect(await guest.refusal('POST', 'save_settings', { maxDepth: 1 })).toMatch(/^403/);
    expect(await guest.refusal('POST', 'start_crawl', { url: 'nonsense' })).toBe('400 Invalid URL format');

    await guest.post('start_crawl', { url: site.url('/') });
    await guest.completed();

    expect(await guest.get('export_stream?fields=title')).toBe('title\r\nOne\r\n');
    expect((await guest.get('user/info')).user).toEqual({
      id: null,
      username: 'guest',
      tier: 'guest',
      crawls_today: 1,
      crawls_remaining: 2,
    });
  });
});

describe('a local server', () => {
  const api = useServer({ entrance: { isLocal: true } });

  it('lets in a client that gives no password, but not one that gives a wrong one', async () => {
    const script = scriptAt(api);
    expect(await script.refusal('POST', 'login', account)).toBe('401 Invalid username or password');
    await script.post('login', { username: 'some-client' });
    expect((await script.get('user/info')).user.tier).toBe('admin');
  });
});
