import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { ZipFile } from 'yazl';
import { LOG_READER } from '../../shared/logs/reader.ts';
import { emptyBin, GRACE_MS } from '../../shared/logs/store/bin.ts';
import { DAY_MS, LEDGERS, logFolder } from '../../shared/logs/store/ledger.ts';
import { sweepLogs } from '../../shared/logs/upkeep.ts';
import { USER_FILES } from '../../shared/uploads/record.ts';
import { field, storedText, useServer } from '../support/api.ts';
import { runCommand } from '../support/command.ts';
import { linking, range, serveSite, until } from '../support/site.ts';
import { GPTBOT, line, VISITOR, visit } from './samples.ts';

const api = useServer();

async function logged(start = 'https://shop.example/') {
  const { project, launchPath } = await api.prepare(start);
  const data = `/data/project/${project.id}/log_monitoring`;
  const rows = async (table, fields, more) =>
    (await api.ok('POST', `${data}/${table}`, { fields, limit: 1000, ...more })).urls.map(Object.values);
  const id = Number(project.id);
  return {
    id,
    data,
    launchPath,
    rows,
    paths: async () => (await rows('events', ['event_urlpath'])).flat().sort(),
    send: (bytes, options) => api.upload(project, 'log_files', 'access.log', bytes, options),
    set: (log_monitoring) => api.send('PUT', `/projects/${id}/log_monitoring`, { log_monitoring }),
    segments: async () => (await LEDGERS.find(api.store.table, id)).segments,
    stored: () => readdirSync(join(api.folder.path, 'blobs', logFolder(id), 'segments')),
  };
}

it('tells bots from visits and impostors, counts bad lines, and keeps no address or secret', async () => {
  const log = await logged();
  await log.set({ bot_ranges: { googlebot: { creationTime: 'x', prefixes: [{ ipv4Prefix: '192.0.2.0/25' }] } } });
  const file = await log.send(
    Buffer.from(
      [
        line('/a', { address: '192.0.2.1' }),
        line('/a'),
        line('/\xff', { agent: GPTBOT }),
        visit('/a?token=sesame', 'https://www.google.com/?q=sesame'),
        visit('/a?gclid=1', 'https://www.google.com/'),
        visit('/a?utm_source=chatgpt.com', '-'),
        line('/a', { agent: `relay for ${VISITOR}`, referrer: 'https://www.google.com/' }),
        `${VISITOR} said something\n\n`,
        line('/a').replace('02/Mar', '32/Mar'),
        line('*'),
        line('/a', { status: 0 }),
        line(`/${'a'.repeat(70_000)}`),
      ].join(''),
      'latin1',
    ),
  );

  expect(file).toMatchObject({ format: 'combined', valid_lines: 7, invalid_lines: 5 });
  expect(file.lines_errors_messages.invalid_date).toEqual(['Line 10 has no time that can be read.']);
  const fields = ['urlpath', 'client', 'bot_name', 'bot_is_verified', 'is_seo_visit', 'is_ai_visit', 'visit_source'];
  expect(
    await log.rows(
      'events',
      fields.map((name) => `event_${name}`),
    ),
  ).toEqual([
    ['/a', 'bot', 'Googlebot', true, false, false, null],
    ['/a', 'impostor', null, null, false, false, null],
    ['/%FF', 'bot', 'GPTBot', false, false, false, null],
    ['/a', 'visitor', null, null, true, false, 'google'],
    ['/a', 'visitor', null, null, false, false, 'google'],
    ['/a', 'visitor', null, null, false, true, 'chatgpt'],
    ['/a', 'other_bot', null, null, false, false, null],
  ]);
  const { text } = await api.send('POST', `${log.data}/events?export=true`, {});
  expect(text.trimEnd().split('\n')).toHaveLength(8);
  expect(text + storedText(api)).not.toMatch(new RegExp(`sesame|${VISITOR}`));
});

it('refuses what is no log, and settings that it cannot use', async () => {
  const log = await logged();
  expect((await log.send('url,visits\n/a,1\n')).error_message).toContain('No line of it is that of an access log');
  expect((await log.set({ bot_ranges: { googlebot: { prefixes: [{ ipv4Prefix: '1.2.3.4/33' }] } } })).status).toBe(400);
  expect((await log.set({ bot_ranges: { nobody: null } })).status).toBe(400);
  expect((await api.send('GET', `${log.data}/pages/years`)).status).toBe(404);
  for (const table of ['events', 'pages/weeks']) expect(await log.rows(table)).toEqual([]);
  expect((await api.ok('GET', `/projects/${log.id}`)).project.log_monitoring_data_ready).toBe(false);
});

it('counts a line once, however it comes again, and equal requests each', async () => {
  const log = await logged();
  const first = line('/a') + line('/a') + line('/b');
  const zip = new ZipFile();
  for (const name of ['one.log', 'copy.log']) zip.addBuffer(Buffer.from(first + line('/a') + line('/c')), name);
  zip.end();

  const twins = await Promise.all([log.send(first), log.send(gzipSync(first.replaceAll('\n', '\r\n')))]);
  expect(twins.flatMap(({ notes }) => notes)).toEqual(['Read before, and not counted again: 3 lines.']);
  const grown = await log.send(await buffer(zip.outputStream));
  await log.send(line('/b', { address: '203.0.113.78' }));
  expect(await log.paths()).toEqual(['/a', '/a', '/a', '/b', '/b', '/c']);

  const path = join(api.folder.path, 'again.log');
  writeFileSync(path, line('/a').repeat(3) + line('/b') + line('/c'));
  const again = await LOG_READER.read(api.ports, await USER_FILES.find(api.store.table, Number(grown.id)), path);
  expect([again.notes, (await log.paths()).length]).toEqual([['Read before, and not counted again: 3 lines.'], 6]);
});

it('adds up pages by day, week and month', async () => {
  const log = await logged();
  await log.send(
    line('/a', { time: '2026-02-28T23:59:59Z' }) +
      line('/a', { time: '2026-03-01T00:00:00Z', status: 404, agent: GPTBOT }) +
      visit('/a', 'https://www.bing.com/'),
  );
  const counts = ['bot_hits', 'seo_visits', 'bot_status_code'];

  expect(await log.rows('pages/days', ['day', ...counts], { oql: field('day', 'gte', '2026-03-01') })).toEqual([
    ['2026-03-01', 1, 0, 404],
    ['2026-03-02', 0, 1, null],
  ]);
  expect(await log.rows('pages/months', ['month', 'hits'])).toEqual([
    ['2026-02', 1],
    ['2026-03', 2],
  ]);
  expect(await log.rows('pages/weeks', ['week', 'hits'])).toEqual([
    ['2026-W09', 2],
    ['2026-W10', 1],
  ]);
  await log.set({ week_definition: 'sunday_start' });
  expect(await log.rows('pages/weeks', ['week', 'hits'])).toEqual([
    ['2026-W09', 1],
    ['2026-W10', 2],
  ]);
  expect(await log.rows('pages', ['bots', ...counts])).toEqual([[['GPTBot', 'Googlebot'], 2, 1, 404]]);
  expect(await api.ok('GET', `${log.data}/pages/metadata`)).toEqual({
    bot_kinds: ['seo', 'ai training'],
    search_engines: ['bing', 'google'],
    week_definition: 'sunday_start',
    dates: [
      { granularity: 'days', from: '2026-02-28', to: '2026-03-02' },
      { granularity: 'weeks', from: '2026-02-22', to: '2026-03-07' },
      { granularity: 'months', from: '2026-02-01', to: '2026-03-31' },
    ],
  });
  const job = { resource_type: 'log_monitoring', resource_id: log.id, data_type: 'pages/days', output_format: 'csv' };
  expect(await api.exported(job)).toMatchObject({ status: 'DONE', row_count: 3 });
  const args = [
    'query',
    '--logs',
    'pages/months',
    '--project',
    String(log.id),
    '--data',
    '.',
    '--fields',
    'hits',
    '--format',
    'jsonl',
  ];
  expect(await runCommand(api.folder, ...args)).toMatchObject({ code: 0, stdout: '{"hits":1}\n{"hits":2}\n' });
});

it('merges small files, and removes deleted and expired events from what is merged', async () => {
  const log = await logged();
  const daysAgo = (days) => line(`/${days}`, { time: Date.now() - days * DAY_MS });
  const files = await Promise.all(range(8, (days) => log.send(daysAgo(days))));
  await until(async () => (await log.segments()).length === 1);

  await api.ok('DELETE', `/projects/${log.id}/log_files/${files[1].id}`);
  await log.set({ retention_days: 3 });
  expect(await log.paths()).toEqual(['/0', '/2', '/3']);
  await sweepLogs(api.ports, Date.now());
  await until(async () => (await log.segments())[0].rows === 3);
  await emptyBin(api.ports, Date.now() + GRACE_MS);
  expect(log.stored()).toHaveLength(1);
  expect((await log.send(daysAgo(9) + daysAgo(1))).notes).toEqual(['Older than retention_days, and not kept: 1 line.']);
  expect(await log.paths()).toEqual(['/0', '/1', '/2', '/3']);

  await api.ok('DELETE', `/projects/${log.id}`);
  expect(await LEDGERS.find(api.store.table, log.id)).toBeUndefined();
  expect(log.stored).toThrow('ENOENT');
});

it('reads dropped files together, sets bad ones aside, and leaves those that are being written', async () => {
  const log = await logged();
  const folder = (await api.ok('GET', `/projects/${log.id}/log_monitoring`)).log_monitoring.drop_location;
  const files = {
    ...Object.fromEntries(range(30, (at) => [`2026/03/edge ${at}.gz`, gzipSync(line(`/${at % 20}`))])),
    'cut.gz': gzipSync(range(4000, (at) => line(`/cut/${at}`)).join('')).subarray(0, -10),
    'later.log.part': line('/later'),
  };
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytes);
    utimesSync(join(folder, name), 0, 0);
  }
  await sweepLogs(api.ports, Date.now());
  await until(async () => (await LEDGERS.find(api.store.table, log.id))?.dropIds.length);

  const [file, ...others] = (await api.ok('GET', `/projects/${log.id}/log_files`)).user_files;
  expect([file.name, file.valid_lines, others]).toEqual(['edge 0.gz and 30 others', 30, []]);
  expect(file.notes).toContain('cut.gz: Its gzip data is cut short. Send it again.');
  expect(await log.paths()).toEqual(range(20, (at) => `/${at}`).sort());
  expect(readdirSync(folder, { recursive: true }).sort()).toEqual(['2026', '2026/03', 'later.log.part']);
  expect(existsSync(join(folder, `../rejected/${log.id}/cut.gz`))).toBe(true);
  await api.ok('DELETE', `/projects/${log.id}/log_files/${file.id}`);
  expect(await log.paths()).toEqual([]);
});

it("gives a crawl's pages their hits and visits, and adds those that only bots know", async () => {
  using site = await serveSite({ '/': linking('/a'), '/a': linking() });
  const log = await logged(site.url('/'));
  const later = { time: '2026-03-03T10:00:00Z' };
  await log.send(
    [
      line('/a', { time: '2025-03-02T10:00:00Z' }),
      line('/a') + line('/a', { ...later, status: 304 }) + line('/a', { agent: GPTBOT }),
      visit('/a', 'https://www.google.de/') + visit('/by-hand', '-'),
      line('/orphan') + line('/logo.png?v=2') + line('/robots.txt') + line('/moved', { status: 301 }),
      line('/gone') + line('/gone', { ...later, status: 404 }),
    ].join(''),
  );
  const crawl = await api.reach((await api.ok('POST', log.launchPath)).crawl, 'done');

  expect(crawl.cross_analysis_access_logs).toEqual({ dates: { from: '2026-03-02', to: '2026-03-03' } });
  expect(crawl.outside_data).toMatchObject([
    { error: null, notes: ['The logs are of 2 days, from 2026-03-02 to 2026-03-03.'] },
  ]);
  const fields = [
    'url',
    'fetched',
    'googlebot_hits',
    'googlebot_hits_per_day',
    'googlebot_status_code',
    'logs_bot_hits_gptbot',
    'seo_visits',
  ];
  expect((await api.pages(crawl, { fields })).map(Object.values)).toEqual([
    [site.url('/'), true, 0, 0, null, 0, 0],
    [site.url('/a'), true, 2, 1, 304, 1, 1],
    [site.url('/orphan'), false, 1, 0.5, 200, 0, 0],
  ]);
});
