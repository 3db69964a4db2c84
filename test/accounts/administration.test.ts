import { describe, expect, it } from 'vitest';
import { pilotCrawl } from '../../shared/crawl/control.ts';
import { CRAWLS } from '../../shared/crawl/record.ts';
import { ringAlarm } from '../../shared/projects/schedules.ts';
import { sweep } from '../../shared/upkeep/sweep.ts';
import { storedItems, useServer } from '../support/api.ts';
import { serveSite, until, wide } from '../support/site.ts';

const api = useServer();
const change = ({ id }, user) => api.ok('PUT', `/users/${id}`, { user });
const statusOf = async (client) => (await client.send('GET', '/projects')).status;

describe('users', () => {
  it('are changed only by an admin who has every scope', async () => {
    const user = await api.addUser('extra');
    const narrow = api.as((await api.newToken(['account:read', 'account:write'])).secret);
    const promote = async (client) => (await client.send('PUT', `/users/${user.id}`, { user: { tier: 'admin' } })).json;
    expect([(await promote(user)).code, (await promote(narrow)).code]).toEqual(['tier_too_low', 'unauthorized']);
    expect([(await user.send('GET', '/users')).status, (await narrow.send('GET', '/users')).status]).toEqual([
      403, 200,
    ]);
  });

  it('keep their tokens through a reset of the password, unless the admin revokes them', async () => {
    const user = await api.addUser();
    const script = api.as((await user.newToken()).secret);
    await change(user, { password: 'a second password' });
    expect(await statusOf(script)).toBe(200);
    await change(user, { password: 'a third password', revoke_tokens: true });
    expect([await statusOf(script), await statusOf(api)]).toEqual([401, 200]);
  });

  it('have their crawls paused when they are suspended, and can resume them once reinstated', async () => {
    using site = await serveSite(wide(300));
    const user = await api.addUser();
    const script = api.as((await user.newToken()).secret);
    const crawl = await script.launch(site, { max_speed: 5 });
    const statusNow = async () => (await CRAWLS.find(api.ports.table, Number(crawl.id))).status;
    await change(user, { status: 'suspended' });
    await until(async () => (await statusNow()) === 'paused');
    // As a crawl is that was launched in the very moment of the suspension.
    await pilotCrawl(api.ports, Number(crawl.id), 'resume');
    await sweep(api.ports);
    await until(async () => (await statusNow()) === 'paused');
    await change(user, { status: 'approved' });
    expect((await script.pilot(crawl, 'resume')).state).toBe('running');
    await script.pilot(crawl, 'cancel');
  });

  it('always include an admin: none can put out the first, or themselves', async () => {
    const second = await api.addUser('admin');
    const replies = [
      await second.send('PUT', '/users/1', { user: { password: 'taken over' } }),
      await second.send('DELETE', '/users/1'),
      await second.send('PUT', `/users/${second.id}`, { user: { tier: 'user' } }),
      await api.send('PUT', '/users/1', { user: { status: 'suspended' } }),
      await api.send('DELETE', '/users/1'),
    ];
    expect(replies.map(({ status }) => status)).toEqual([403, 403, 409, 409, 409]);
  });

  it('lose their sessions when they are suspended, and their tokens until they are approved again', async () => {
    const user = await api.addUser();
    const script = api.as((await user.newToken()).secret);
    await change(user, { status: 'suspended' });
    expect([await statusOf(user), await statusOf(script)]).toEqual([401, 403]);
    expect((await api.as().send('POST', '/session', user.login)).json.code).toBe('suspended');
    await change(user, { status: 'approved' });
    expect([await statusOf(user), await statusOf(script)]).toEqual([401, 200]);
  });

  it('are deleted with all that they have, which frees their name', async () => {
    using site = await serveSite({ '/': () => undefined });
    const user = await api.addUser('user', 'leaver');
    const script = api.as((await user.newToken()).secret);
    const { project, config, launchPath } = await user.prepare(site.url('/'), { max_speed: 10 });
    await user.ok('POST', `/projects/${project.id}/scheduled_crawls`, {
      scheduled_crawl: { config_id: config.id, start_date: Date.now() + 86_400_000 },
    });
    await user.ok('POST', '/account/secrets', { secret: { name: 'keys', type: 's3_credentials', value: btoa('{}') } });
    await user.ok('POST', launchPath);
    const kept = () =>
      storedItems(api)
        .map(({ pk, item }) => ({ ...JSON.parse(item), pk }))
        .filter(({ ownerId, deletedAt }) => ownerId === Number(user.id) && !deletedAt)
        .map(({ pk }) => pk);
    expect(kept().toSorted()).toEqual(['configs', 'crawls', 'projects', 'schedules', 'secrets', 'tokens']);

    await api.ok('DELETE', `/users/${user.id}`);
    expect([kept(), await statusOf(user), await statusOf(script)]).toEqual([[], 401, 401]);
    expect((await (await api.addUser('user', 'leaver')).ok('GET', '/projects')).projects).toEqual([]);
  });
});

describe('a tier', () => {
  it('limits the settings of every route that takes them', async () => {
    using site = await serveSite({});
    using elsewhere = await serveSite({});
    const user = await api.addUser();
    const { project, config } = await user.prepare(site.url('/'), { max_speed: 10 });
    const { id: _, use_proxy: __, ...saved } = config;
    const costly = { js_rendering: true, cwv_sample_size: 1, proxy: site.origin };
    const at = `/projects/${project.id}`;
    const refusedKeys = async (method, path, start_url = saved.start_url) =>
      (await user.send(method, path, { crawl_config: { ...saved, ...costly, start_url } })).json.fields?.map(
        ({ name }) => name,
      );

    for (const request of [
      ['POST', `${at}/crawl_configs`],
      ['PUT', `${at}/crawl_configs/${config.id}`],
      ['POST', `${at}/crawl_configs/discover_sitemaps`],
      ['POST', `${at}/launch-crawl`],
      ['POST', '/crawls', elsewhere.url('/')],
    ])
      expect(await refusedKeys(...request), request[1]).toEqual(Object.keys(costly));
    expect([site.requests, (await user.ok('GET', '/projects')).projects.length]).toEqual([[], 1]);

    await change(user, { tier: 'extra' });
    expect(await refusedKeys('POST', `${at}/crawl_configs`)).toEqual(['proxy']);
    await change(user, { tier: 'admin' });
    expect(await refusedKeys('POST', `${at}/crawl_configs`)).toBeUndefined();
  });

  it('that is lost stops what was saved or paused from starting again', async () => {
    using site = await serveSite(wide(500));
    const user = await api.addUser('extra');
    const { launchPath } = await user.prepare(site.url('/'), { max_speed: 10, cwv_sample_size: 1 });
    const { crawl } = await user.ok('POST', launchPath);
    await user.pilot(crawl, 'pause');
    await change(user, { tier: 'user' });
    const resumed = await user.send('POST', `/crawls/${crawl.id}/pilot`, { command: 'resume' });
    expect([resumed.json.code, (await user.send('POST', launchPath)).json.code]).toEqual([
      'tier_too_low',
      'tier_too_low',
    ]);
    await user.pilot(crawl, 'cancel');
  });

  it('of guest does not let a token that only reads start a crawl, even through a session', async () => {
    using site = await serveSite({});
    const user = await api.addUser();
    const { secret } = await user.newToken(['projects:read']);
    await change(user, { tier: 'guest' });
    const reader = await api.signIn({ token: secret });
    expect((await reader.send('POST', '/crawls', { crawl_config: { start_url: site.url('/') } })).status).toBe(403);
  });
});

/** Schedules a crawl that will never be answered. The result rings its alarm, and gives the crawl's record. */
async function schedule(server, user, site, settings) {
  const { project, config } = await user.prepare(site.url('/'), { max_speed: 10, ...settings });
  const dueAt = Date.now() + 3_600_000;
  const { scheduled_crawl } = await user.ok('POST', `/projects/${project.id}/scheduled_crawls`, {
    scheduled_crawl: { config_id: config.id, start_date: dueAt },
  });
  return async () => {
    await ringAlarm(server.ports, { scheduleId: Number(scheduled_crawl.id), dueAt });
    return (await CRAWLS.list(server.ports.table)).find(({ projectId }) => projectId === Number(project.id));
  };
}

describe('a schedule', () => {
  it.each([
    [{ status: 'suspended' }, {}, { status: 'cancelled', error: expect.stringContaining('suspended') }],
    [{ tier: 'user' }, { js_rendering: true }, { status: 'cancelled', error: 'js_rendering needs the extra tier.' }],
    [{ tier: 'extra' }, { max_speed: 50 }, { status: 'cancelled', error: expect.stringContaining('verified') }],
    [{ tier: 'user' }, {}, { status: 'running', fastOn: '127.0.0.1' }],
  ])('of an admin who has become %o is held to that, with %o', async (standing, settings, outcome) => {
    using site = await serveSite({ '/robots.txt': () => undefined });
    const user = await api.addUser('admin');
    const ring = await schedule(api, user, site, settings);
    await change(user, standing);
    expect(await ring()).toMatchObject(outcome);
    await api.ok('DELETE', `/users/${user.id}`);
  });
});

describe('a schedule on a local server', () => {
  const local = useServer({ entrance: { isLocal: true } });

  it("runs as an admin's, whatever tier its owner has", async () => {
    using site = await serveSite({ '/robots.txt': () => undefined });
    const user = await local.addUser('user');
    const crawl = await (await schedule(local, user, site, { max_speed: 50 }))();
    expect(crawl.status).toBe('running');
    await user.pilot(crawl, 'cancel');
  });
});
