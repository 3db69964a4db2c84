import { globSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { forecast } from '../../shared/usage/forecast.ts';
import { priceUsage } from '../../shared/usage/prices.ts';
import { noUsage, readUsage } from '../../shared/usage/usage.ts';
import { Stage } from '../faults/stage.ts';
import { temporaryFolder } from '../support/basics.ts';
import { readOutput, runCommand } from '../support/command.ts';
import { linking, serveSite } from '../support/site.ts';

const LAPTOP = { lambda: null, maxLanes: 1 };

it('records every call, request and stored byte of a crawl', async () => {
  using site = await serveSite({ '/': linking('/a', '/b'), '/a': 'A', '/b': 'B' });
  await using stage = new Stage({ heartbeatMs: 60_000, batchMs: 60_000 });
  const calls = [];
  stage.fault = (call, perform) => {
    if (call.role !== 'Sweep') calls.push(call.name);
    return perform();
  };
  const id = await stage.start(site.url('/'));
  const usage = await readUsage(stage.ports.table, await stage.reach(id));

  const counted = (pattern) => calls.filter((name) => pattern.test(name)).length;
  const kept = globSync(join(stage.folder, 'blobs/**/*.*')).reduce((sum, path) => sum + statSync(path).size, 0);
  const steps = [...stage.machine.executions.values()].flatMap(({ history }) => history);
  expect(usage).toMatchObject({
    urls: 5,
    function_calls: steps.length + stage.sent.length,
    transitions: steps.length + steps.filter((step) => step.includes('"Plan"')).length + 2,
    queue_requests: counted(/queue.send/) + 2 * stage.sent.length,
    object_reads: counted(/blobs.get/),
    object_writes: counted(/blobs.(put|create|delete|list)/),
    stored_bytes: kept,
  });
  expect(usage.table_read_units).toBeGreaterThanOrEqual(counted(/table.(get|list)/));
  expect(usage.table_write_units).toBeGreaterThanOrEqual(counted(/table.(create|update|add)/));
});

it('prices each unit as AWS does', () => {
  const price = (usage, lambda = null) => priceUsage({ ...noUsage(), ...usage }, { lambda });
  const totals = {
    gb_seconds: 16.6667,
    transitions: 25,
    queue_requests: 0.5,
    table_read_units: 0.125,
    table_write_units: 0.625,
    object_reads: 0.4,
    object_writes: 5,
  };
  for (const [unit, total] of Object.entries(totals)) expect(price({ [unit]: 1e6 }).total_usd, unit).toBe(total);
  expect(price({ gb_seconds: 1e6 }, { cpu: 'arm64' }).total_usd).toBe(13.3334);
  expect(price({ stored_bytes: 2 ** 30 })).toMatchObject({ total_usd: 0, storage_usd_per_month: 0.023 });
});

it('foresees that waiting is paid for, and that fetchers are limited', () => {
  const at = (speed, place = LAPTOP) => forecast({ pages: 1e6, speed }, place);
  expect(at(100).total_usd).toBeLessThan(2);
  expect(at(1).total_usd).toBeGreaterThan(16.67);
  expect(at('max')).toMatchObject({ speed: 200, fetchers: 4 });
  expect(at(1000, { lambda: { cpu: 'x64' }, maxLanes: 8 })).toMatchObject({ speed: 400, fetchers: 8 });
});

describe('gossamer estimate', () => {
  it('tells the cost before a crawl, and after one', async () => {
    using folder = temporaryFolder();
    const before = await runCommand(folder, 'estimate', '--pages', '1,000,000', '--speed', '100');
    expect(before.stdout).toMatch(
      /^1,000,000 pages at 100 URLs a second \(2 fetchers, 2 h \d+ min\): an estimate of \$0\.\d\d/,
    );

    using site = await serveSite({ '/': 'Home' });
    expect((await runCommand(folder, 'crawl', site.origin, '--out', 'out')).stdout).toMatch(
      /On AWS {2}\$0\.00\d+, as an estimate/,
    );
    const after = JSON.parse((await runCommand(folder, 'estimate', '--crawl', '1', '--json')).stdout);
    expect(after.usage.urls).toBe(3);
    expect(after.total_usd).toBe(JSON.parse(readOutput(folder, 'out/summary.json')).estimated_aws_cost_usd);
  });

  it.each([
    [[], 'Give --pages'],
    [['--pages', 'many'], '--pages must be'],
    [['--pages', '0'], '--pages must be'],
    [['--pages', '10', '--speed', '0'], '--speed must be'],
    [['--crawl', '1', '--pages', '10'], 'cannot be used with'],
    [['--crawl', '1'], 'There is no crawl'],
  ])('refuses %j', async (args, cause) => {
    using folder = temporaryFolder();
    expect(await runCommand(folder, 'estimate', ...args)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(cause),
    });
  });
});
