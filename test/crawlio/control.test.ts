import { readdirSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { useServer } from '../support/api.ts';
import { hangUp, heldPage, linking, redirect, serveSite, typed, until } from '../support/site.ts';
import { crawlio } from './client.ts';

const api = useServer();
/** Each user has settings and a crawl in hand of their own. */
const newcomer = async (tier = 'admin') => crawlio(api.as((await (await api.addUser(tier)).newToken()).secret));
const refusal = async (reply) => {
  const { status, json } = await reply;
  return [status, json.error];
};

describe('before any crawl', () => {
  it('is idle, lists nothing, and has nothing to steer', async () => {
    const door = await newcomer();
    expect(await door.get('/status')).toMatchObject({ engineState: 'idle', progress: { totalDiscovered: 0 } });
    expect(await door.get('/crawled-urls')).toEqual({ total: 0, offset: 0, limit: 1000, urls: [] });
    expect(await door.get('/logs')).toEqual({ logs: [] });
    for (const verb of ['stop', 'pause', 'resume'])
      expect(await refusal(door.send('POST', `/${verb}`))).toEqual([409, `There is no crawl to ${verb}.`]);
  });

  it('takes an empty parameter for none', async () => {
    for (const path of ['/status?since=', '/crawled-urls?status=&limit=', '/logs?level=', '/observations?host='])
      expect((await api.request('GET', path)).status, path).toBe(200);
  });

  it('merges settings, brings a default back for null, and saves nothing of a patch that it refuses', async () => {
    const door = await newcomer();
    await door.ok('PATCH', '/settings', { settings: { maxConcurrent: 20, timeout: 5 }, policy: { maxDepth: 5 } });
    await door.ok('PATCH', '/settings', { settings: { timeout: null } });
    const wrong = { settings: { maxConcurrent: 1, preferHTTP2: true }, policy: { maxDepth: -1 } };
    expect(await refusal(door.send('PATCH', '/settings', wrong))).toEqual([
      400,
      'settings.preferHTTP2 is not known. policy.maxDepth must be a whole number from 0 to 99,999.',
    ]);
    expect(await door.get('/settings')).toMatchObject({
      settings: { maxConcurrent: 20, timeout: 60, downloadImages: true },
      policy: { maxDepth: 5, respectRobotsTxt: true },
    });
    expect((await (await newcomer()).get('/settings')).policy.maxDepth).toBe(0);
  });

  it.each([
    ['POST', '/start', {}, 'url is required'],
    ['POST', '/start', { urls: ['ftp://example.com/'] }, 'urls.0 must be an http or https URL'],
    ['POST', '/start', { url: 'http://10.0.0.1/' }, 'cannot be reached'],
    ['POST', '/start', { url: 'http://127.0.0.1:9/', destinationPath: '/etc' }, 'outside your export folder'],
    ['POST', '/start', '{', 'Cannot use the request body'],
    ['GET', '/status?since=soon', undefined, 'since must be a whole number'],
    ['GET', '/crawled-urls?status=done', undefined, 'status must be one of completed'],
    ['GET', '/logs?limit=1001', undefined, 'limit must be a whole number from 1 to 1,000'],
    ['POST', '/debug/log-level', { level: 'loud' }, 'level must be one of debug'],
  ])('refuses %s %s with %j', async (method, path, body, cause) => {
    expect(await refusal(api.request(method, path, body))).toEqual([400, expect.stringContaining(cause)]);
  });

  it('says so if a route is unknown', async () => {
    expect(await refusal(api.request('GET', '/start'))).toEqual([404, 'There is no route for GET at this path.']);
  });

  it("takes the token in the header of Crawlio's client, and holds it to its scopes", async () => {
    const { secret } = await api.newToken(['projects:read']);
    const reader = api.as().with({ 'x-crawlio-mcp-token': secret });
    expect((await reader.request('GET', '/license')).json).toMatchObject({ product: 'Gossamer', license: 'MIT' });
    expect((await reader.request('PATCH', '/settings', {})).status).toBe(403);
  });
});

describe('a finished crawl', () => {
  let site;
  let door;
  let status;
  beforeAll(async () => {
    site = await serveSite({
      '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /private'),
      '/': `${linking('/a?utm_source=x', '/old', '/gone', '/dead', '/private', '/logo.png')}<img src=/logo.png><img src=/lost.png><script src=/app.js></script>`,
      '/a': linking('/'),
      '/old': redirect(301, '/a'),
      '/dead': hangUp,
      '/logo.png': typed('image/png', 'png'),
      '/app.js': typed('text/javascript', '1;'),
    });
    door = await newcomer();
    await door.ok('PATCH', '/settings', { settings: { maxRetries: 0 } });
    status = await door.crawl({ url: site.url('/'), destinationPath: '~/Downloads/shop' });
  });
  afterAll(() => site[Symbol.dispose]());

  it('counts what it lists, each URL once', async () => {
    expect(status.progress).toMatchObject({ totalDiscovered: 8, downloaded: 5, failed: 3, queued: 0, localized: 4 });
    expect(await door.paths('status=completed')).toEqual(['/', '/a', '/app.js', '/logo.png', '/old']);
    expect(await door.paths('status=failed')).toEqual(['/dead', '/gone', '/lost.png']);
    expect(await door.paths('type=js')).toEqual(['/app.js']);
    expect(await door.paths('status=completed&type=IMAGE')).toEqual(['/logo.png']);
  });

  it('pages through the same list under three names', async () => {
    const { urls } = await door.get('/crawled-urls');
    expect(await door.get('/downloads?offset=6&limit=5')).toEqual({
      total: 8,
      offset: 6,
      limit: 5,
      downloads: urls.slice(6),
    });
    expect(urls).toContainEqual(
      expect.objectContaining({
        url: site.url('/app.js'),
        bytesReceived: 2,
        contentType: 'text/javascript',
        statusCode: 200,
      }),
    );
    const errors = Object.fromEntries((await door.get('/failed-urls')).urls.map(({ url, error }) => [url, error]));
    expect(errors).toMatchObject({
      [site.url('/gone')]: 'HTTP 404 Not Found',
      [site.url('/dead')]: expect.stringMatching(/clos|reset/),
    });
    const { requests } = await door.rest.ok('GET', `/crawls/${status.crawlId}/requests?outcome=redirect`);
    expect(requests).toMatchObject([{ url: site.url('/old'), redirect_location: site.url('/a') }]);
  });

  it('has a mirror in the export folder, which it draws and does not open', async () => {
    const { outputPath } = status;
    const names = ['a.html', 'app.js', 'index.html', 'logo.png'];
    expect(outputPath).toMatch(/\/exports\/_users\/\d+\/Downloads\/shop$/);
    expect(readdirSync(outputPath).filter((name) => !name.startsWith('.'))).toEqual(names);
    const tree = [`${new URL(site.origin).host}/`, '|-- a.html', '|-- app.js', '|-- index.html', '`-- logo.png'];
    expect(await door.get('/site-tree')).toEqual({ tree: tree.join('\n'), totalFiles: 4 });
    expect(await door.ok('POST', '/open-folder')).toMatchObject({ opened: false, path: outputPath });
    expect((await door.get('/logs?category=localizer')).logs).toMatchObject([
      { message: `Wrote 2 pages and 2 assets to ${outputPath}` },
    ]);
  });

  it('answers 304 until something changes', async () => {
    expect(await door.send('GET', `/status?since=${status.seq}`)).toMatchObject({ status: 304, text: '' });
    expect(await door.get(`/status?since=${status.seq - 1}`)).toEqual(status);
    await door.ok('POST', '/enrichment/console', {
      url: site.url('/'),
      consoleLogs: [{ level: 'error', message: 'x' }],
    });
    const later = await door.get(`/status?since=${status.seq}`);
    expect([later.seq - status.seq, later.enrichment]).toMatchObject([1, { pagesEnriched: 1, consoleErrors: 1 }]);
    status = later;
  });

  it('tells its log, from the level that was set', async () => {
    const messages = async (query) => (await door.get(`/logs?${query}`)).logs.map(({ message }) => message);
    expect(await messages('category=engine')).toEqual([
      expect.stringContaining('started'),
      'Pages that robots.txt disallows: 1',
      expect.stringContaining('ended'),
    ]);
    expect(await messages('category=download&level=notice')).toEqual([
      `${site.url('/old')}: HTTP 301 Moved Permanently, to ${site.url('/a')}`,
    ]);
    expect(await messages('category=engine&limit=1')).toEqual([expect.stringContaining('ended')]);
    await door.ok('POST', '/debug/log-level', { level: 'error' });
    expect(await door.get('/debug/log-level')).toEqual({ level: 'error' });
    expect(await messages('')).toHaveLength(3);
  });

  it('shows its state and its usage', async () => {
    expect((await door.get('/debug/metrics')).usage.urls).toBeGreaterThanOrEqual(8);
    expect(await door.ok('POST', '/debug/dump-state')).toMatchObject({
      settings: { maxRetries: 0 },
      crawl: { status: 'done', config: { max_retries: 0 } },
    });
  });

  it('is saved as a project, and loaded again with its settings after another has failed', async () => {
    const saved = await door.send('POST', '/projects', { name: 'Shop' });
    const { id } = saved.json;
    expect(saved.status).toBe(201);
    await door.ok('PATCH', '/settings', { settings: { maxRetries: 1 } });
    await door.ok('POST', '/start', { url: site.url('/gone') });
    expect((await door.reach('failed')).error).toContain('404');
    expect(await door.paths('status=failed')).toEqual(['/gone']);

    await door.ok('POST', `/projects/${id}/load`);
    const loaded = await door.get(`/status?since=${status.seq}`);
    expect(loaded).toEqual({ ...status, seq: loaded.seq });
    expect((await door.get('/settings')).settings.maxRetries).toBe(0);
    expect((await door.get('/projects')).projects).toMatchObject([{ id, name: 'Shop', seedURL: site.url('/') }]);
    await door.ok('DELETE', `/projects/${id}`);
    expect((await door.send('GET', `/projects/${id}`)).status).toBe(404);
  });
});

it('lists a crawl while it runs, and pauses, resumes and stops it', async () => {
  const [slow, stuck] = [heldPage(linking('/stuck')), heldPage('')];
  using site = await serveSite({
    '/': linking('/a', '/slow', '/z'),
    '/slow': slow,
    '/stuck': stuck,
    '*': linking('/'),
  });
  const door = await newcomer();
  await door.ok('PATCH', '/settings', { settings: { maxConcurrent: 1 } });
  await door.ok('POST', '/start', { url: site.url('/') });
  await until(async () => (await door.paths('status=downloading')).includes('/slow'));
  expect(await door.paths('status=completed')).toEqual(['/', '/a']);
  expect(await door.paths('status=queued')).toEqual(['/z']);
  for (const [method, path, body] of [
    ['PATCH', '/settings', {}],
    ['POST', '/start', { url: site.url('/') }],
    ['POST', '/resume'],
  ])
    expect((await door.send(method, path, body)).status).toBe(409);

  expect(await door.ok('POST', '/pause')).toEqual({ status: 'paused', engineState: 'paused' });
  slow.release();
  await until(async () => (await door.paths('status=completed')).includes('/slow'));
  expect(site.hits('/z')).toBe(0);
  await door.ok('POST', '/resume');
  await until(() => site.hits('/stuck') > 0);
  await door.ok('POST', '/stop');
  expect((await door.reach('completed')).progress).toMatchObject({ downloaded: 4, queued: 0 });

  await door.ok('POST', '/start', { url: site.url('/stuck') });
  await door.ok('POST', '/stop');
  const { error, outputPath } = await door.reach('completed');
  expect(error).toContain('the earlier copy was left');
  expect(readdirSync(outputPath)).toContain('a.html');
});

it('keeps to its policy, on several sites at once', async () => {
  const routes = { '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /') };
  const pages = { '/': `${linking('/1', '/film.mp4')}<img src=/logo.png><img src=/picture>`, '/1': linking('/2') };
  using one = await serveSite({ ...routes, ...pages });
  using other = await serveSite({ ...routes, '/': '<a rel=nofollow href=/other>Other</a>', '/other': '' });
  const door = await newcomer();
  await door.ok('PATCH', '/settings', {
    settings: { downloadImages: false, downloadVideo: false },
    policy: { maxDepth: 1, respectRobotsTxt: false },
  });
  await door.crawl({ urls: [one.url('/'), other.url('/').replace('127.0.0.1', 'localhost')] });
  expect(await door.paths()).toEqual(['/', '/', '/1', '/other']);
});
