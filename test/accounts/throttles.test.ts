import { afterEach, describe, expect, it, vi } from 'vitest';
import { MAX_PENDING } from '../../shared/accounts/sign-in.ts';
import { nextUserId, USERS } from '../../shared/accounts/users.ts';
import { PASSWORD, storedText, useServer } from '../support/api.ts';
import { range } from '../support/site.ts';

const api = useServer({ entrance: { trustedProxies: ['127.0.0.1'] } });
afterEach(() => vi.useRealTimers());

/** It is too long to be anyone's, and so is refused without the wait for bcrypt. */
const GUESS = 'x'.repeat(73);
const from = (host) => api.as().with({ 'x-forwarded-for': `192.0.2.${host}` });
const logIn = (host, username, password = GUESS) => from(host).send('POST', '/session', { username, password });

async function tally(replies) {
  const groups = Object.groupBy(await Promise.all(replies), ({ status }) => status);
  return Object.fromEntries(Object.entries(groups).map(([status, { length }]) => [status, length]));
}

describe('failed logins', () => {
  it('stop at 10 for an account and an address, even all at once, for 15 minutes', async () => {
    const { username } = (await api.addUser()).login;
    const names = [username, username.toUpperCase(), `${username}@example.com`];
    expect(await tally(range(18, (at) => logIn(1, names[at % 3], `guess ${at}`)))).toEqual({ 401: 10, 429: 8 });

    const { status, headers, json } = await logIn(1, username, PASSWORD);
    expect([status, json.type, Number(headers.get('retry-after')) > 0]).toEqual([429, 'too_many_requests', true]);
    expect((await logIn(2, username, PASSWORD)).status).toBe(200);
    vi.setSystemTime(Date.now() + 15 * 60_000);
    expect((await logIn(1, username, PASSWORD)).status).toBe(200);
  });

  it('count a name that nobody has in the same way, and do not store it', async () => {
    const names = ['my-secret-word', ' MY-SECRET-WORD'];
    expect(await tally(range(12, (at) => logIn(3, names[at % 2])))).toEqual({ 401: 10, 429: 2 });
    expect(storedText(api)).not.toContain('my-secret-word');
  });

  it('stop at 50 for an address', async () => {
    expect(await tally(range(55, (at) => logIn(4, `name-${at}`)))).toEqual({ 401: 50, 429: 5 });
  });

  it('stop at 100 for an account', async () => {
    const { username } = (await api.addUser()).login;
    expect(await tally(range(105, (at) => logIn(100 + at, username)))).toEqual({ 401: 100, 429: 5 });
  });

  it('are neither added to nor forgiven by one that succeeds', async () => {
    const { username } = (await api.addUser()).login;
    await tally(range(9, () => logIn(5, username)));
    expect((await logIn(5, username, PASSWORD)).status).toBe(200);
    expect(await tally(range(2, () => logIn(5, username)))).toEqual({ 401: 1, 429: 1 });
  });

  it('include wrong tries to change a password', async () => {
    const user = await api.addUser();
    const change = () => user.send('PUT', '/account/password', { current_password: GUESS, password: PASSWORD });
    expect(await tally(range(11, change))).toEqual({ 400: 10, 429: 1 });
  });
});

it('takes no registration while 200 wait, and counts 20 tries an hour from an address', async () => {
  const { table } = api.ports;
  for (const username of range(MAX_PENDING, (at) => `waiting-${at}`))
    await USERS.create(table, { id: await nextUserId(table), username, status: 'pending', expiresAt: null });
  const user = { username: 'latecomer', email: 'latecomer@example.com', password: PASSWORD };
  const register = (host) => from(host).send('POST', '/registrations', { user });
  expect(await tally(range(22, () => register(6)))).toEqual({ 403: 20, 429: 2 });
  expect((await register(7)).json.type).toBe('quota_error');
});
