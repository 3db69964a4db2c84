import { LOGIN_REQUESTS } from '../../shared/logins/requests.ts';
import { CAPTURES } from '../../shared/observe/captures.ts';
import { PASSWORD } from '../support/api.ts';
import { linking, serveSite, until, wide } from '../support/site.ts';

/**
 * Gives the admin one of everything. `requestFor` makes a valid request for any REST route, and `signs` matches what
 * only the admin's things hold: a request that makes something new has none of it.
 */
export async function furnish(api, { rendered = true } = {}) {
  const site = await serveSite({ ...wide(2), '*': `${linking('/')}<h1>furnished</h1>` });
  const elsewhere = await serveSite({ '/': linking() });
  const start_url = elsewhere.url('/');
  const crawl = await api.crawl(site, {
    name: 'furnished',
    rules: {},
    js_rendering: rendered,
    screenshots: rendered,
    custom_fields: [{ name: 'a', css: 'a' }],
    dns: [{ host: 'shop.test', ips: ['127.0.0.1'] }],
  });
  const earlier = await api.crawl(site);
  const compared = { crawl_over_crawl: { previous_crawl_id: earlier.id, current_crawl_id: crawl.id } };
  const [{ screenshot }] = await api.pages(crawl, { fields: ['screenshot'] });
  const { id: config_id, ...settings } = crawl.crawl_config;
  const schedule = { scheduled_crawl: { config_id, recurrence: 'week', start_date: Date.now() + 86_400_000 } };
  const token = (name) => ({ token: { name, scopes: ['account:write'] } });
  const ids = {
    workspace_id: 1,
    project_id: crawl.project_id,
    crawl_id: crawl.id,
    crawl_config_id: config_id,
    scheduled_crawl_id: (await api.ok('POST', `/projects/${crawl.project_id}/scheduled_crawls`, schedule))
      .scheduled_crawl.id,
    token_id: (await api.ok('POST', '/account/tokens', token('furnished'))).token.id,
  };
  const segmentation = {
    page_group_list: { name: 'furnished', groups: [{ name: 'Deep', oql: { field: ['depth', 'gt', 1] } }] },
  };
  const secret = (name) => ({
    secret: { name, type: 's3_credentials', value: btoa('{"access_key":"a","secret_key":"b"}') },
  });
  const dataExport = {
    data_export: {
      data_type: 'page',
      resource_id: crawl.id,
      output_format: 'csv',
      output_format_parameters: { csv_delimiter: ',' },
      fields: ['url'],
    },
  };
  Object.assign(ids, {
    data_type: 'pages',
    granularity: 'days',
    crawl_over_crawl_id: (await api.ok('POST', '/crawl_over_crawls', compared)).crawl_over_crawl.id,
    domain: (await api.request('POST', '/api/sites', { domain: 'owned.test', start_url: site.url('/') })).json.domain,
    page_group_list_id: (await api.ok('POST', `/projects/${crawl.project_id}/page_group_lists`, segmentation))
      .page_group_list.id,
    secret_id: (await api.ok('POST', '/account/secrets', secret('furnished'))).secret.id,
    data_export_id: (await api.exported(dataExport.data_export)).id,
    copy_id: (await api.copied(crawl, { format: 'warc' })).id,
    user_id: (await api.addUser('user', 'furnished')).id,
    saved_id: (await api.request('POST', '/projects', { name: 'furnished' })).json.id,
  });
  const upload = (name) => ({ user_file: { name, size: 1 } });
  for (const kind of ['ingest', 'log', 'ranking'])
    ids[`${kind}_file_id`] = (
      await api.ok('POST', `/projects/${crawl.project_id}/${kind}_files/uploads`, upload('furnished'))
    ).user_file.id;
  await api.ok('GET', `/crawls/${crawl.id}/search?q=furnished`);
  const rival = await api.crawl(site, { max_url: 1 });
  await api.ok('GET', `/crawls/${crawl.id}/gaps?competitors=${rival.id}`);
  const login = (domain) => ({
    login: { domain, cookies: [{ name: domain === ids.domain ? 'furnished' : 'a', value: '1' }] },
  });
  await api.ok('POST', '/account/logins', login(ids.domain));
  const errand = { ownerId: 1, state: 'failed', error: 'furnished', createdAt: Date.now() };
  const { table } = api.store;
  ids.login_request_id = (
    await LOGIN_REQUESTS.create(table, { ...errand, id: await LOGIN_REQUESTS.nextId(table), domain: 'a.test' })
  ).id;
  ids.capture_id = (
    await CAPTURES.create(table, {
      ...errand,
      id: await CAPTURES.nextId(table),
      observationId: 'none',
      url: site.url('/'),
    })
  ).id;
  const enrichment = (url, name) => ({
    enrichment: { url, framework: { name }, network_requests: [{ url: '/a.js' }] },
  });
  ids.observation_id = (await api.ok('POST', '/enrichments', enrichment(site.url('/'), 'furnished'))).observation_id;
  ids.finding_id = (await api.ok('POST', '/findings', { finding: { title: 'furnished' } })).finding.id;
  const loop = { crawl_config: { start_url: site.url('/sitemap.xml') } };
  ids.loop_id = (await api.ok('POST', '/loops', { loop })).loop.id;
  await until(async () => (await api.ok('GET', `/loops/${ids.loop_id}`)).loop.status === 'ended', 60);
  let names = 0;
  const user = (username = `new-${names++}`) => ({
    user: { username, email: `${username}@example.com`, password: PASSWORD },
  });
  await api.ok('POST', `/projects/${crawl.project_id}/rankings/keywords`, { keywords: ['furnished'] });
  const since = { field: ['date', 'gte', '2026-01-01'] };
  const value = [{ field: 'clicks', method: 'ctr', alias: 'rate' }];
  const byQuery = { oql: since, fields: ['query'], value, post_aggs_oql: { field: ['rate', 'gt', 0] } };
  /** By the end of the path. A new route that takes a body needs a line here. */
  const samples = {
    tokens: () => ({ body: token('new') }),
    session: () => ({ body: { username: 'furnished', password: 'not the password' }, status: 401 }),
    registrations: () => ({ body: user() }),
    users: () => ({ body: user() }),
    '{user_id}': () => ({ body: { user: { tier: 'extra' } } }),
    password: () => ({ body: { current_password: PASSWORD, password: PASSWORD } }),
    crawls: () => ({ body: { crawl_config: { start_url } } }),
    projects: () => ({ body: { project: { name: `New ${names++}`, start_url } } }),
    '{project_id}': () => ({ body: { project: { search: true } } }),
    crawl_configs: (method) => ({
      body: { crawl_config: { ...settings, ...(method === 'PUT' && { id: config_id }) } },
    }),
    '{crawl_config_id}': () => ({ body: { crawl_config: settings } }),
    'launch-crawl': () => ({ body: { crawl_config: { start_url, max_url: 1, max_speed: 'max' } } }),
    loops: () => ({ body: { loop: { crawl_config: { start_url: elsewhere.url('/gone') } } } }),
    recrawl: () => ({ body: { urls: ['nonsense'] }, status: 400 }),
    pilot: () => ({ body: { command: 'pause' }, status: 409 }),
    scheduled_crawls: () => ({ body: schedule }),
    logins: () => ({ body: login('new.test') }),
    // It is refused before a browser is started.
    login_requests: () => ({ body: { login_request: { domain: 'new.test', url: start_url } }, status: 400 }),
    enrichments: () => ({ body: enrichment(start_url, 'new') }),
    // Refused, so that no browser is started.
    captures: () => ({ body: { capture: { url: 'about:blank' } }, status: 400 }),
    findings: () => ({ body: { finding: { title: 'new', url: start_url, evidence: [], synthesis: 'new' } } }),
    secrets: () => ({ body: secret(`new-${names++}`) }),
    copies: () => ({ body: { copy: { format: 'warc' } } }),
    data_exports: () => ({ body: dataExport, isAboutOwner: true }),
    crawl_over_crawls: () => ({ body: compared, isAboutOwner: true }),
    log_monitoring: () => ({ body: { log_monitoring: { retention_days: 400 } } }),
    events: () => ({ body: { fields: ['event_url'] } }),
    pages: () => ({ body: { fields: ['url'] } }),
    '{granularity}': () => ({ body: { fields: ['url', 'day'] } }),
    ...Object.fromEntries(
      ['events', 'pages', '{granularity}'].map((table) => [
        `${table}/aggs`,
        () => ({ body: { aggs: [{ value: 'count' }] } }),
      ]),
    ),
    uploads: () => ({ body: upload('new') }),
    page_group_lists: () => ({ body: segmentation }),
    '{page_group_list_id}': () => ({ body: segmentation }),
    verification: () => ({ body: { method: 'file' }, status: 400 }),
    discover_sitemaps: () => ({ body: { crawl_config: { start_url } } }),
    validate_custom_webhook: () => ({ body: { url: start_url, secret: 'a long secret' } }),
    test: () => ({ body: { notifications: { custom_webhooks: [{ url: start_url }] } } }),
    rankings: () => ({ body: { rankings: { branded_keywords: ['new'], drop_threshold: 2 } } }),
    keywords: () => ({ body: { keywords: ['new'] } }),
    ranking_performance: () => ({ body: { fields: ['query'], oql: since } }),
    'ranking_performance/aggs': () => ({ body: { aggs: [byQuery] } }),
    'async-export': () => ({ body: { request: byQuery, output_format: 'csv' } }),
    aggs: (_, side) => ({
      body: {
        aggs: [
          {
            name: 'a',
            value: `${side}depth:avg`,
            fields: [{ name: `${side}depth`, ranges: [{ name: 'top', from: 0, to: 2 }] }],
          },
        ],
      },
    }),
    '{data_type}': () => ({
      body: {
        fields: ['url'],
        sort: [{ field: 'url', order: 'asc' }],
        limit: 1,
        oql: { and: [{ field: ['url', 'contains', 'a', { ci: true }] }] },
      },
    }),
  };
  const queries = {
    '/crawls/{crawl_id}/search': '?q=furnished',
    '/crawls/{crawl_id}/gaps': `?competitors=${rival.id}`,
    'DELETE /projects/{project_id}/rankings/keywords': '?keyword=furnished',
    '/enrichment': `?url=${site.url('/')}`,
    '/estimate': '?pages=1000',
    '/crawls/{crawl_id}/screenshot': `?name=${screenshot}`,
    '/crawls/{crawl_id}/response': `?url=${site.url('/')}`,
  };
  return {
    ids,
    signs: new RegExp(`furnished|${RegExp.escape(new URL(site.origin).host)}\\b`),
    requestFor({ method, path, body: schema, takesFile }, values = ids) {
      const refusal = takesFile ? 400 : /\/(?:complete|sync|stop)$/.test(path) && 409;
      const { body, ...more } =
        schema === undefined
          ? { ...(refusal && { status: refusal }) }
          : (samples[path.split('/').slice(-2).join('/')] ?? samples[path.split('/').at(-1)])(
              method,
              path.includes('crawl_over') ? 'current_' : '',
            );
      const filled = path.replace(/\{(\w+)\}/g, (_, name) => values[name]);
      return Object.assign([method, filled + (queries[`${method} ${path}`] ?? queries[path] ?? ''), body], more);
    },
    [Symbol.dispose]() {
      for (const one of [site, elsewhere]) one[Symbol.dispose]();
    },
  };
}
