import { globSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { CreateBucketCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { DynamoTable } from '../../shared/aws/dynamo-table.ts';
import { CRAWLS } from '../../shared/crawl/record.ts';
import { WEEK_MS } from '../../shared/notify/digest.ts';
import { errorReply } from '../aws/services.ts';
import { CONNECTED, MAJESTIC_KEY, serveServices } from '../connectors/services.ts';
import { download, indexOf, recordsOf } from '../copies/reading.ts';
import { crawlio } from '../crawlio/client.ts';
import { line } from '../logs/samples.ts';
import { serveReceiver, signatureOf } from '../notify/services.ts';
import { clientOf, field } from '../support/api.ts';
import { FEW_RULES, temporaryFolder } from '../support/basics.ts';
import { HAS_PACKAGED_BROWSER } from '../support/browser.ts';
import { readLines, readOutput, startCommand } from '../support/command.ts';
import { linking, prose, range, serveSite, until, wide } from '../support/site.ts';
import { timeless, variedSite } from '../support/varied-site.ts';
import { deploy } from './world/world.ts';

let world;
let api;
const services = await serveServices();

beforeAll(async () => {
  world = await deploy({ allowAddresses: 'loopback', mailFrom: 'crawler@shop.test', serviceUrls: services.urls });
  api = clientOf(world.url, world.adminToken());
});
afterAll(() => world[Symbol.asyncDispose]());
afterAll(() => services[Symbol.dispose]());
afterEach(() => {
  world.aws.tamper = () => undefined;
  expect(world.aws.violations.splice(0)).toEqual([]);
});

const pagesRequested = (site) => site.requests.filter(({ path }) => path.startsWith('/p/')).length;
const objectsOf = async ({ id }) => (await world.objects()).filter((key) => key.startsWith(`crawls/${id}/`));
const executionsOf = ({ id }) =>
  [...world.aws.machine.executions.values()].filter(({ name }) => name.startsWith(`crawl-${id}-`));

async function underWay(site) {
  const crawl = await api.launch(site, { max_speed: 20 });
  await until(() => site.requests.length > 8);
  return crawl;
}

it('gives the same files through --remote as on a laptop', async () => {
  using folder = temporaryFolder();
  using site = await serveSite(variedSite());
  const crawl = (...args) =>
    startCommand(folder, ['crawl', site.origin, '--speed', 'max', '--format', 'jsonl', ...args], {
      GOSSAMER_TOKEN: world.adminToken(),
    }).ended;
  const [here, there] = [await crawl('--out', 'here'), await crawl('--out', 'there', '--remote', world.url)];

  expect([here.code, there.code], there.stderr).toEqual([0, 0]);
  for (const table of ['pages', 'links', 'issues'])
    expect(timeless(readLines(folder, `there/${table}.jsonl`))).toEqual(
      timeless(readLines(folder, `here/${table}.jsonl`)),
    );
  expect(readLines(folder, 'there/pages.jsonl')).toHaveLength(33);
  expect(readOutput(folder, 'there/report.html')).toContain('Page answers with a 4xx error');
  expect(there.stdout.split('\n').slice(1, -4)).toEqual(here.stdout.split('\n').slice(1, -4));

  const [{ id }] = (await api.ok('GET', '/crawls?limit=1')).crawls;
  const { usage, total_usd } = (await api.ok('GET', `/crawls/${id}/estimate`)).estimate;
  expect(Object.entries(usage).filter(([, amount]) => !(amount > 0))).toEqual([['renderer_seconds', 0]]);
  const weighted = usage.fetcher_seconds + (usage.planner_seconds * 1769 + usage.analyst_seconds * 3008) / 1024;
  expect(usage.gb_seconds).toBeCloseTo(weighted, 1);
  expect(total_usd).toBeGreaterThan(usage.transitions * 0.000025);
});

it('takes a Crawlio script from a running crawl to a mirror and a WARC, with links in the place of paths', async () => {
  using site = await serveSite(wide(500));
  const door = crawlio(api);
  await door.ok('PATCH', '/settings', { settings: { crawlDelay: 1 } });
  const { crawlId: id } = await door.ok('POST', '/start', { url: site.url('/') });
  await until(() => site.hits('/p/0'));
  expect((await door.get('/crawled-urls?limit=1')).total).toBe(501);
  await door.ok('POST', '/stop');
  const { seq, outputPath } = await door.reach('completed', 200);
  expect((await door.send('GET', `/status?since=${seq}`)).status).toBe(304);
  expect(await download({ download_url: outputPath })).toSatisfy((zip) => zip.includes('p/0.html'));

  await door.ok('POST', '/export', { format: 'warc', destinationPath: '~/archives/site.warc.gz' });
  const { path } = await until(() => door.get('/export/status').then((now) => now.state !== 'exporting' && now), 200);

  expect(path).toContain('/site.warc.gz?');
  const bytes = await download({ download_url: path });
  const first = (await recordsOf(bytes)).find(({ type, url }) => type === 'response' && url === site.url('/p/0'));
  expect(first.payload.toString()).toBe(linking('/'));
  expect(await indexOf(bytes)).toContainEqual(expect.objectContaining({ url: site.url('/') }));
  for (const copy of (await api.ok('GET', '/copies')).copies) await api.ok('DELETE', `/copies/${copy.id}`);
  expect((await objectsOf({ id })).filter((key) => key.includes('/exports/'))).toEqual([]);
});

it('answers the rest of a Crawlio script: logs, the tree, saved projects and the other copies', {
  tags: ['slow'],
}, async () => {
  using site = await serveSite({ '/': linking('/about'), '/about': `<title>About</title><h1>Who we are</h1>` });
  const door = crawlio(api);
  await door.ok('PATCH', '/settings', { settings: { crawlDelay: 0 } });
  const { crawlId } = await door.ok('POST', '/start', { url: site.url('/') });
  await door.reach('completed', 200);
  const written = async (path, body) => {
    await door.ok('POST', path, body);
    const hasEnded = (now) => ['completed', 'failed'].includes(now.state) && now;
    const status = await until(() => door.get(`${path}/status`).then(hasEnded), 200);
    expect(status).toMatchObject({ state: 'completed' });
    return download({ download_url: status.downloadURL });
  };

  expect((await door.get('/site-tree')).tree).toContain('about');
  expect(JSON.stringify(await door.get('/logs'))).toContain(site.url('/about'));
  expect((await door.get('/debug/metrics')).usage.urls).toBeGreaterThanOrEqual(2);
  expect(JSON.stringify(await door.ok('POST', '/debug/dump-state'))).toContain(site.origin);
  const { id } = await door.ok('POST', '/projects', { name: 'Shop' });
  expect(await door.ok('POST', `/projects/${id}/load`)).toMatchObject({ crawlId: Number(crawlId), name: 'Shop' });
  await door.ok('DELETE', `/projects/${id}`);
  expect((await written('/export', { format: 'singleHTML', destinationPath: '~/a.html' })).toString()).toContain(
    'about.html',
  );
  expect((await written('/export', { format: 'deploy', destinationPath: '~/a' })).includes('about/index.html')).toBe(
    true,
  );
  expect((await written('/extract', {})).includes('pages/about.md')).toBe(true);
});

it('fetches the URLs of a seed file, and joins a file that the command brings', async () => {
  using folder = temporaryFolder();
  using site = await serveSite({ '/': linking(), '/seeded': linking(), '/visited': linking() });
  const { project } = await api.prepare(site.url('/'));
  const seeds = await api.upload(project, 'ingest_files', 'seeds.txt', '/seeded', { kind: 'seed' });
  writeFileSync(join(folder.path, 'config.json'), JSON.stringify({ user_input_files: [seeds.id], rules: FEW_RULES }));
  writeFileSync(join(folder.path, 'stock.csv'), 'url,stock,clicks\n/seeded,7,0\n/visited,1,20');
  const flags = ['--config', 'config.json', '--join', 'stock.csv', '--format', 'jsonl', '--out', 'out'];

  const { code, stderr } = await startCommand(folder, ['crawl', site.origin, ...flags, '--remote', world.url], {
    GOSSAMER_TOKEN: world.adminToken(),
  }).ended;

  expect(code, stderr).toBe(0);
  expect(readLines(folder, 'out/pages.jsonl')).toContainEqual(
    expect.objectContaining({ url: site.url('/seeded'), status_code: 200, user_stock: 7 }),
  );
  expect(site.hits('/visited')).toBe(1);
  expect((await api.ok('GET', `/projects/${project.id}/ingest_files`)).user_files).toEqual([seeds]);
});

it('renders and measures a page in a function that has no data, and outlives its death', {
  tags: ['slow'],
}, async () => {
  using folder = temporaryFolder();
  using site = await serveSite({
    '/': '<p>Words</p><script>fetch("/name").then((r) => r.text()).then((name) => document.body.innerHTML = "<h1>" + name + "</h1><a href=/fatal>On</a>")</script>',
    '/name': ({ request }) => (request.headers['x-token'] === 'sesame' ? 'Rendered' : 'Stranger'),
    '/fatal': '<meta name=robots content=noindex><script src=/kill.js></script>',
    '/kill.js': () => world.lambda.kill('Renderer'),
  });
  const flags = [
    '--render',
    '--screenshots',
    '--vitals',
    '1',
    '--header',
    'X-Token: sesame',
    '--skip-resources',
    '--format',
    'jsonl',
  ];
  const env = { GOSSAMER_TOKEN: world.adminToken() };
  const run = await startCommand(
    folder,
    ['crawl', site.origin, '--remote', world.url, '--fail-on', 'console_errors', ...flags],
    env,
  ).ended;

  expect(run.code, run.stderr).toBe(1);
  const [home, fatal] = readLines(folder, 'gossamer-report/pages.jsonl');
  expect(home).toMatchObject({ h1: 'Rendered', rendered: true, cwv_error: null, cwv_lcp: expect.any(Number) });
  expect(fatal).toMatchObject({ status_code: 200, rendered: false, render_error: 'it crashed the browser' });
  const { disk } = [...world.lambda.instances].find(({ lambda }) => lambda.id.includes('Renderer'));
  expect(globSync('chromium-*/chromium', { cwd: disk })).toHaveLength(HAS_PACKAGED_BROWSER ? 1 : 0);
  expect(readOutput(folder, `gossamer-report/screenshots/${home.screenshot}`)).toContain('JFIF');
  const { crawl_id } = JSON.parse(readOutput(folder, 'gossamer-report/summary.json'));
  expect((await api.ok('GET', `/crawls/${crawl_id}/estimate`)).estimate.usage.renderer_seconds).toBeGreaterThan(0);
  expect((await api.send('GET', `/crawls/${crawl_id}/screenshot?name=none.jpg`)).status).toBe(404);
});

it('loops until a site is covered, and then recrawls a page of it', { tags: ['slow'], timeout: 300_000 }, async () => {
  using site = await serveSite({ ...wide(2), '/p/1': ({ nth }) => (nth === 1 ? { status: 500 } : linking('/new')) });
  using folder = temporaryFolder();
  writeFileSync(join(folder.path, 'config.json'), JSON.stringify({ max_retries: 0, rules: FEW_RULES }));
  const flags = ['--config', 'config.json', '--dest', 'out', '--log-file', 'report.json', '--remote', world.url];

  const { code, stderr } = await startCommand(folder, ['loop', site.origin, ...flags], {
    GOSSAMER_TOKEN: world.adminToken(),
  }).ended;

  expect(code, stderr).toBe(0);
  expect(readOutput(folder, 'out/p/1.html')).toContain('href="../new.html"');
  const report = JSON.parse(readOutput(folder, 'report.json'));
  expect(report).toMatchObject({ exitReason: 'targetReached', iterations: [{ failed: 1 }, { downloaded: 4 }] });
  const { crawl } = await api.ok('POST', `/crawls/${report.crawlId}/recrawl`, { urls: [site.url('/p/0')] });
  const added = await api.ok('POST', `/crawls/${crawl.id}/recrawl`, { urls: [site.url('/extra')] });
  expect(await api.reach(added.crawl, 'done')).toMatchObject({ fetched_urls: 5 });
  expect(['/', '/p/0', '/p/1', '/new', '/extra'].map(site.hits)).toEqual([1, 2, 2, 1, 1]);
  await until(() => executionsOf(added.crawl).every(({ status }) => status === 'SUCCEEDED'));
});

it('pauses, holds, and resumes without requesting anything twice', async () => {
  using site = await serveSite(wide(70));
  const crawl = await underWay(site);
  await api.pilot(crawl, 'pause');
  await api.reach(crawl, 'paused');
  const requested = site.requests.length;
  world.aws.machine.timeOutWaits();
  await world.sweep();
  await sleep(300);
  expect([site.requests.length, requested < 70]).toEqual([requested, true]);

  await api.pilot(crawl, 'resume');
  expect(await api.reach(crawl, 'done')).toMatchObject({ fetched_urls: 71, end_reason: 'ok' });
  expect(pagesRequested(site)).toBe(70);
});

it('audits what a terminated crawl has, and keeps nothing of a cancelled one', async () => {
  using one = await serveSite(wide(500));
  using other = await serveSite(wide(500));
  const [terminated, cancelled] = await Promise.all([underWay(one), underWay(other)]);
  await Promise.all([api.pilot(terminated, 'terminate'), api.pilot(cancelled, 'cancel')]);

  const done = await api.reach(terminated, 'done');
  expect(done.end_reason).toBe('user_requested');
  expect(await api.pages(done, { oql: field('fetched', 'equals', true) })).toHaveLength(done.fetched_urls);
  expect((await api.reach(cancelled, 'cancelled')).end_reason).toBe('user_cancelled');
  expect(await objectsOf(cancelled)).toEqual([]);
});

it("signs short-lived links, copies a table once, and frees a deleted project's storage", async () => {
  using site = await serveSite(wide(2));
  const crawl = await api.crawl(site);
  const link = (await api.send('GET', `/crawls/${crawl.id}/report`)).headers.get('location');
  const report = await fetch(link);
  expect([link.startsWith(world.aws.url), report.headers.get('content-disposition'), await report.text()]).toEqual([
    true,
    `attachment; filename="crawl-${crawl.id}-report.html"`,
    expect.stringContaining('Health'),
  ]);
  expect((await fetch(link.replace('report.html', 'pages.parquet'))).status).toBe(403);
  world.aws.aheadMs = 301_000;
  expect((await fetch(link)).status).toBe(403);
  world.aws.aheadMs = 0;

  const reads = [];
  world.aws.tamper = ({ service, url }) => void (service === 's3' && reads.push(url.pathname.split('/').at(-1)));
  await api.pages(crawl);
  await api.pages(crawl);
  await api.ok('GET', `/crawls/${crawl.id}/summary`);
  expect(reads).toEqual(['pages.parquet', 'overview.json', 'alerts.json']);

  expect(await objectsOf(crawl)).not.toEqual([]);
  await api.ok('DELETE', `/projects/${crawl.project_id}`);
  expect(await objectsOf(crawl)).toEqual([]);
});

describe('a crawl with 400,000 links', { tags: ['slow'] }, () => {
  let crawl;
  const at = (path) => `/data/crawl/${crawl.id}/${path}`;
  /** As a client does that follows redirects. The token stays with the API. */
  const post = (path, body, headers) =>
    fetch(`${world.url}/api/v2${at(path)}`, {
      method: 'POST',
      headers: { authorization: `Bearer ${world.adminToken()}`, ...headers },
      body: JSON.stringify(body),
    });
  beforeAll(async () => {
    const heavy = ({ path }) => range(10_000, (n) => `<a href=/>${prose(path + n, 3)}</a>`).join('');
    using site = await serveSite({ ...wide(40), '*': heavy });
    crawl = await api.crawl(site, { custom_fields: [{ name: 'links', regex: '^<', type: 'count' }] });
  });

  it('answers a search, an aggregate and a segmentation', async () => {
    const page_group_list = { name: 'Depths', groups: [{ name: 'Deep', oql: field('depth', 'gt', 1) }] };
    await api.ok('POST', `/projects/${crawl.project_id}/page_group_lists`, { page_group_list });
    const { aggs } = await api.ok('POST', at('pages/aggs'), {
      aggs: [{ fields: ['page_group'], value: 'custom_links:sum' }],
    });
    const { meta } = await api.ok('POST', at('links'), { oql: field('origin', 'endswith', '/p/\\d', { regex: true }) });
    expect([aggs[0].rows, meta.total_hits]).toEqual([
      [
        ['Deep', 40],
        ['Other', 1],
      ],
      100_000,
    ]);
  });

  it.each([
    ['in the reply', { fields: ['type'], limit: 5 }, 6, /\/api\/v2\//],
    ["by a link, past Lambda's limit", { fields: ['origin', 'anchor'] }, 400_041, /\/replies\//],
    ["by a job, past a request's time", {}, 400_041, /\/exports\//],
  ])('exports %s', async (_, body, lines, place) => {
    const reply = await post('links?export=true', body);
    expect([reply.url, (await reply.text()).trimEnd().split('\n').length]).toEqual([
      expect.stringMatching(place),
      lines,
    ]);
  });

  it('compresses a large search', async () => {
    const [zipped, plain] = [
      await post('links', { limit: 10_000 }),
      await post('links', { limit: 10_000 }, { 'accept-encoding': 'identity' }),
    ];
    expect([zipped.headers.get('content-encoding'), await zipped.json()]).toEqual(['gzip', await plain.json()]);
  });

  it('is read by `query --remote`', async () => {
    using folder = temporaryFolder();
    const args = ['query', 'links', '--crawl', crawl.id, '--remote', world.url, '--out', 'links.csv'];
    expect((await startCommand(folder, args, { GOSSAMER_TOKEN: world.adminToken() }).ended).stderr).toBe('');
    expect(readOutput(folder, 'links.csv').split('\n')).toHaveLength(400_042);
  });

  it("is delivered to a user's bucket with the user's keys", async () => {
    await new S3Client(world.aws.settings()).send(new CreateBucketCommand({ Bucket: 'theirs' }));
    const value = btoa(JSON.stringify({ access_key: 'owner', secret_key: 'bucket-sesame' }));
    await api.ok('POST', '/account/secrets', { secret: { name: 'theirs', type: 's3_credentials', value } });
    const target_parameters = { s3_bucket: 'theirs', s3_region: 'us-east-1' };
    const job = {
      data_type: 'page',
      resource_id: crawl.id,
      output_format: 'parquet',
      include_all_page_group_lists: true,
      target: 's3',
      target_parameters,
    };
    expect(await api.exported(job)).toMatchObject({ status: 'DONE', output_row_count: 41 });
  });

  it('moves to a cheaper class of storage, and back', async () => {
    const classes = [];
    world.aws.tamper = ({ headers, url }) =>
      void (url.pathname.endsWith('/links.parquet') && classes.push(headers['x-amz-storage-class']));
    for (const [command, status] of [
      ['archive', 'archived'],
      ['unarchive', 'done'],
    ]) {
      await api.pilot(crawl, command);
      await until(async () => (await api.ok('GET', `/crawls/${crawl.id}`)).crawl.status === status, 100);
    }
    expect(classes[0]).toBe('GLACIER_IR');
    expect((await api.ok('POST', at('links'), { limit: 0 })).meta.total_hits).toBe(400_040);
  });
});

it('starts one crawl for a schedule that fires twice, tells what broke, and sets the next alarm', async () => {
  using site = await serveSite(wide(1));
  using receiver = await serveReceiver();
  const notifications = {
    email_recipients: ['ada@shop.test', 'unverified@shop.test'],
    custom_webhooks: [{ url: receiver.url('/ended'), secret: 'hook-sesame', weekly_digest: true }],
  };
  const { project, config } = await api.prepare(site.url('/'), { notifications, trigger_coc: true });
  const crawl_config = {
    start_url: site.url('/'),
    max_speed: 'max',
    rules: FEW_RULES,
    notifications: { email_recipients: [] },
  };
  const baseline = await api.reach(
    (await api.ok('POST', `/projects/${project.id}/launch-crawl`, { crawl_config })).crawl,
    'done',
  );
  site.routes['/p/0'] = { status: 404 };
  // Longer than the crawl's last step stays, so the sweep has to finish this one.
  receiver.script['/ended'] = [{ status: 429, headers: { 'retry-after': '3600' } }];
  const path = `/projects/${project.id}/scheduled_crawls`;
  const start_date = Date.now() + 3_600_000;
  const { scheduled_crawl } = await api.ok('POST', path, {
    scheduled_crawl: { config_id: config.id, recurrence: 'day', start_date },
  });
  const [[name, { Target }]] = world.aws.schedules;
  await Promise.all([world.aws.fire(name), world.aws.ring(Target)]);

  const { crawls } = await api.ok('GET', `/projects/${project.id}/crawls`);
  expect(crawls).toHaveLength(2);
  await api.reach(crawls[0], 'done');
  await until(() => executionsOf(crawls[0])[0].status === 'SUCCEEDED');
  const table = new DynamoTable(new DynamoDBClient(world.aws.settings()), world.template.outputs.TableName);
  const sweepWhenDue = async () => {
    for (const { pk, sk } of await table.list('outbox')) await table.update({ pk, sk }, { set: { dueAt: 0 } });
    await world.sweep();
  };
  await sweepWhenDue();

  const link = `${world.url}/app/crawls/${crawls[0].id}`;
  const [first, { headers, body, json }] = receiver.posts;
  expect([first.body, headers['x-oncrawl-webhook-signature']]).toEqual([body, signatureOf('hook-sesame', body)]);
  expect(json).toMatchObject({ event: 'crawl.ended', url: link, crawl: { state: 'done', fetched_urls: 2 } });
  expect(json.alerts).toMatchObject([{ type: 'new_broken_links', urls: [site.url('/p/0')] }]);
  const [comparison] = (await api.ok('GET', `/projects/${project.id}`)).project.crawl_over_crawl_ids;
  const { urls } = await api.ok('POST', `/data/crawl_over_crawl/${comparison}/pages`, {
    oql: field('change_type', 'equals', 'changed'),
  });
  expect(urls).toMatchObject([{ previous_status_code: 200, current_status_code: 404 }]);
  using folder = temporaryFolder();
  const command = startCommand(folder, ['compare', crawls[0].id, baseline.id, '--remote', world.url], {
    GOSSAMER_TOKEN: world.adminToken(),
  });
  expect((await command.ended).stdout).toMatch('404 to 200');
  expect(world.aws.mails).toMatchObject([
    {
      Destination: { ToAddresses: ['ada@shop.test'] },
      Content: { Simple: { Subject: { Data: json.title }, Body: { Text: { Data: expect.stringContaining(link) } } } },
    },
  ]);
  const log = await api.ok('GET', `/projects/${project.id}/notifications?sort=target`);
  expect(log.deliveries).toMatchObject([
    { status: 'delivered', attempts: 1 },
    { status: 'delivered', attempts: 2 },
    { status: 'failed', attempts: 1, error: expect.stringContaining('MessageRejected') },
  ]);
  const tests = await api.ok('POST', `/projects/${project.id}/notifications/test`, { config_id: config.id });
  expect(tests.deliveries.map(({ status }) => status)).toEqual(['delivered', 'failed', 'delivered']);

  await CRAWLS.update(table, Number(crawls[0].id), { endedAt: Date.now() - WEEK_MS });
  await table.update({ pk: 'upkeep', sk: 'digest' }, { set: { to: 0 } });
  await world.sweep();
  await sweepWhenDue();
  expect(receiver.posts.at(-1).json.digest.crawls).toMatchObject([{ id: crawls[0].id, fetched_urls: 2 }]);

  expect([...world.aws.schedules.values()].map(({ at }) => at)).toEqual([
    Math.ceil(start_date / 1000) * 1000 + 86_400_000,
  ]);
  await api.ok('DELETE', `${path}/${scheduled_crawl.id}`);
  expect(world.aws.schedules.size).toBe(0);
  await api.ok('DELETE', `/crawls/${baseline.id}`);
  expect((await world.objects()).filter((key) => key.startsWith('comparisons/'))).toEqual([]);
});

it('blames a page that kills its fetcher each time, and fetches the rest', { tags: ['slow'] }, async () => {
  using site = await serveSite({ ...wide(6), '/p/3': () => void world.lambda.kill('Fetcher') });
  const pages = await api.pages(await api.crawl(site, { max_speed: 40 }), { fields: ['urlpath', 'fetch_status'] });
  expect(pages.filter(({ fetch_status }) => fetch_status !== 'success')).toEqual([
    { urlpath: '/p/3', fetch_status: 'unreadable' },
  ]);
  expect(pages).toHaveLength(7);
});

it('sends a batch again that has reached the dead letters', async () => {
  using site = await serveSite(wide(2));
  world.aws.tamper = ({ caller, service }) =>
    caller.includes('Fetcher') && service === 'dynamodb' ? errorReply('ResourceNotFoundException') : undefined;
  const crawl = await api.launch(site);
  await until(async () => (await world.deadLetters()) === 1);
  world.aws.tamper = () => undefined;
  world.aws.machine.timeOutWaits();
  expect((await api.reach(crawl, 'done')).fetched_urls).toBe(3);
});

it('restarts an execution that died, and leaves one that a person stopped to its owner', {
  tags: ['slow'],
}, async () => {
  using site = await serveSite(wide(80));
  const crawl = await underWay(site);
  world.aws.machine.stop(`crawl-${crawl.id}-1`, 'FAILED');
  await until(() => executionsOf(crawl).length === 2);
  world.aws.machine.stop(`crawl-${crawl.id}-2`, 'ABORTED');
  expect(await api.reach(crawl, 'interrupted')).toMatchObject({
    status: 'paused',
    error: 'Someone stopped its execution.',
  });
  await world.sweep();
  expect(executionsOf(crawl)).toHaveLength(2);

  await api.pilot(crawl, 'resume');
  expect(await api.reach(crawl, 'done')).toMatchObject({ fetched_urls: 81, error: null });
});

it('goes on in a new execution before time-outs have filled its history', { tags: ['slow'] }, async () => {
  using site = await serveSite(wide(50));
  const crawl = await underWay(site);
  await api.pilot(crawl, 'pause');
  await api.reach(crawl, 'paused');
  await until(() => world.aws.machine.timeOutWaits() ?? executionsOf(crawl).length === 2, 10);
  await api.pilot(crawl, 'resume');
  expect((await api.reach(crawl, 'done')).fetched_urls).toBe(51);
});

it('follows a chain of pages, one wave for each', { tags: ['slow'], timeout: 900_000 }, async () => {
  const length = Number(process.env.CHAIN_PAGES ?? 20);
  using site = await serveSite({
    '*': ({ path }) => (Number(path.slice(1)) < length - 1 ? linking(`/${Number(path.slice(1)) + 1}`) : linking()),
  });
  const crawl = await api.launch(site, { max_depth: 5000 });
  await until(() => site.hits(`/${length - 1}`) > 0);
  expect(await api.reach(crawl, 'done')).toMatchObject({ fetched_urls: length, last_depth: length, end_reason: 'ok' });
  expect(executionsOf(crawl)).toHaveLength(Math.ceil((length + 2) / 500));
});

it('joins visits and backlinks, with keys that only the analyst is given', async () => {
  using site = await serveSite({ '/': linking() });
  services.views = [{ host: '127.0.0.1', path: '/', screenPageViews: 7 }];
  services.backlinks = [{ URL: site.url('/old'), ExtBackLinks: 3 }];
  const crawl = await api.crawl(site, { ...CONNECTED, at_internet_params: {} });

  expect(
    (await api.pages(crawl, { fields: ['urlpath', 'ga_page_views', 'backlink_count'] })).map(Object.values),
  ).toEqual([
    ['/', 7, 0],
    ['/old', 0, 3],
  ]);
  expect(JSON.stringify([await world.items(), world.lambda.logs])).not.toMatch(
    new RegExp(`${MAJESTIC_KEY}|PRIVATE KEY|connector-logins`),
  );
});

it('reads an uploaded log and dropped ones, keeps neither, and joins a crawl with their events', async () => {
  using site = await serveSite({ '/': linking() });
  const { project, launchPath } = await api.prepare(site.url('/'));
  const bot_ranges = { googlebot: { prefixes: [{ ipv4Prefix: '203.0.113.0/24' }] } };
  const { log_monitoring } = await api.ok('PUT', `/projects/${project.id}/log_monitoring`, {
    log_monitoring: { bot_ranges },
  });
  const [, Bucket, prefix] = /^s3:\/\/([^/]+)\/(.*)/.exec(log_monitoring.drop_location);
  const s3 = new S3Client(world.aws.settings());
  const waiting = async () => (await world.objects()).filter((key) => /^(?:log-drop|uploads)\//.test(key));

  expect(await api.upload(project, 'log_files', 'access.log.gz', gzipSync(line('/')))).toMatchObject({
    valid_lines: 1,
  });
  for (const [name, Body] of Object.entries({ '2026/grown.log': line('/') + line('/orphan'), 'notes.txt': 'No log' }))
    await s3.send(new PutObjectCommand({ Bucket, Key: prefix + name, Body }));
  await world.sweep();
  await until(async () => String(await waiting()) === `log-drop/rejected/${project.id}/notes.txt`, 200);

  const fields = ['event_urlpath', 'event_bot_is_verified'];
  const { urls } = await api.ok('POST', `/data/project/${project.id}/log_monitoring/events`, { fields });
  expect(urls.map(Object.values)).toEqual([
    ['/', true],
    ['/orphan', true],
  ]);
  const crawl = await api.reach((await api.ok('POST', launchPath)).crawl, 'done');
  expect(await api.pages(crawl, { fields: ['googlebot_hits'] })).toEqual([
    { googlebot_hits: 1 },
    { googlebot_hits: 1 },
  ]);
});

it('keeps enrichment that is larger than an item, and deletes it with its user', async () => {
  const user = await api.addUser();
  const bundle = { url: 'https://shop.test/', consoleLogs: [{ level: 'error' }], domSnapshotJSON: prose(1, 150_000) };
  const stored = async () => (await world.objects()).filter((key) => key.startsWith(`observations/${user.id}/`));
  await user.request('POST', '/enrichment/bundle', bundle);
  const [{ id }] = (await user.ok('GET', '/observations')).observations;
  await user.ok('POST', '/findings', { finding: { title: 'An error', evidence: [id] } });

  expect((await user.request('GET', `/enrichment?url=${bundle.url}`)).json).toMatchObject(bundle);
  expect(await stored()).toHaveLength(2);
  await api.ok('DELETE', `/users/${user.id}`);
  expect(await stored()).toEqual([]);
});

it('logs in by a magic link, and captures a page with that login', { tags: ['slow'] }, async () => {
  using folder = temporaryFolder();
  using site = await serveSite({
    '/enter?key=magic-word': { status: 302, headers: { location: '/', 'set-cookie': 'sid=magic-crumb' } },
    '/': ({ request }) => `<script>console.${request.headers.cookie ? 'warn' : 'error'}('Hello')</script>`,
  });
  const run = (...args) =>
    startCommand(folder, [...args, '--remote', world.url], { GOSSAMER_TOKEN: world.adminToken() }).ended;

  expect(await run('logins', 'save', site.origin, '--auth-url', '/enter?key=magic-word')).toMatchObject({ code: 0 });
  expect((await run('capture', site.origin, '--saved-login')).stdout).toContain('0 console errors, 1 warning');
  expect(JSON.stringify([world.lambda.logs, await world.items()])).not.toMatch(/magic-/);
});

it('answers bad input through API Gateway as a laptop does', async () => {
  const statuses = [
    await api.as('wrong').send('GET', '/projects'),
    await api.send('POST', '/projects', '{', { 'content-type': 'application/x-www-form-urlencoded' }),
    await api.send('POST', '/projects', { filler: 'x'.repeat(2_000_000) }),
    await api.send('GET', '/crawls/%E0%A4%A'),
  ];
  expect(statuses.map(({ status }) => status)).toEqual([401, 400, 413, 404]);
});

it("keeps tokens, passwords, keys and sites' cookies out of logs, messages, history and the table", async () => {
  using site = await serveSite({ '*': { headers: { 'set-cookie': 'session=crumb-secret' }, body: linking('/next') } });
  const messages = [];
  world.aws.tamper = ({ service, body }) => void (service === 'sqs' && messages.push(body.toString()));
  await api.ok('POST', '/account/logins', {
    login: { domain: site.origin, cookies: [{ name: 'id', value: 'sesame' }] },
  });
  await api.crawl(site, {
    use_saved_logins: true,
    url_list: [site.url('/'), site.url('/moved')],
    max_speed: 2,
    http_auth: { username: 'me', password: 'site-sesame', scheme: 'Basic' },
  });
  const history = [...world.aws.machine.executions.values()].flatMap((execution) => execution.history);
  const written = JSON.stringify([world.lambda.logs, messages, history, await world.items()]);
  expect(site.requests.at(-1).headers).toMatchObject({
    cookie: 'id=sesame; session=crumb-secret',
    authorization: `Basic ${btoa('me:site-sesame')}`,
  });
  expect([
    written.includes('MessageBody'),
    /crumb-secret|sesame/.test(written),
    written.includes(world.adminToken()),
  ]).toEqual([true, false, false]);
});

it('denies a function what its role lacks', async () => {
  const { Role } = world.template.all('AWS::Lambda::Function').find(({ id }) => id.includes('Fetcher'));
  const table = new DynamoTable(
    new DynamoDBClient(world.aws.settings(world.iam.roleName(Role))),
    world.template.outputs.TableName,
  );
  await expect(table.list('tokens')).rejects.toThrow('AccessDenied');
  expect(world.aws.violations.splice(0)).toEqual([expect.stringContaining('may not dynamodb:Query')]);
});

it("replaces the admin's token on request, and deletes it with the stack, but never the key", async () => {
  const keyOf = () => world.aws.parameters.get(world.template.outputs.SecretKeyParameter).Value;
  const key = keyOf();
  await world.tellCustomResources('Update');
  expect([
    (await api.send('GET', '/account')).status,
    (await api.as(world.adminToken()).send('GET', '/account')).status,
  ]).toEqual([401, 200]);
  expect([...world.aws.parameters.values()].map(({ Type }) => Type)).toEqual(['SecureString', 'SecureString']);
  await world.tellCustomResources('Delete');
  expect([world.adminToken(), keyOf()]).toEqual([undefined, key]);
});
