import { afterEach, describe, expect, it, vi } from 'vitest';
import { ALL_GUEST_CRAWLS, GUEST_CRAWLS, GUEST_EXPORTS, takeGuestCrawl } from '../../shared/accounts/guests.ts';
import { sweep } from '../../shared/upkeep/sweep.ts';
import { ADMIN_SECRET, storedItems, useServer } from '../support/api.ts';
import { linking, range, serveSite } from '../support/site.ts';

const DAY_MS = 86_400_000;
const GUEST = { guest: true };
afterEach(() => vi.useRealTimers());

const silentSite = () => serveSite({ '/robots.txt': () => undefined });
const start = (guest, site, more) =>
  guest.send('POST', '/crawls', { crawl_config: { start_url: site.url('/'), ...more } });
const crawlsLeft = async (guest) => (await guest.ok('GET', '/session')).session.crawls_remaining;

describe('by default', () => {
  const api = useServer();

  it('there are no guests', async () => {
    const { status, json } = await api.as().send('POST', '/session', GUEST);
    expect([status, json.code]).toEqual([403, 'guests_off']);
  });

  it('forwarding headers are not believed', async () => {
    const { setCookie } = await api.with({ 'x-forwarded-proto': 'https' }).signIn({ token: ADMIN_SECRET });
    const guess = { username: 'nobody', password: 'x'.repeat(73) };
    const replies = await Promise.all(
      range(11, (at) => api.as().send('POST', '/session', guess, { 'x-forwarded-for': `192.0.2.${at}` })),
    );
    expect([setCookie.includes('Secure'), replies.filter(({ status }) => status === 429).length]).toEqual([false, 1]);
  });
});

describe('a guest', () => {
  const api = useServer({ entrance: { allowsGuests: true, trustedProxies: ['127.0.0.1'] } });
  const from = (host) => api.as().with({ 'x-forwarded-for': `192.0.2.${host}` });

  it('gets three crawls for an address, however many sessions ask at once', async () => {
    using site = await silentSite();
    const guests = await Promise.all(range(5, () => from(1).signIn(GUEST)));
    const replies = await Promise.all(guests.map((guest) => start(guest, site)));
    expect(replies.map(({ status }) => status).toSorted()).toEqual([200, 200, 200, 429, 429]);
    expect((await from(1).send('POST', '/session', GUEST)).json.message).toBe(
      'Guest crawl limit reached (3 per 24 hours)',
    );
    expect([await crawlsLeft(guests[0]), await crawlsLeft(await from(2).signIn(GUEST))]).toEqual([0, 3]);

    for (const [at, { json }] of replies.entries()) {
      expect((await guests[at].ok('GET', '/crawls')).crawls).toHaveLength(json.crawl ? 1 : 0);
      if (json.crawl) await guests[at].pilot(json.crawl, 'cancel');
    }
  });

  it('chooses no setting, and is not charged for a refusal', async () => {
    using site = await silentSite();
    const guest = await from(3).signIn(GUEST);
    expect([(await start(guest, site, { max_url: 501 })).json.code, await crawlsLeft(guest)]).toEqual([
      'tier_too_low',
      3,
    ]);
  });

  it('may read, and export a few times, but has no other way to crawl or to stay', async () => {
    using site = await serveSite({ '/': linking() });
    const guest = await from(4).signIn(GUEST);
    const crawl = await guest.reach((await start(guest, site)).json.crawl, 'done');
    expect([crawl.crawl_config.max_url, (await guest.pages(crawl)).length]).toEqual([500, 1]);
    for (const [method, path, body] of [
      ['POST', `/projects/${crawl.project_id}/launch-crawl`],
      ['POST', `/projects/${crawl.project_id}/scheduled_crawls`],
      ['POST', `/crawls/${crawl.id}/pilot`, { command: 'archive' }],
      ['POST', '/account/tokens'],
      ['PUT', '/account/password'],
    ])
      expect((await guest.send(method, path, body)).json.message, path).toBe('A guest cannot do this.');

    const data_export = { data_type: 'page', resource_id: crawl.id, output_format: 'parquet', fields: ['url'] };
    for (let made = 0; made < GUEST_EXPORTS; made++) await guest.ok('POST', '/account/data_exports', { data_export });
    expect((await guest.send('POST', '/account/data_exports', { data_export })).json.type).toBe('quota_error');
  });

  it('is let in 30 times a day from an address', async () => {
    const replies = await Promise.all(range(31, () => from(5).send('POST', '/session', GUEST)));
    expect(replies.filter(({ status }) => status !== 200).map(({ status }) => status)).toEqual([429]);
  });

  it('is no account, and is shut out after a day', async () => {
    const guest = await from(6).signIn(GUEST);
    expect((await api.ok('GET', '/users')).users.map(({ username }) => username)).toEqual(['admin']);
    expect((await api.send('PUT', `/users/${guest.session.user.id}`, { user: { tier: 'user' } })).status).toBe(404);
    vi.setSystemTime(Date.now() + DAY_MS);
    expect((await guest.send('GET', '/crawls')).status).toBe(401);
  });
});

describe('the daily sweep', () => {
  const api = useServer({ entrance: { allowsGuests: true } });
  const counts = () =>
    Object.fromEntries(
      ['users', 'projects', 'sessions', 'allowances'].map((pk) => [
        pk,
        storedItems(api).filter((item) => item.pk === pk).length,
      ]),
    );

  it('drops departed guests with all that they have, spent allowances and ended sessions, and nothing else', async () => {
    using site = await silentSite();
    const user = await api.addUser();
    await user.prepare(site.url('/'), { max_speed: 10 });
    await start(await api.signIn(GUEST), site);
    expect(counts()).toEqual({ users: 2, projects: 2, sessions: 2, allowances: 7 });

    await sweep(api.ports, Date.now() + DAY_MS);
    expect(counts()).toEqual({ users: 1, projects: 1, sessions: 1, allowances: 0 });
    await sweep(api.ports, Date.now() + 14 * DAY_MS);
    expect(counts()).toEqual({ users: 1, projects: 1, sessions: 0, allowances: 0 });
  });
});

describe('all guests together', () => {
  const api = useServer({ entrance: { allowsGuests: true, trustedProxies: ['127.0.0.1'] } });
  const from = (host) => api.as().with({ 'x-forwarded-for': `192.0.2.${host}` });

  it('have a limit on crawls, from however many addresses', async () => {
    using site = await silentSite();
    const guest = await from(200).signIn(GUEST);
    for (let at = 1; at < ALL_GUEST_CRAWLS.limit; at++) await takeGuestCrawl(api.ports.table, `192.0.2.${at}`);
    expect([await crawlsLeft(guest), (await start(guest, site)).status]).toEqual([1, 200]);
    const refusals = [await start(guest, site), await from(201).send('POST', '/session', GUEST)];
    expect(refusals.map(({ status, json }) => [status, /^Guests have used all/.test(json.message)])).toEqual([
      [429, true],
      [429, true],
    ]);
    expect(await GUEST_CRAWLS.used(api.ports.table, '192.0.2.200')).toBe(1);
  });
});
