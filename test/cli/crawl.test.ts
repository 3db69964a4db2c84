import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { serveReceiver } from '../notify/services.ts';
import { temporaryFolder } from '../support/basics.ts';
import { readLines, readOutput, runCommand } from '../support/command.ts';
import { linking, serveSite } from '../support/site.ts';

it('audits the demo site with no set-up, and puts the worst problems first', async () => {
  using folder = temporaryFolder();
  const { code, stdout, stderr } = await runCommand(folder, 'crawl', '--demo');
  expect(code).toBe(0);
  expect(readdirSync(join(folder.path, 'gossamer-report'))).toEqual([
    'issues.csv',
    'links.csv',
    'pages.csv',
    'report.html',
    'report.md',
    'sitemap.xml',
    'summary.json',
  ]);
  expect(JSON.parse(readOutput(folder, 'gossamer-report/summary.json'))).toMatchObject({
    crawl_id: 1,
    status: 'done',
    end_reason: 'ok',
    fetched_urls: 34,
  });
  expect(stdout).toMatch(/Health \d+\/100.*\n(?: +error .*\n)* +error +3 fixes +5 URLs +Link leads to a broken page/);
  expect(stdout + stderr).not.toContain('\x1b');
});

it('takes a URL without a scheme, and lets flags override the configuration', async () => {
  using folder = temporaryFolder();
  using site = await serveSite({ '*': linking('/a', '/b', '/c') });
  writeFileSync(
    join(folder.path, 'c.json'),
    Buffer.from('\ufeff{"max_url": 1, "user_agent": "TeaBot/2"}\r\n', 'utf16le'),
  );
  const flags = [
    '--config',
    'c.json',
    '--max-urls',
    '2',
    '--format',
    'jsonl',
    '--out',
    "it's [out]",
    '--data',
    'da*ta [1]',
  ];
  const { code, stdout } = await runCommand(folder, 'crawl', site.origin.replace('http://', ''), ...flags);
  expect([code, stdout]).toEqual([0, expect.stringContaining('covers part of the site')]);
  expect(readLines(folder, "it's [out]/pages.jsonl").filter(({ fetched }) => fetched)).toMatchObject([
    { url: site.url('/'), og_tags: {}, fetch_date: expect.stringMatching(/^\d{4}\/\d\d\/\d\d \d\d:\d\d:\d\d UTC$/) },
    { url: site.url('/a') },
  ]);
  expect(site.requests.at(-1).headers['user-agent']).toBe('TeaBot/2');
});

it.each([
  ['error', 0],
  ['warning', 1],
])('with only warnings, --fail-on %s exits with %i and writes its files', async (severity, exitCode) => {
  using folder = temporaryFolder();
  using site = await serveSite({ '/': linking() });
  const { code } = await runCommand(folder, 'crawl', site.origin, '--fail-on', severity, '--format', 'parquet');
  expect(code).toBe(exitCode);
  expect(readFileSync(join(folder.path, 'gossamer-report/issues.parquet')).subarray(0, 4).toString()).toBe('PAR1');
});

it('lists the rules', async () => {
  using folder = temporaryFolder();
  const rules = JSON.parse((await runCommand(folder, 'rules', '--json')).stdout);
  expect(rules.find(({ id }) => id === 'missing_title')).toMatchObject({
    category: 'titles_and_headings',
    severity: 'error',
  });
  expect(rules.filter(({ why, fix }) => !why || !fix)).toEqual([]);
  expect((await runCommand(folder, 'rules')).stdout).toContain(`${rules.length} rules`);
});

describe('refusals', () => {
  const URL = 'http://127.0.0.1:1/';
  it.each([
    [['crawl'], /Name a site/],
    [['crawl', 'ftp://127.0.0.1/'], /must be an http or https URL/],
    [['crawl', 'not a url'], /is not a URL/],
    [['crawl', URL, '--demo'], /not both/],
    [['crawl', URL, '--sped', '3'], /unknown option '--sped'.*--speed/s],
    [['crawl', URL, '--speed', '0'], /--speed must be/],
    [['crawl', URL, '--max-urls', '1.5'], /--max-urls must be a whole number/],
    [['crawl', URL, '--format', 'xls'], /csv, jsonl, parquet/],
    [['crawl', URL, '--config', 'none.json'], /none\.json: there is no such file/],
    [['crawl', URL, '--config', 'comma.json'], /no comma after the last item/],
    [['crawl', URL, '--config', 'typo.json'], /In typo\.json, max_dept\\u001b is not a known setting/],
    [['crawl', URL, '--out', 'typo.json'], /as the output folder/],
    [['crawl', URL, '--data', 'typo.json'], /as the data folder/],
    [['resume'], /There is no crawl/],
  ])('%j', async (args, cause) => {
    using folder = temporaryFolder();
    writeFileSync(join(folder.path, 'comma.json'), '{"max_url": 1,}');
    writeFileSync(join(folder.path, 'typo.json'), '{"max_dept\\u001b": 1}');
    const { code, stderr } = await runCommand(folder, ...args);
    expect([code, stderr]).toEqual([2, expect.stringMatching(cause)]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it('tells its webhooks of a start URL that cannot be crawled, and leaves nothing to resume', async () => {
    using folder = temporaryFolder();
    using site = await serveSite({ '/': { status: 403 } });
    using receiver = await serveReceiver();
    receiver.script['/gone'] = [{ status: 410 }];
    const custom_webhooks = ['/told', '/gone'].map((path) => ({ url: receiver.url(path), when: 'alerts' }));
    writeFileSync(join(folder.path, 'c.json'), JSON.stringify({ notifications: { custom_webhooks } }));
    const run = await runCommand(folder, 'crawl', site.origin, '--config', 'c.json');
    expect(receiver.at('/told')).toMatchObject([{ json: { alerts: [{ type: 'site_unreachable' }] } }]);
    expect(run.stderr.match(/^Not delivered.*/gm)).toEqual([
      `Not delivered (webhook, ${receiver.origin}): It answered 410.`,
    ]);
    expect(run).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('403 Forbidden'),
    });
    expect(await runCommand(folder, 'resume')).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('no unfinished crawl'),
    });
  });
});
