import { request } from 'undici';
import { expect, it } from 'vitest';
import { PASSWORD, useServer } from '../support/api.ts';
import { launchBrowser } from '../support/browser.ts';
import { serveSite } from '../support/site.ts';

const api = useServer({ entrance: { isLocal: true } });
const userOf = async (client) => (await client.ok('GET', '/session')).session.user;

it('takes whoever has no cookie for the admin, but not a wrong token or an ended session', async () => {
  const ended = await api.addUser();
  await ended.ok('DELETE', '/session');
  const replies = await Promise.all([api.as(), api.as('wrong'), ended].map((client) => client.send('GET', '/users')));
  expect(replies.map(({ status }) => status)).toEqual([200, 401, 401]);
  expect(replies[2].headers.get('set-cookie')).toMatch(/^session=; Max-Age=0/);
  expect([(await userOf(api.as())).username, await userOf(api.as('wrong'))]).toEqual(['admin', null]);
});

it('lets a new account in at once, as an admin with things of its own', async () => {
  const login = { username: 'author', password: PASSWORD };
  await api.as().ok('POST', '/registrations', { user: { ...login, email: 'author@example.com' } });
  await api.as().prepare('https://example.com/');
  const user = await api.signIn(login);
  expect([user.session.user.tier, (await user.ok('GET', '/projects')).projects]).toEqual(['admin', []]);
});

it.each([
  ['localhost:5000', 200],
  ['127.0.0.1', 200],
  ['example.com', 403],
  ['localhost.example.com', 403],
  ['127.0.0.1.example.com:5000', 403],
])('answers for the host %s with %i', async (host, status) => {
  for (const path of ['/health', '/api/v2/projects']) {
    const { statusCode, body } = await request(api.url + path, { headers: { host } });
    expect(statusCode, await body.text()).toBe(status);
  }
});

it('lets no page on another port change or read anything in a real browser, though that sends the cookie', async () => {
  const user = await api.addUser();
  const target = `${api.url}/api/v2/projects`;
  // A plain-text form sends `name=value`, which this makes into JSON.
  using other = await serveSite({
    '/': `<form method=post enctype=text/plain action="${target}">
      <input name='{"project":{"start_url":"https://example.com/","name":"a' value='b"}}'><button>Send</button></form>`,
  });
  await using browser = await launchBrowser();
  const page = await browser.newPage();
  await page
    .context()
    .addCookies([{ name: 'session', value: user.cookie.split('=')[1], url: api.url, sameSite: 'Strict' }]);
  const body = JSON.stringify({ project: { name: 'Planted', start_url: 'https://example.com/' } });

  await page.goto(other.url('/'));
  const outcomes = await page.evaluate(
    ([url, body]) =>
      Promise.all(
        [
          { method: 'POST', body, mode: 'no-cors', referrerPolicy: 'no-referrer' },
          { method: 'POST', body, headers: { 'x-oncrawl-token': '' } },
          { method: 'GET' },
        ].map((init) =>
          fetch(url, { ...init, credentials: 'include' }).then(
            (reply) => reply.text(),
            () => '',
          ),
        ),
      ),
    [target, body],
  );
  const [posted] = await Promise.all([page.waitForResponse(target), page.getByRole('button').click()]);

  expect([outcomes, posted.status(), await posted.request().headerValue('cookie')]).toEqual([
    ['', '', ''],
    403,
    user.cookie,
  ]);
  expect((await user.ok('GET', '/projects')).projects).toEqual([]);
  await page.goto(`${api.url}/api/v2/session`);
  expect(await page.textContent('body')).toContain(user.login.username);
});
