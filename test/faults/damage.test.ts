import { globSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { pilotCrawl } from '../../shared/crawl/control.ts';
import { nextCrawlId, readCrawl } from '../../shared/crawl/record.ts';
import { MAX_REPAIRS } from '../../shared/recovery/recover.ts';
import { linking, serveSite } from '../support/site.ts';
import { variedSite } from '../support/varied-site.ts';
import { outcomeOf } from './outcome.ts';
import { cleanRun } from './simulation.ts';
import { Stage } from './stage.ts';

let site;
let clean;
beforeAll(async () => {
  site = await serveSite(variedSite());
  clean = await cleanRun(site);
});
afterAll(() => site[Symbol.dispose]());

const KEEPS_ALL = () => 0.99999;
const keysLike = (stage, pattern) => globSync(`crawls/1/v1/${pattern}`, { cwd: join(stage.folder, 'blobs') }).sort();

/** Cuts the power at the first call that matches, when all that was written is on the disk. */
async function cutPowerAt(stage, matches, settings) {
  const { promise, resolve } = Promise.withResolvers();
  stage.fault = (call, perform) => {
    if (!matches(call)) return perform();
    stage.fault = (_, others) => others();
    stage.disk.settle();
    resolve(stage.cutPower(KEEPS_ALL));
    return perform();
  };
  const id = await stage.start(site.url('/'), settings);
  await promise;
  await stage.quiet();
  return id;
}

function harm(stage, pattern, kind, which = -1) {
  const key = keysLike(stage, pattern).at(which);
  expect(key).toBeDefined();
  stage.disk.harm(key, kind);
}

const midway = ({ role, wave }) => role === 'Fetch' && wave === 6;
const inStep = (step) => (call) => call.role === step;

describe('a crawl ends with the rows of a clean run', () => {
  it.each([
    ['work/parts/*.rows.zst', 'emptied', midway],
    ['work/parts/2-*.links.zst', 'cut', midway],
    ['work/parts/*.next.zst', 'zeroed', midway],
    ['bodies/*.zst', 'lost', midway],
    ['work/waves/6.manifest.zst', 'emptied', midway],
    ['work/waves/1.manifest.zst', 'cut', midway],
    ['work/waves/*.seen.zst', 'emptied', midway],
    ['work/waves/*.skipped.zst', 'lost', midway],
    ['robots/*', 'emptied', midway],
    ['work/parts/2-*.rows.zst', 'cut', inStep('Analyse')],
    ['results/links.parquet', 'cut', inStep('Audit')],
    ['results/issues.parquet', 'emptied', inStep('Report')],
    ['results/overview.json', 'cut', inStep('Finish')],
    ['bodies/2-*.zst', 'cut', inStep('Finish')],
  ])('after a power cut that leaves %s %s', async (pattern, kind, moment) => {
    await using stage = new Stage();
    const id = await cutPowerAt(stage, moment);
    harm(stage, pattern, kind);
    expect(await outcomeOf(stage, await stage.reach(id))).toEqual(clean);
  });

  it('when the Table has forgotten waves whose files are there', async () => {
    await using stage = new Stage();
    stage.fault = (call, perform) => {
      if (!midway(call)) return perform();
      stage.fault = (_, others) => others();
      stage.cutPower(KEEPS_ALL);
      return perform();
    };
    const crawl = await stage.reach(await stage.start(site.url('/')));
    expect([crawl.rewinds.length, await outcomeOf(stage, crawl)]).toEqual([1, clean]);
  });

  it('and asks again only for what it lost', async () => {
    await using stage = new Stage();
    const id = await cutPowerAt(stage, inStep('Analyse'));
    const before = site.requests.length;
    harm(stage, 'work/parts/*.rows.zst', 'emptied');
    await stage.reach(id);
    expect(site.requests.slice(before).map(({ path }) => path)).not.toContain('/a/1');
  });
});

describe('damage does not block', () => {
  it.each([
    ['terminate', 'work/waves/*.seen.zst', 'done', 'user_requested'],
    ['terminate', 'work/waves/1.manifest.zst', 'done', 'user_requested'],
    ['terminate', 'work/parts/2-*.rows.zst', 'done', 'user_requested'],
    ['cancel', 'work/waves/6.manifest.zst', 'cancelled', 'user_cancelled'],
  ])('%s, when %s is empty', async (command, pattern, status, endReason) => {
    await using stage = new Stage();
    const id = await cutPowerAt(stage, midway);
    harm(stage, pattern, 'emptied');
    await pilotCrawl(stage.ports, id, command);
    const crawl = await stage.reach(id);
    expect(crawl).toMatchObject({ status, endReason });
    if (status === 'done') {
      const { pages } = await outcomeOf(stage, crawl);
      expect(pages.filter((page) => page.status_code === 200)).toHaveLength(crawl.tally.counts.fetched_2xx);
    }
  });
});

describe('a list of URLs', () => {
  const settings = () => ({ url_list: ['/a/1', '/a/2', '/private'].map(site.url) });

  it('is made again from the first wave', async () => {
    await using stage = new Stage();
    const id = await cutPowerAt(stage, inStep('Fetch'), settings());
    harm(stage, 'work/url-list.zst', 'emptied');
    const { pages } = await outcomeOf(stage, await stage.reach(id));
    expect(pages.filter(({ depth }) => depth === 1).map(({ url }) => url)).toEqual(settings().url_list);
  });

  it('that is lost before then is named, and the crawl can still be ended', async () => {
    await using stage = new Stage();
    const id = await cutPowerAt(stage, inStep('Plan'), settings());
    harm(stage, 'work/url-list.zst', 'emptied');
    expect((await stage.reach(id, ['interrupted', 'done'])).error).toMatch(/url-list.zst is empty/);
    await pilotCrawl(stage.ports, id, 'terminate');
    expect(await stage.reach(id)).toMatchObject({ status: 'done', endReason: 'user_requested' });
  });
});

it('gives up on a disk that keeps damaging its files', async () => {
  await using stage = new Stage();
  using small = await serveSite({ '/': linking() });
  stage.fault = ({ name, args }, perform) =>
    perform().finally(() => name === 'blobs.put' && args[0].endsWith('report.md') && stage.disk.harm(args[0], 'cut'));
  const crawl = await stage.reach(await stage.start(small.url('/')), ['interrupted', 'done']);
  expect(crawl).toMatchObject({
    status: 'interrupted',
    repairs: MAX_REPAIRS + 1,
    error: expect.stringContaining('Check the disk'),
  });
});

it('stops on a full disk without blaming a page, and goes on when there is room', async () => {
  await using stage = new Stage();
  stage.fault = (call, perform) =>
    call.role === 'Fetch' && call.wave > 1 && call.name === 'blobs.put'
      ? Promise.reject(new Error('ENOSPC: no space left on device, write'))
      : perform();
  const id = await stage.start(site.url('/'));
  expect((await stage.reach(id, ['interrupted', 'done'])).error).toMatch(/^The disk is full.*resume/);
  stage.fault = (_, perform) => perform();
  await pilotCrawl(stage.ports, id, 'resume');
  await stage.reach(id);
  expect(await outcomeOf(stage, await readCrawl(stage.ports.table, id))).toEqual(clean);
});

it('passes over ids that have files, and leaves those files alone', async () => {
  await using stage = new Stage();
  const { blobs } = stage.ports;
  for (const id of [1, 2]) await blobs.put(`crawls/${id}/v1/work/waves/1.manifest.zst`, Buffer.from('theirs'));
  expect([await nextCrawlId(stage.ports), (await blobs.list('crawls/')).size]).toEqual([3, 2]);
});
