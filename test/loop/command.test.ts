import { globSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ADMIN_SECRET, useServer } from '../support/api.ts';
import { FEW_RULES, temporaryFolder } from '../support/basics.ts';
import { readOutput, startCommand } from '../support/command.ts';
import { heldPage, linking, serveSite, typed, until } from '../support/site.ts';

function startLoop(folder, url, args = [], { settings = {}, env = {} } = {}) {
  const config = { rules: FEW_RULES, max_speed: 'max', max_retries: 0, ...settings };
  writeFileSync(join(folder.path, 'config.json'), JSON.stringify(config));
  const all = ['loop', url, '--config', 'config.json', '--dest', 'out', '--log-file', 'out/report.json', ...args];
  const { child, ended } = startCommand(folder, all, env);
  const withReport = (said) => ({ ...said, report: JSON.parse(readOutput(folder, 'out/report.json')) });
  return { child, ended: ended.then(withReport) };
}

const SHELL = {
  '/': '<div id="root"></div><script src="/react.production.min.js"></script>',
  '/react.production.min.js': typed(
    'text/javascript',
    `fetch('/data.json'); root.innerHTML = '<h1>Shop</h1><a href="/made">Made</a>'`,
  ),
  '/data.json': typed('application/json', '{}'),
  '/made': linking(),
};

it('lengthens the time-out, logs in with a cookie file, and writes the mirror, the export and the report', {
  tags: ['slow'],
}, async () => {
  using folder = temporaryFolder();
  using site = await serveSite({
    '/': linking('/slow'),
    '/slow': ({ request, nth }) =>
      nth === 1 ? undefined : request.headers.cookie === 'in=1' ? '<h1>Members only</h1>' : { status: 401 },
  });
  writeFileSync(join(folder.path, 'cookies.txt'), '127.0.0.1\tFALSE\t/\tFALSE\t0\tin\t1\n');

  const { code, stdout, report } = await startLoop(folder, site.origin, [
    '--timeout',
    '2',
    '--export',
    'WARC',
    '--auth-file',
    'cookies.txt',
  ]).ended;

  expect([code, report.exitReason, report.finalCoverage]).toEqual([0, 'targetReached', 1]);
  expect(stdout).toMatch(/Coverage: 0.50 \(1 \/ 2\).*increasing the timeout to 4 s.*Coverage: 1.00 \(2 \/ 2\)/s);
  expect(site.hits('/')).toBe(1);
  const read = (pattern) =>
    globSync(pattern, { cwd: folder.path })
      .map((path) => readOutput(folder, path))
      .join();
  expect(read('out/**/*.html')).toContain('Members only');
  expect(read('out/*.warc')).toMatch(/^WARC\/1.1.*href="\/slow".*Members only/s);
});

it.each([
  [['--target-coverage', '95'], {}, '--target-coverage must be a number from 0 to 1'],
  [['--agent'], { CHROME_PATH: '/nowhere' }, 'There is no browser'],
  [[], {}, 'answered 403'],
])('exits with 2 on %j, and still writes its report', async (args, env, cause) => {
  using folder = temporaryFolder();
  using site = await serveSite({ '/': { status: 403 } });
  const { code, stderr, report } = await startLoop(folder, site.origin, args, { env }).ended;
  expect([code, report.exitReason]).toEqual([2, 'error']);
  for (const text of [stderr, report.error]) expect(text).toContain(cause);
});

it('stops at Ctrl-C, with its report', async () => {
  using folder = temporaryFolder();
  using site = await serveSite({ '/': linking('/held'), '/held': heldPage('') });
  const { child, ended } = startLoop(folder, site.origin);
  await until(() => site.hits('/held'));
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ code: 130, report: { exitReason: 'stopped' } });
});

it('turns rendering on for an empty shell', async () => {
  using folder = temporaryFolder();
  using site = await serveSite(SHELL);
  const { code, report } = await startLoop(folder, site.origin, ['--block-trackers']).ended;
  expect(code).toBe(0);
  expect(report.iterations).toMatchObject([
    { downloaded: 1, failed: 1, adjustments: [{ setting: 'js_rendering', to: true }] },
    { downloaded: 3, failed: 0 },
  ]);
});

it('names the framework with --agent, and fetches what pages request', { tags: ['slow'] }, async () => {
  using folder = temporaryFolder();
  using site = await serveSite(SHELL);
  const { report } = await startLoop(folder, site.origin, ['--agent']).ended;
  expect(report).toMatchObject({ exitCode: 0, frameworks: ['React'], iterations: [{ downloaded: 4 }] });
  expect(globSync('out/**/data.json', { cwd: folder.path })).toHaveLength(1);
});

describe('with --remote', () => {
  const api = useServer();
  const startThere = (folder, site, args = []) =>
    startLoop(folder, site.origin, ['--remote', api.url, ...args], { env: { GOSSAMER_TOKEN: ADMIN_SECRET } });

  it('tells of each iteration, and brings the mirror and the export here', async () => {
    using folder = temporaryFolder();
    using site = await serveSite({
      '/': linking('/flaky'),
      '/flaky': ({ nth }) => (nth === 1 ? { status: 500 } : '<h1>Back again</h1>'),
    });

    const { code, stdout, stderr, report } = await startThere(folder, site, ['--export', 'warc']).ended;

    expect([code, report.exitReason], stderr).toEqual([0, 'targetReached']);
    expect(stdout).toMatch(/Iteration 1.*Coverage: 0.50.*Iteration 2.*Re-crawling 1 remaining URL.*Coverage: 1.00/s);
    expect(stdout).not.toContain('Iteration 3');
    expect(stdout).toContain(`gossamer resume ${report.crawlId} --remote ${api.url}`);
    expect(readOutput(folder, 'out/flaky.html')).toContain('Back again');
    expect(readFileSync(report.outputs.export, 'utf8')).toMatch(/^WARC\/1.1.*Back again/s);
    expect(globSync('.gossamer', { cwd: folder.path })).toEqual([]);
  });

  it("stops the server's loop at Ctrl-C", { tags: ['slow'] }, async () => {
    using folder = temporaryFolder();
    using site = await serveSite({ '/': linking('/held'), '/held': heldPage('') });
    const { child, ended } = startThere(folder, site);
    await until(() => site.hits('/held'));
    child.kill('SIGINT');
    const { code, stderr, report } = await ended;
    expect([code, report.exitReason]).toEqual([130, 'stopped']);
    const path = `/loops/${/It is loop (\d+)/.exec(stderr)[1]}`;
    expect(await until(async () => (await api.ok('GET', path)).loop.exit_reason)).toBe('stopped');
  });
});
