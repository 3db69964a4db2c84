import { afterEach, describe, expect, it, vi } from 'vitest';
import { PASSWORD, storedText, useServer } from '../support/api.ts';

const api = useServer({ entrance: { trustedProxies: ['127.0.0.1'] } });
const DAY_MS = 86_400_000;
afterEach(() => vi.useRealTimers());

const statusOf = async (client) => (await client.send('GET', '/projects')).status;
const logIn = (username, password = PASSWORD) => api.as().send('POST', '/session', { username, password });
const register = (username, more) =>
  api.as().send('POST', '/registrations', {
    user: { username, email: `${username}@example.com`, password: PASSWORD, ...more },
  });

describe('a registration', () => {
  it('waits for an admin, and then signs in by name or address in any letter case', async () => {
    const { user } = (await register('Author')).json;
    expect(user).toMatchObject({ username: 'Author', tier: 'user', status: 'pending' });
    const early = await logIn('Author');
    expect([early.status, early.json.code, early.headers.has('set-cookie')]).toEqual([403, 'not_approved', false]);

    await api.ok('PUT', `/users/${user.id}`, { user: { status: 'approved' } });
    for (const username of ['author', 'AUTHOR@example.com'])
      expect((await api.signIn({ username, password: PASSWORD })).session.user.id).toBe(user.id);
  });

  it.each([
    [{ password: 'seven 7' }, 'Password must be at least 8 characters'],
    [{ password: 'é'.repeat(37) }, 'Password must be at most 72 bytes'],
    [{ username: 'two words' }, 'Username must be up to 64'],
    [{ username: 'other@example.com' }, 'Username must be up to 64'],
    [{ username: 'ＡＤＭＩＮ' }, 'Username already exists'],
    [{ email: 'nowhere' }, 'Email must be an e-mail address'],
    [{ tier: 'admin' }, 'tier is not'],
  ])('of %o is refused', async (more, message) => {
    const { status, json } = await register('reader', more);
    expect([status, json.message]).toEqual([400, expect.stringContaining(message)]);
  });

  it('gives a name to one of two who ask at once, and keeps none for a refused address', async () => {
    const replies = await Promise.all([register('twin'), register('TWIN', { email: 'second@example.com' })]);
    expect(replies.map(({ status }) => status).toSorted()).toEqual([200, 400]);
    const { email } = replies.find(({ status }) => status === 200).json.user;
    expect((await register('third', { email })).json.message).toBe('Email already exists');
    expect((await register('third')).status).toBe(200);
  });
});

describe('a login', () => {
  it('says the same of a wrong name, a wrong password and an account that has none', async () => {
    const { login } = await api.addUser();
    for (const reply of [await logIn('nobody'), await logIn(login.username, 'wrong'), await logIn('admin', '')])
      expect([reply.status, reply.json.message]).toEqual([401, 'Invalid username or password']);
  });

  it('takes all 72 bytes of a password, however its accents are written, and no more', async () => {
    const { id, login } = await api.addUser();
    const password = 'é'.repeat(36);
    await api.ok('PUT', `/users/${id}`, { user: { password } });
    expect((await logIn(login.username, password.normalize('NFD'))).status).toBe(200);
    expect((await logIn(login.username, `${password}!`)).status).toBe(401);
  });

  it('sets a cookie that scripts and other sites cannot use, and that is Secure over HTTPS', async () => {
    const token = (await api.newToken()).secret;
    const flagsOf = ({ setCookie }) => setCookie.split('; ').filter((flag) => !/^(?:session|Max-Age)=/.test(flag));
    expect(flagsOf(await api.signIn({ token }))).toEqual(['Path=/', 'HttpOnly', 'SameSite=Strict']);
    expect(flagsOf(await api.with({ 'x-forwarded-proto': 'https' }).signIn({ token }))).toContain('Secure');
  });

  it('leaves no password and no cookie in the store, and no hash in a reply', async () => {
    const { cookie, session } = await api.addUser();
    const stored = storedText(api);
    expect([stored.includes('$2b$11$'), stored.includes(PASSWORD), stored.includes(cookie.slice(-20))]).toEqual([
      true,
      false,
      false,
    ]);
    expect(JSON.stringify([session, await api.ok('GET', '/users')])).not.toMatch(/\$2b\$|gss_/);
  });
});

describe('a session', () => {
  it('ends at logout, even for someone who kept its cookie, and leaves the others', async () => {
    const one = await api.addUser();
    const other = await api.signIn(one.login);
    expect((await one.send('DELETE', '/session')).headers.get('set-cookie')).toMatch(/^session=; Max-Age=0/);
    expect([await statusOf(one), await statusOf(other)]).toEqual([401, 200]);
    expect((await one.ok('GET', '/session')).session.user).toBeNull();
  });

  it('ends when its browser signs in again', async () => {
    const first = await api.addUser();
    const second = await first.signIn(first.login);
    expect([await statusOf(first), await statusOf(second)]).toEqual([401, 200]);
  });

  it('lasts 14 days', async () => {
    const user = await api.addUser();
    expect(Number(/Max-Age=(\d+)/.exec(user.setCookie)[1]) / 86_400).toBeCloseTo(14);
    vi.setSystemTime(Date.now() + 13.9 * DAY_MS);
    expect(await statusOf(user)).toBe(200);
    vi.setSystemTime(Date.now() + 0.2 * DAY_MS);
    expect(await statusOf(user)).toBe(401);
  });

  it("is found beside another program's cookie of the same name", async () => {
    const { cookie } = await api.signIn({ token: (await api.newToken()).secret });
    for (const header of [`session=theirs; ${cookie}`, `${cookie}; session=theirs`])
      expect(await statusOf(api.as().with({ cookie: header }))).toBe(200);
  });

  it('that a token opened has its scopes, and ends with it', async () => {
    const user = await api.addUser();
    const { id, secret } = await user.newToken(['projects:read']);
    const reader = await api.signIn({ token: secret });
    expect(reader.session).toMatchObject({ scopes: ['projects:read'], user: { id: user.id, email: null } });
    expect([await statusOf(reader), (await reader.send('GET', '/account')).status]).toEqual([200, 403]);
    await user.ok('DELETE', `/account/tokens/${id}`);
    expect(await statusOf(reader)).toBe(401);
  });
});

describe('a new password', () => {
  const password = 'another good one';

  it('needs the old one and every scope, and ends the other sessions', async () => {
    const user = await api.addUser();
    const other = await api.signIn(user.login);
    const narrow = api.as((await user.newToken(['account:write'])).secret);
    const change = async (client, current_password) =>
      (await client.send('PUT', '/account/password', { current_password, password })).status;

    expect([await change(user), await change(narrow, PASSWORD), await change(user, PASSWORD)]).toEqual([400, 403, 204]);
    expect([await statusOf(user), await statusOf(other)]).toEqual([200, 401]);
    const { username } = user.login;
    expect([(await logIn(username)).status, (await logIn(username, password)).status]).toEqual([401, 200]);
  });

  it('from an admin ends every session, the one that an earlier change spared too', async () => {
    const user = await api.addUser();
    await user.send('PUT', '/account/password', { current_password: PASSWORD, password: 'one in between' });
    await api.ok('PUT', `/users/${user.id}`, { user: { password } });
    expect([await statusOf(user), (await logIn(user.login.username, password)).status]).toEqual([401, 200]);
  });

  it("does not undo an admin's reset that comes while it is being hashed", async () => {
    const user = await api.addUser();
    const { table } = api.ports;
    const update = table.update.bind(table);
    const spy = vi.spyOn(table, 'update').mockImplementation(async (key, change) => {
      if (change.set.passwordHash) {
        spy.mockRestore();
        await api.ok('PUT', `/users/${user.id}`, { user: { password } });
      }
      return update(key, change);
    });
    const { status } = await user.send('PUT', '/account/password', { current_password: PASSWORD, password: PASSWORD });
    expect([status, await statusOf(user), (await logIn(user.login.username, password)).status]).toEqual([
      409, 401, 200,
    ]);
  });

  it('is set by the first admin, who has only a token until then', async () => {
    const admin = await api.signIn({ token: (await api.newToken()).secret });
    expect(admin.session.user).toMatchObject({ id: '1', username: 'admin', has_password: false });
    expect((await admin.send('PUT', '/account/password', { password })).status).toBe(204);
    expect([await statusOf(admin), (await logIn('admin', password)).json.session.user.tier]).toEqual([200, 'admin']);
  });
});
