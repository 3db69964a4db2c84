import { field, PASSWORD } from '../support/api.ts';
import { heldPage, until } from '../support/site.ts';
import { ORIGIN, SPRING, SUMMER, serveNursery, TRADE, TRADE_LOGIN } from './nursery.ts';

/** It must not come due in a later run of the tests. */
const FAR_AHEAD = Date.UTC(2099, 2, 21);

/** Fills an empty server through its API. It gives what a test needs to know of the store. */
export async function furnish(admin) {
  const nursery = { origin: ORIGIN, open: SPRING, guarded: TRADE, login: TRADE_LOGIN };
  using site = await serveNursery(nursery);
  const [owner, other] = [await admin.addUser('user', 'florence'), await admin.addUser('extra', 'linnaeus')];
  const tokens = {
    owner: (await owner.newToken()).secret,
    reader: (await owner.newToken(['projects:read'])).secret,
    other: (await other.newToken()).secret,
  };
  const ids = await addFinishedCrawls(owner, site);
  await addBelongings(owner, ids);
  // The command sees only the admin's crawls.
  await admin.crawl(site);
  const paused = await addPausedCrawl(owner, site);
  return {
    tokens,
    login: { username: owner.login.username, password: PASSWORD },
    ids: { ...ids, paused: paused.id },
    fetchedBeforePause: Object.keys(TRADE).filter((path) => site.hits(path) > 0),
    site: { ...nursery, open: SUMMER },
  };
}

async function addFinishedCrawls(api, site) {
  const custom_fields = [{ name: 'price', css: '.price' }];
  const { project, config, launchPath } = await api.prepare(site.url('/'), { max_speed: 10, rules: {}, custom_fields });
  const crawl = async () => (await api.reach((await api.ok('POST', launchPath)).crawl, 'done')).id;
  const earlier = await crawl();
  Object.assign(site.routes, SUMMER);
  const later = await crawl();
  await api.ok('PUT', `/projects/${project.id}`, { project: { search: true, public_search: true } });
  await api.ok('GET', `/crawls/${later}/search?q=shade`);
  const crawl_over_crawl = { previous_crawl_id: earlier, current_crawl_id: later };
  const comparison = (await api.ok('POST', '/crawl_over_crawls', { crawl_over_crawl })).crawl_over_crawl.id;
  await until(async () => (await api.ok('GET', `/crawl_over_crawls/${comparison}`)).crawl_over_crawl.status === 'done');
  return { project: project.id, config: config.id, earlier, later, comparison };
}

async function addBelongings(api, { project, config }) {
  const scheduled_crawl = { config_id: config, recurrence: 'month', start_date: FAR_AHEAD };
  await api.ok('POST', `/projects/${project}/scheduled_crawls`, { scheduled_crawl });
  const groups = [{ name: 'Plants', oql: field('url', 'contains', '/plants/') }];
  await api.ok('POST', `/projects/${project}/page_group_lists`, { page_group_list: { name: 'Beds', groups } });
  const value = btoa(JSON.stringify({ access_key: 'trowel', secret_key: 'dibber' }));
  await api.ok('POST', '/account/secrets', { secret: { name: 'potting', type: 's3_credentials', value } });
  await api.ok('POST', '/account/logins', { login: { domain: 'seeds.test', cookies: [{ name: 'id', value: '7' }] } });
  await api.ok('POST', `/projects/${project}/rankings/keywords`, { keywords: ['shade plants'] });
}

async function addPausedCrawl(api, site) {
  const held = heldPage(TRADE['/trade/2']);
  site.routes['/trade/2'] = held;
  const { launchPath } = await api.prepare(site.url('/trade/0'), { max_speed: 10, http_auth: TRADE_LOGIN });
  const { crawl } = await api.ok('POST', launchPath);
  await until(() => site.hits('/trade/2') > 0);
  await api.pilot(crawl, 'pause');
  held.release();
  return api.reach(crawl, 'paused');
}
