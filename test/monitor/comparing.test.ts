import { globSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { buildComparison } from '../../shared/compare/build.ts';
import { COMPARISONS } from '../../shared/compare/record.ts';
import { readCrawl } from '../../shared/crawl/record.ts';
import { findBaseline } from '../../shared/monitor/baseline.ts';
import { sweep } from '../../shared/upkeep/sweep.ts';
import { overHttp } from '../mcp/client.ts';
import { ADMIN_SECRET, field, useServer } from '../support/api.ts';
import { FEW_RULES } from '../support/basics.ts';
import { runCommand } from '../support/command.ts';
import { anchors, serveSite, typed, until } from '../support/site.ts';

const api = useServer({ capacity: { maxLanes: 1, analysisThreads: 1, heartbeatMs: 50, pagesPerRun: 6 } });
const page = (title, ...links) => `<title>${title}</title><b>5</b>${anchors(...links)}`;
const pathOf = (url) => url.replace(/^http:\/\/[^/]+/, '');
const rowsOf = async (id, table, query) =>
  (await api.ok('POST', `/data/crawl_over_crawl/${id}/${table}`, { limit: 100, ...query })).urls;
const changesOf = async (id, name = 'change_type') =>
  Object.fromEntries((await rowsOf(id, 'pages', { fields: ['url', name] })).map((row) => [pathOf(row.url), row[name]]));
const alertsOf = async ({ id }) =>
  (await api.ok('GET', `/crawls/${id}/alerts`)).alerts.map((alert) => ({ ...alert, urls: alert.urls.map(pathOf) }));
const compare = (crawl_over_crawl) => api.ok('POST', '/crawl_over_crawls', { crawl_over_crawl });

const rules = { ...FEW_RULES, missing_title: true, broken_internal_link: true };

describe('a site that is crawled again', () => {
  let site, project, config, launch, first, second, id;
  beforeAll(async () => {
    const kept = ['/same', '/slow', '/breaks', '/hides', '/price', '/mended', '/untitled', '/shut', '/dead', '/deep'];
    site = await serveSite({
      '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /old # gone'),
      '/': page('Home', kept, '/leaves'),
      '/leaves': page('Leaves', '/leaves/child'),
      '/leaves/child': page('Child', '/leaves'),
      '/deep': page('Deep', '/deeper'),
      '/deeper': page('Deeper', '/deepest'),
      '/mended': '<p>none',
      '/untitled': '<p>none',
      '/breaks': '<p>no title, and then no page',
      '/dead': { status: 404 },
      '*': page('Page'),
    });
    const thresholds = [
      { rule: 'missing_title', above: 1 },
      { name: 'Indexable', filter: field('indexable', 'equals', true), fall: 2, severity: 'critical' },
      { filter: field('status_code', 'gte', 400), rise: 5 },
    ];
    const settings = { rules, trigger_coc: true, custom_fields: [{ name: 'price', css: 'b' }], alerts: { thresholds } };
    let launchPath;
    ({ project, config, launchPath } = await api.prepare(site.url('/'), settings));
    launch = async () => api.reach((await api.ok('POST', launchPath)).crawl, 'done');
    first = await launch();
    Object.assign(site.routes, {
      '/robots.txt': typed('text/plain', '# tidied\nuser-agent:*\n\nDisallow: /shut\ndisallow:   /old'),
      '/': page('Home', kept, '/arrives'),
      '/slow': { body: page('Page'), delayMs: 150 },
      '/breaks': { status: 404 },
      '/hides': `<meta name=robots content=noindex>${page('Page')}`,
      '/price': page('Page').replace('5', '6'),
      '/mended': page('Mended'),
    });
    second = await launch();
    [id] = (await api.ok('GET', `/projects/${project.id}`)).project.crawl_over_crawl_ids;
    return () => site[Symbol.dispose]();
  });

  it('has only absolute thresholds to say of its first crawl', async () => {
    expect(await api.ok('GET', `/crawls/${first.id}/alerts`)).toMatchObject({
      baseline_crawl_id: null,
      alerts: [
        {
          type: 'threshold',
          severity: 'warning',
          count: 3,
          message: expect.stringMatching(/: 3 URLs, which is above 1\.$/),
        },
      ],
    });
  });

  it('raises an alert for each thing that broke, worst first', async () => {
    expect(
      (await alertsOf(second)).map(({ type, severity, count, urls }) => [
        type,
        severity,
        count,
        urls.slice(0, 3).sort(),
      ]),
    ).toEqual([
      ['new_broken_links', 'critical', 1, ['/breaks']],
      ['new_noindex_pages', 'critical', 1, ['/hides']],
      ['robots_txt_changed', 'critical', 1, ['/robots.txt']],
      ['threshold', 'critical', 10, ['/breaks', '/hides', '/leaves']],
      ['disappeared_pages', 'warning', 3, ['/leaves', '/leaves/child', '/shut']],
      ['new_pages_detected', 'info', 1, ['/arrives']],
    ]);
    expect((await alertsOf(second)).slice(2, 4).map(({ message }) => message)).toEqual([
      'robots.txt has gained "disallow: /shut", which shuts out 1 indexable page.',
      'Indexable: 10 pages, down from 14.',
    ]);
  });

  it('tells changes from noise, and has both sides of each field', async () => {
    const changes = await changesOf(id);
    expect(Object.groupBy(Object.keys(changes).sort(), (path) => changes[path])).toEqual({
      new: ['/arrives'],
      removed: ['/leaves', '/leaves/child'],
      changed: ['/', '/breaks', '/hides', '/mended', '/price', '/shut'],
      unchanged: ['/dead', '/deep', '/deeper', '/deepest', '/same', '/slow', '/untitled'],
    });
    expect(await changesOf(id, 'changed_fields')).toMatchObject({
      '/hides': ['meta_robots', 'indexable'],
      '/price': ['content_hash', 'custom_price'],
      '/slow': [],
      '/': ['links'],
      '/breaks': ['status_code', 'indexable'],
    });
    const names = ['url', 'title', 'custom_price', 'h2', 'fetch_date', 'og_tags', 'status_code'];
    for (const [side, crawl] of Object.entries({ previous: first, current: second })) {
      const sort = (name) => [{ field: name, order: 'asc' }];
      const fields = names.map((name) => `${side}_${name}`);
      const rows = await rowsOf(id, 'pages', { fields, oql: field(fields[0], 'has_value'), sort: sort('url') });
      expect(rows.map(Object.values)).toEqual(
        (await api.pages(crawl, { fields: names, sort: sort('url') })).map(Object.values),
      );
    }
  });

  it('shows findings as new, fixed or open, and counts them', async () => {
    const findings = await rowsOf(id, 'issues', {
      oql: field('rule', 'one_of', ['missing_title', 'broken_internal_link']),
    });
    expect(findings.map(({ status, url, target }) => `${status} ${pathOf(target ?? url)}`)).toEqual([
      'new /breaks',
      'fixed /mended',
      'open /dead',
      'open /untitled',
      'null /breaks',
    ]);
    const { summary } = await api.ok('GET', `/crawl_over_crawls/${id}`);
    expect(summary.pages).toEqual({ new: 1, removed: 2, changed: 6, unchanged: 7, not_reached: 0 });
    expect(summary.rules).toContainEqual(expect.objectContaining({ rule: 'missing_title', new: 0, fixed: 1, open: 1 }));
  });

  it('is counted and exported like any data, and is made once', async () => {
    const path = `/data/crawl_over_crawl/${id}/pages`;
    const { aggs } = await api.ok('POST', `${path}/aggs`, {
      aggs: [{ oql: field('load_time_change', 'gt', -9999), fields: [{ name: 'change_type' }] }],
    });
    expect(aggs[0].rows).toContainEqual(['unchanged', 7]);
    const query = { fields: ['urlpath', 'previous_status_code'], oql: field('change_type', 'equals', 'new') };
    expect((await api.send('POST', `${path}?export=true`, query)).text).toBe(
      'urlpath;previous_status_code\n/arrives;\n',
    );
    const job = { resource_type: 'crawl_over_crawl', resource_id: id, data_type: 'page', output_format: 'parquet' };
    expect(await api.exported(job)).toMatchObject({ status: 'DONE', row_count: 16 });
    expect((await api.send('GET', `/data/crawl_over_crawl/${id}/links`)).json.message).toMatch(
      'they are pages, issues',
    );
    expect((await compare({ current_crawl_id: second.id })).crawl_over_crawl.id).toBe(id);
  });

  it('is offered to assistants', async () => {
    await using mcp = await overHttp(api.url, ADMIN_SECRET);
    const { comparison_id, pages } = await mcp.ok('compare_crawls', {});
    expect([String(comparison_id), pages.removed]).toEqual([id, 2]);
    const found = await mcp.ok('query_table', { comparison_id, oql: field('change_type', 'equals', 'new') });
    expect(found.results).toMatchObject([{ url: site.url('/arrives'), current_status_code: 200 }]);
    expect((await mcp.ok('list_alerts', {})).results[0]).toMatchObject({ type: 'new_broken_links' });
  });

  it('is shown by the command', async () => {
    const { folder } = api;
    const { stdout } = await runCommand(folder, 'compare', '--data', folder.path, first.id, second.id);
    expect(stdout).toMatch('Pages: 1 new, 2 removed, 6 changed, 7 unchanged\n');
    expect(stdout).toMatch(/changed +\S+\/breaks +200 to 404\n/);
  });

  it('does not take what a short crawl did not reach for gone, nor for new once it is reached', async () => {
    const limit = (max_url) =>
      api.ok('PUT', `/projects/${project.id}/crawl_configs/${config.id}`, { crawl_config: { ...config, max_url } });
    await limit(2);
    site.routes['/'] = page('Home', '/same', '/deep', '/untitled', '/breaks', '/dead');
    const short = await launch();
    const comparison = (await compare({ previous_crawl_id: first.id, current_crawl_id: short.id })).crawl_over_crawl;
    expect(await changesOf(comparison.id)).toMatchObject({
      '/deeper': null,
      '/deepest': null,
      '/leaves': 'removed',
      '/leaves/child': 'removed',
    });
    expect(await changesOf(comparison.id, 'not_reached_by')).toMatchObject({
      '/untitled': 'current',
      '/deepest': 'current',
    });
    const untitled = await rowsOf(comparison.id, 'issues', { oql: field('url', 'endswith', '/untitled') });
    expect(new Set(untitled.map(({ status }) => status))).toEqual(new Set([null]));
    const reverse = (await compare({ previous_crawl_id: short.id, current_crawl_id: first.id })).crawl_over_crawl;
    expect(await changesOf(reverse.id)).toMatchObject({ '/deepest': null, '/leaves/child': 'new' });
    const next = { ...(await readCrawl(api.ports.table, Number(second.id))), id: 999 };
    expect(String((await findBaseline(api.ports, next)).id)).toBe(second.id);
    const gone = (await alertsOf(short)).find(({ type }) => type === 'disappeared_pages');
    expect(gone.urls.sort()).toEqual(['/arrives', '/hides', '/mended', '/price', '/slow']);
  });

  it('says so when the site is down, and keeps that in its trend', async () => {
    site.routes['/robots.txt'] = typed('text/plain', 'User-agent: *\nDisallow: /');
    const down = await api.reach(
      (await api.ok('POST', `/projects/${project.id}/launch-crawl?configId=${config.id}`)).crawl,
      'failed',
    );
    expect(await alertsOf(down)).toMatchObject([
      { type: 'site_unreachable', severity: 'critical', message: expect.stringContaining('robots.txt') },
    ]);
    const { trends } = await api.ok('GET', `/projects/${project.id}/trends`);
    expect(trends.map(({ status, totals, rules }) => [status, totals?.fetched_urls, rules?.missing_title])).toEqual([
      ['done', 15, 3],
      ['done', 13, 1],
      ['done', 2, 0],
      ['failed', undefined, undefined],
    ]);
  });

  it('builds again what a dead step left, and goes with either crawl', async () => {
    await COMPARISONS.update(api.ports.table, Number(id), { status: 'running' });
    expect((await api.send('GET', `/data/crawl_over_crawl/${id}/pages`)).status).toBe(409);
    await sweep(api.ports, Date.now() + 86_400_000);
    await until(async () => (await api.ok('GET', `/crawl_over_crawls/${id}`)).summary);
    await api.ok('DELETE', `/crawls/${first.id}`);
    await buildComparison(api.ports, Number(id));
    expect((await api.ok('GET', '/crawl_over_crawls')).crawl_over_crawls.map((one) => one.previous_crawl_id)).toEqual([
      second.id,
    ]);
    expect(globSync(join(api.folder.path, `blobs/comparisons/${id}/**/*.*`))).toEqual([]);
    expect((await api.ok('GET', '/account/data_exports')).data_exports).toEqual([]);
  });
});

it('holds staging against production, and notices when most of a site is slow or failing', async () => {
  const routes = (origin, title) => ({
    '/': `<link rel=canonical href=${origin}/>${page('Home', '/moved', '/a', '/b', '/c', '/d')}`,
    '/moved': ({ origin }) => ({ status: 301, headers: { location: `${origin}/a` } }),
    '/a': page(title),
    '*': page('Page'),
  });
  using production = await serveSite({});
  using staging = await serveSite(routes(production.origin, 'Draft'));
  Object.assign(production.routes, routes(production.origin, 'Live'));
  const settings = { max_retries: 0, alerts: { response_time_spike: 100, new_broken_links: 4 } };
  const { launchPath } = await api.prepare(production.url('/'), settings);
  const launch = async () => api.reach((await api.ok('POST', launchPath)).crawl, 'done');
  const [live, draft] = await Promise.all([launch(), api.crawl(staging)]);
  const wish = { previous_crawl_id: live.id, current_crawl_id: draft.id };
  const host_mapping = { [new URL(staging.origin).host]: new URL(production.origin).host };
  for (const [more, host] of [
    [{}, staging],
    [{ host_mapping }, production],
  ]) {
    const { id } = (await compare({ ...wish, ...more })).crawl_over_crawl;
    expect(
      await rowsOf(id, 'pages', {
        oql: field('change_type', 'not_equals', 'unchanged'),
        fields: ['url', 'previous_url', 'changed_fields'],
      }),
    ).toEqual([{ url: host.url('/a'), previous_url: production.url('/a'), changed_fields: ['title'] }]);
  }
  expect(
    (await api.send('POST', '/crawl_over_crawls', { crawl_over_crawl: { current_crawl_id: draft.id } })).json.message,
  ).toMatch('no earlier one');

  production.routes['*'] = { status: 500, delayMs: 600 };
  expect((await alertsOf(await launch())).map(({ type, count }) => [type, count])).toEqual([
    ['site_unreachable', 3],
    ['response_time_spike', 3],
  ]);
});
