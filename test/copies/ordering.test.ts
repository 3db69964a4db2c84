import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { dropOldCopies } from '../../shared/copies/copies.ts';
import { runCopy } from '../../shared/copies/job.ts';
import { COPIES, OPEN_COPIES } from '../../shared/copies/record.ts';
import { ADMIN_SECRET, useServer } from '../support/api.ts';
import { temporaryFolder } from '../support/basics.ts';
import { startCommand } from '../support/command.ts';
import { heldPage, linking, serveSite, until } from '../support/site.ts';
import { filesIn, recordsOf } from './reading.ts';

const api = useServer();
const root = join(api.folder.path, 'exports');
const elsewhere = temporaryFolder();
const site = await serveSite({ '/': `${linking('/a/b')}<div id="__next"></div><img src="/lost">`, '/a/b': 'Deep' });
const host = new URL(site.origin).host.replace(':', '_');
let crawl;
let early;

const order = (copy, { id } = crawl) => api.send('POST', `/crawls/${id}/copies`, { copy });
const settled = (client, path) =>
  until(async () => ((reply) => !/ing$/.test(reply.state) && reply)((await client.request('GET', path)).json));

beforeAll(async () => {
  crawl = await api.launch(site);
  early = await api.copied(crawl, { format: 'folder', destination: '~' });
  mkdirSync(join(root, 'mine'), { recursive: true });
  writeFileSync(join(root, 'mine/notes.txt'), 'mine');
  symlinkSync(elsewhere.path, join(root, 'out'));
  symlinkSync(join(elsewhere.path, 'none'), join(root, 'dangling'));
});
afterAll(() => {
  for (const one of [site, elsewhere]) one[Symbol.dispose]();
});

describe('a destination', () => {
  it.each([
    ['../x', /"\.\."/],
    ['~/a/../../x', /"\.\."/],
    ['a\\..\\..\\x', /"\.\."/],
    ['a\0b', /NUL/],
    [' ', /empty/],
    ['x'.repeat(256), /over 255 bytes/],
    [`${root}-2/x`, /is outside your export folder/],
    ['out/x', /symbolic link/],
    ['dangling', /symbolic link/],
    ['_Users/2/x', /keeps for itself/],
    ['mine', /files that are not a copy/],
    ['mine/notes.txt', /not a folder/],
    ['mine/notes.txt/x/y', /under a file/],
    ['mine/notes.txt', /not a copy/, 'warc'],
  ])('is refused: %j', async (destination, cause, format = 'folder') => {
    const { status, json } = await order({ format, destination });
    expect([status, json.message]).toEqual([400, expect.stringMatching(cause)]);
  });

  it('may be an earlier copy, of which only what we wrote is replaced', async () => {
    const copy = { format: 'folder', destination: join(root, 'twice') };
    const { path } = await api.copied(crawl, copy);
    writeFileSync(join(path, 'a/own.txt'), 'own');

    await api.copied(crawl, { ...copy, format: 'deploy' });
    expect(readdirSync(join(path, 'a'), { recursive: true }).sort()).toEqual(['b', 'b/index.html', 'own.txt']);

    writeFileSync(join(path, 'index.html'), 'edited');
    const before = filesIn(path);
    expect((await api.copied(crawl, copy)).failure_reason).toMatch(/would overwrite ".*index.html"/);
    expect(filesIn(path)).toEqual(before);
    for (const format of ['zip', 'warc', 'singleHTML', 'zip'])
      expect(await api.copied(crawl, { format, destination: 'file.gz' })).toMatchObject({ status: 'done' });
  });
});

it('a job that died, and then runs twice at once, leaves one whole copy', async () => {
  const { id, path } = await api.copied(crawl, { format: 'folder', destination: 'again/site' });
  const whole = filesIn(path);
  await COPIES.update(api.ports.table, Number(id), { status: 'running' });
  mkdirSync(join(root, `again/.gossamer-draft-${id}-dead`));

  await Promise.all([runCopy(api.ports, Number(id)), runCopy(api.ports, Number(id))]);

  expect((await api.ok('GET', `/copies/${id}`)).copy.status).toBe('done');
  expect([readdirSync(join(root, 'again')), filesIn(path)]).toEqual([['site'], whole]);
});

it('a copy that is ordered with its crawl is written when that ends', () => {
  expect(early).toMatchObject({ status: 'done', pages: 2, path: join(root, host) });
});

it('a copy fails if the crawl that it waits for is cancelled', async () => {
  const home = heldPage('Late');
  using slow = await serveSite({ '/': home });
  const running = await api.launch(slow);
  const copied = api.copied(running, { format: 'warc' });
  await until(() => slow.hits('/'));
  expect((await api.ok('GET', '/copies?limit=1')).copies).toMatchObject([{ status: 'waiting', progress: 0 }]);

  await api.pilot(running, 'cancel');
  home.release();

  expect((await copied).failure_reason).toBe('There is nothing to copy, since the crawl was cancelled.');
  expect((await order({ format: 'warc' }, running)).status).toBe(409);
});

it("the Crawlio API exports the crawl in hand, to its user's own folder", async () => {
  const user = await api.addUser();
  const post = (path, body) => user.request('POST', path, body);
  const own = join(root, '_users', user.id);
  expect((await user.request('GET', '/export/status')).json).toEqual({ state: 'idle' });
  expect((await post('/export', { format: 'warc' })).status).toBe(409);
  await post('/start', { url: site.url('/') });
  expect((await post('/extract', {})).status).toBe(409);
  await until(async () => (await user.request('GET', '/status')).json.engineState === 'completed');

  expect((await post('/export', { format: 'warc', destinationPath: '~/archives/site.warc' })).status).toBe(202);
  expect(await settled(user, '/export/status')).toMatchObject({
    state: 'completed',
    path: join(own, 'archives/site.warc'),
  });
  await post('/export', { format: 'zip' });
  expect(await settled(user, '/export/status')).toMatchObject({ format: 'zip', path: join(own, `${host}.zip`) });
  expect((await user.request('GET', '/extract/status')).json).toEqual({ state: 'idle' });
  await post('/extract', {});
  expect(await settled(user, '/extract/status')).toMatchObject({
    state: 'completed',
    totalPages: 2,
    totalAssets: 0,
    missingSources: 1,
    frameworkMode: 'nextjs',
  });
  for (const body of [
    { format: 'tar' },
    { format: 'zip', gzip: true },
    { format: 'zip', destinationPath: join(root, 'x') },
  ])
    expect((await post('/export', body)).status).toBe(400);
});

it('the command writes where it is told, from a data folder or a server', async () => {
  using folder = temporaryFolder();
  const run = (...args) => startCommand(folder, ['export', crawl.id, ...args], { GOSSAMER_TOKEN: ADMIN_SECRET }).ended;
  const [here, there] = await Promise.all([
    run('--data', api.folder.path, '--out', 'deep/site.warc.gz'),
    run('--remote', api.url),
  ]);

  expect([here.code, there.code], here.stderr + there.stderr).toEqual([0, 0]);
  expect((await recordsOf(readFileSync(join(folder.path, 'deep/site.warc.gz'))))[0].type).toBe('warcinfo');
  expect(Object.keys(filesIn(join(folder.path, host))).sort()).toEqual(['a/b.html', 'index.html']);
});

it('a copy keeps its crawl out of the archive, expires, and goes with its crawl', async () => {
  const { table } = api.ports;
  const open = await OPEN_COPIES.create(table, { id: 999, crawlId: Number(crawl.id), createdAt: Date.now() });
  expect((await api.send('POST', `/crawls/${crawl.id}/pilot`, { command: 'archive' })).status).toBe(409);
  await OPEN_COPIES.delete(table, open.id);

  const old = await api.copied(crawl, { format: 'warc' });
  await dropOldCopies(api.ports, old.expires_at);
  expect([(await fetch(old.download_url)).status, (await api.send('GET', `/copies/${old.id}`)).status]).toEqual([
    404, 404,
  ]);

  const kept = await api.copied(crawl, { format: 'warc', destination: 'kept/' });
  await api.ok('DELETE', `/crawls/${crawl.id}`);
  expect([(await api.send('GET', `/copies/${kept.id}`)).status, existsSync(kept.path)]).toEqual([404, true]);
});
