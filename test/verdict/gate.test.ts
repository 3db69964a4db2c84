import { expect, it } from 'vitest';
import { temporaryFolder } from '../support/basics.ts';
import { readLines, readOutput, runCommand } from '../support/command.ts';
import { serveSite } from '../support/site.ts';
import { all, NOINDEX, named, notes, page, soundSite } from './site.ts';

async function gate(folder, routes, ...flags) {
  using site = await serveSite(routes);
  return await runCommand(
    folder,
    'crawl',
    site.url('/'),
    '--speed',
    'max',
    '--out',
    'out',
    '--format',
    'jsonl',
    ...flags,
  );
}

it('fails on a warning that harm has made an error, and says why at the top of every output', async () => {
  using folder = temporaryFolder();
  const routes = soundSite(3, () => ({ head: NOINDEX }));
  const { code, stdout } = await gate(folder, routes, '--fail-on', 'error', '--junit', 'j.xml', '--sarif', 's.json');
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^Nothing can be indexed/)]);
  for (const name of ['out/report.md', 'j.xml', 's.json', 'out/summary.json'])
    expect(readOutput(folder, name).slice(0, 500)).toContain('Nothing can be indexed');
  expect(readOutput(folder, 'out/report.html')).toContain('<h2>Nothing can be indexed');
});

it('passes no crawl that has no score', async () => {
  using folder = temporaryFolder();
  const { code } = await gate(
    folder,
    { ...soundSite(4), ...all(notes(4), { status: 403 }) },
    '--fail-on',
    'missing_title',
  );
  expect(code).toBe(1);
  expect(JSON.parse(readOutput(folder, 'out/summary.json')).gate.failures).toEqual([
    expect.stringContaining('could not be judged'),
  ]);
});

it('has a rule that it names report in full', async () => {
  using folder = temporaryFolder();
  const routes = { ...soundSite(3, () => ({ body: named('/login') })), '/login': page({ head: NOINDEX, h1: null }) };
  expect((await gate(folder, routes, '--fail-on', 'missing_h1')).code).toBe(1);
  expect(readLines(folder, 'out/issues.jsonl')[0]).toMatchObject({ rule: 'missing_h1', severity: 'warning' });
});
