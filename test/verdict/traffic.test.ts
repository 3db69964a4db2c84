import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { temporaryFolder } from '../support/basics.ts';
import { readLines, readOutput, runCommand } from '../support/command.ts';
import { serveSite } from '../support/site.ts';
import { named, page, soundSite } from './site.ts';

let folder, site;
const crawl = (config, ...args) => {
  writeFileSync(join(folder.path, 'config.json'), JSON.stringify(config));
  return runCommand(
    folder,
    'crawl',
    site.url('/'),
    '--speed',
    'max',
    '--join',
    'clicks.csv',
    '--config',
    'config.json',
    '--out',
    'out',
    '--format',
    'jsonl',
    ...args,
  );
};
const query = async (...args) => {
  const { stdout } = await runCommand(folder, 'query', 'issues', '--crawl', '1', ...args, '--format', 'jsonl');
  return stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
};

beforeAll(async () => {
  folder = temporaryFolder();
  site = await serveSite({
    ...soundSite(10, (n) => (n === 1 ? { title: null } : n > 1 && n < 6 && { body: named(`/gone/${n}`) })),
    '/forgotten': page(),
  });
  const clicks = {
    '/notes/1': 9000,
    '/forgotten': 2500,
    '/notes/2': 1,
    '/notes/5': 70,
    '/checkout': 50,
    '/?token=1': 3,
  };
  const lines = Object.entries(clicks).map(([path, count]) => `${site.url(path)},${count},${10_000 - count}`);
  writeFileSync(join(folder.path, 'clicks.csv'), ['url,clicks,revenue', ...lines].join('\n'));
  return () => [site, folder].map((one) => one[Symbol.dispose]());
});

it('orders problems and their URLs by the clicks that are joined, and fetches what has clicks and no link', async () => {
  const { stdout } = await crawl({});
  const { problems, traffic_field } = JSON.parse(readOutput(folder, 'out/summary.json'));
  expect(traffic_field).toBe('user_clicks');
  expect(problems.slice(0, 2)).toMatchObject([
    { rule: 'missing_title', traffic: 9000 },
    { rule: 'broken_internal_link', traffic: 71 },
  ]);
  expect(stdout).toContain('Page has no title (9,000 clicks)');
  const issues = readLines(folder, 'out/issues.jsonl');
  expect(issues.filter(({ rule }) => rule === 'broken_internal_link').map(({ traffic }) => traffic)).toEqual([
    70, 1, 0, 0,
  ]);
  expect(issues.filter(({ rule }) => rule === 'orphan_page')).toMatchObject([
    { url: site.url('/forgotten'), details: 'Has traffic' },
  ]);
  expect(site.requests.filter(({ path }) => /checkout|token/.test(path))).toEqual([]);
});

it("filters, sorts and groups findings by their pages' fields, which it gives only on request", async () => {
  expect(await query('--fields', 'url,user_clicks', '--sort', 'user_clicks:desc', '--limit', '1')).toEqual([
    { url: site.url('/notes/1'), user_clicks: 9000 },
  ]);
  const [row] = await query('--where', 'status_code = 404', '--limit', '1');
  expect(row).toMatchObject({ rule: 'client_error' });
  expect(row).not.toHaveProperty('status_code');
  expect((await query('--group-by', 'url_first_path')).map((bucket) => bucket.url_first_path)).toContain('/gone/');
});

it('goes by the field that traffic_field names, and says so if there is none', async () => {
  await crawl({ traffic_field: 'user_revenue' });
  expect(JSON.parse(readOutput(folder, 'out/summary.json')).problems[0]).toMatchObject({
    rule: 'broken_internal_link',
    traffic: 19_929,
  });
  expect((await crawl({ traffic_field: 'title' })).stderr).toMatch(
    /traffic_field must name a field of pages that is a number/,
  );
  expect((await crawl({ traffic_field: 'user_klicks' })).stdout).toMatch(
    /No joined data has a number that is called user_klicks/,
  );
});
