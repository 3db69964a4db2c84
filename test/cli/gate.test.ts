import { mkdirSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { dirname, join } from 'node:path';
import { load } from 'cheerio';
import { expect, it } from 'vitest';
import { serveAtUsualPort } from '../../local/cli/own-site.ts';
import { loadBaseline } from '../../local/gate/baseline.ts';
import { localCapacity } from '../../local/runtime.ts';
import { openFolder } from '../../local/site-folder/folder.ts';
import { serveFolder } from '../../local/site-folder/server.ts';
import { Database } from '../../shared/query/database.ts';
import { sound } from '../audit/sound.ts';
import { temporaryFolder } from '../support/basics.ts';
import { readLines, readOutput, runCommand, startCommand } from '../support/command.ts';
import { anchors, linking, serveSite } from '../support/site.ts';

function put(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder.path, name)), { recursive: true });
    writeFileSync(join(folder.path, name), content);
  }
}

const built = (path, body) => sound({ body })({ path, origin: 'https://shop.test' }).body;

it('audits a built site, and fails only on what the baseline does not have', async () => {
  using folder = temporaryFolder();
  put(folder, {
    'dist/index.html': built('/', anchors('/about', 'https://shop.test/blog/', '/old-fault')),
    'dist/about.html': built('/about', anchors('/')),
    'dist/404.html': 'Gone',
    'dist/draft.html': 'Unlinked',
    'dist/blog/index.html': built('/blog/', anchors('/')),
  });
  const first = await runCommand(
    folder,
    'crawl',
    './dist',
    '--fail-on',
    'broken_internal_link',
    '--min-score',
    '100',
    '--out',
    'before',
  );
  expect(first.code).toBe(1);
  expect(JSON.parse(readOutput(folder, 'before/summary.json')).unreached_files).toEqual(['draft.html']);
  expect(first.stderr).toMatch(
    /Failed: 1 finding under --fail-on broken_internal_link. The health score is \d+, and --min-score is 100/,
  );
  expect(readOutput(folder, 'before/sitemap.xml').match(/(?<=<loc>)[^<]+/g)).toEqual(
    ['/', '/about', '/blog/'].map((path) => `https://shop.test${path}`),
  );

  const same = await runCommand(
    folder,
    'crawl',
    'dist',
    '--baseline',
    'before',
    '--out',
    'before',
    '--format',
    'parquet',
  );
  expect(same).toMatchObject({ code: 0, stderr: expect.stringContaining('Passed. 0 findings not in the baseline.') });

  put(folder, { 'dist/about.html': built('/about', anchors('/', '/new-<fault>&\u0001')) });
  const flags = ['--baseline', 'before', '--fail-on', 'error', '--junit', 'ci/junit.xml', '--sarif', 'ci/audit.sarif'];
  expect((await runCommand(folder, 'crawl', 'dist', ...flags)).code).toBe(1);
  expect(JSON.parse(readOutput(folder, 'gossamer-report/summary.json')).gate).toMatchObject({
    passed: false,
    failing_findings: 2,
  });

  const junit = load(readOutput(folder, 'ci/junit.xml'), { xml: true });
  expect(
    junit('testcase:has(failure)')
      .toArray()
      .map(({ attribs }) => attribs.name),
  ).toEqual(['client_error', 'broken_internal_link']);
  expect(junit('testsuites').attr()).toMatchObject({ failures: '2', tests: String(junit('testcase').length) });
  expect(junit('failure').text()).not.toContain('old-fault');
  expect(junit('[name=console_errors] skipped')).toHaveLength(1);

  const [{ tool, results }] = JSON.parse(readOutput(folder, 'ci/audit.sarif')).runs;
  const links = results.filter(({ ruleId }) => ruleId === 'broken_internal_link');
  expect(
    links.map(({ baselineState, locations }) => [baselineState, locations[0].physicalLocation.artifactLocation.uri]),
  ).toEqual([
    ['new', 'dist/about.html'],
    ['unchanged', 'dist/index.html'],
  ]);
  expect(tool.driver.rules[links[0].ruleIndex].id).toBe('broken_internal_link');

  for (const _ of ['first', 'second'])
    expect((await runCommand(folder, 'crawl', 'dist', '--baseline', 'before', '--out', 'before')).code).toBe(1);
});

it('serves a folder as a static host does, and nothing outside it', async () => {
  using folder = temporaryFolder();
  const home = '<link rel=canonical href="https://pages.test/shop/"><a href="https://pages.test/shopping">';
  put(folder, {
    'secret.txt': 'x',
    'dist.html': 'x',
    'dist/index.html': home,
    'dist/.env': 'x',
    'dist/a b/index.html': 'A',
    'dist/café.html': 'C',
  });
  await using site = await serveFolder(openFolder(join(folder.path, 'dist')), 0);
  const statusOf = (path, headers) =>
    new Promise((resolve) =>
      request(site.url, { path, headers, agent: false }, (response) => resolve(response.resume().statusCode)).end(),
    );
  expect(await (await fetch(site.url)).text()).toBe(home.replace('https://pages.test/shop/', site.url));
  const expected = {
    '/shop': 301,
    '/shop/a%20b': 301,
    '/shop/a%20b/': 200,
    '/shop/caf%C3%A9': 200,
    '/': 404,
    '/shop/.env': 404,
    '/shop/..%2Fsecret.txt': 404,
    '/shop/%': 404,
    '/shop/index.html/x': 404,
  };
  for (const [path, status] of Object.entries(expected)) expect([path, await statusOf(path)]).toEqual([path, status]);
  expect(await statusOf('/shop/', { host: 'rebound.test' })).toBe(404);
});

it.each([
  ['plain.csv', 'url,rule,details,target\nhttps://a.test/x,noindex,"a\n, b",\n'],
  [
    'excel.csv',
    Buffer.from(
      'sep=;\r\nAudit of May\r\n\r\nRule;"URL ";Details;Target\r\nnoindex;https://a.test/x;café\r\n',
      'latin1',
    ),
  ],
  ['unicode.txt', Buffer.from('\ufeffurl\trule\ttarget\r\nhttps://a.test/x\tnoindex\t\r\n', 'utf16le')],
  ['lines.jsonl', '\ufeff{"url":"https://a.test/x","rule":"noindex","target":null}\r\n'],
])('reads a baseline saved as %s', async (name, content) => {
  using folder = temporaryFolder();
  put(folder, { [name]: content });
  await using database = await Database.open(localCapacity({ scratchFolder: folder.path }));
  await loadBaseline(database, join(folder.path, name));
  expect(await database.rows('FROM baseline')).toEqual([{ identity: 'noindex /x ' }]);
});

it.each([
  [['--fail-on', 'missing_titel'], /"missing_titel" is not error, warning, info or a rule/],
  [['--fail-on', 'console_errors'], /needs what these settings do not gather/],
  [['--fail-on', 'noindex', '--config', 'off.json'], /"noindex" is turned off/],
  [['--baseline', 'nowhere'], /Cannot use the baseline .*nowhere: there is no such file/],
  [['--baseline', 'off.json'], /without a url and a rule/],
  [['--base-url', 'https://a.test/'], /goes with a folder/],
])('refuses %j before it crawls', async (flags, message) => {
  using folder = temporaryFolder();
  using site = await serveSite({ '/': linking() });
  put(folder, { 'off.json': '{"rules": {"noindex": "off"}}' });
  expect(await runCommand(folder, 'crawl', site.url('/'), ...flags)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
  expect(site.requests).toEqual([]);
});

it('says how to get a browser if there is none, and needs none without rendering', { tags: ['slow'] }, async () => {
  using folder = temporaryFolder();
  using site = await serveSite({ '/': '<script>document.title = "Made"</script>' });
  put(folder, { broken: 'not a program' });
  const crawl = (CHROME_PATH, ...flags) =>
    startCommand(folder, ['crawl', site.url('/'), '--format', 'jsonl', ...flags], { CHROME_PATH }).ended;
  const advice = expect.stringContaining('Install Google Chrome or Chromium');
  expect((await crawl('/no/such/chrome')).code).toBe(0);
  expect(await crawl('/no/such/chrome', '--render')).toMatchObject({ code: 2, stderr: advice });
  expect(await crawl(join(folder.path, 'broken'), '--render', '--screenshots')).toMatchObject({
    code: 2,
    stderr: advice,
  });

  expect((await runCommand(folder, 'resume')).code).toBe(0);
  const [{ title, screenshot }] = readLines(folder, 'gossamer-report/pages.jsonl');
  expect(title).toBe('Made');
  expect(readOutput(folder, `gossamer-report/screenshots/${screenshot}`)).toContain('JFIF');
});

it('serves a folder at the same address each time, or at another while that is taken', async () => {
  using folder = temporaryFolder();
  put(folder, { 'index.html': 'Home' });
  const serve = () => serveAtUsualPort(openFolder(folder.path), join(folder.path, 'data'));
  const first = await serve();
  await using beside = await serve();
  await first[Symbol.asyncDispose]();
  await using again = await serve();
  expect(again.url).toBe(first.url);
  expect(beside.url).not.toBe(first.url);
});
