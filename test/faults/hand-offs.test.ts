import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { handleStep } from '../../functions/step.ts';
import { ADMIN } from '../../shared/accounts/access.ts';
import { parseConfig } from '../../shared/crawl/config.ts';
import { createCrawl, keepRunning, pilotCrawl } from '../../shared/crawl/control.ts';
import { CRAWLS, readCrawl } from '../../shared/crawl/record.ts';
import { dealBatches, maxWaveSize } from '../../shared/plan/batches.ts';
import { deleteCrawl } from '../../shared/projects/deletion.ts';
import { MAX_REVIVALS, QUIET_MS } from '../../shared/upkeep/sweep.ts';
import { FEW_RULES } from '../support/basics.ts';
import { linking, range, serveSite, until, wide } from '../support/site.ts';
import { variedSite } from '../support/varied-site.ts';
import { outcomeOf, storedFiles } from './outcome.ts';
import { cleanRun } from './simulation.ts';
import { Death, Stage } from './stage.ts';

let site;
let clean;
beforeAll(async () => {
  site = await serveSite(variedSite());
  clean = await cleanRun(site);
});
afterAll(() => site[Symbol.dispose]());

const die = (_, perform) => perform().then(() => Promise.reject(new Death()));
const named =
  (name, text = '') =>
  (call) =>
    call.name === name && JSON.stringify(call.args.map((arg) => (arg instanceof Uint8Array ? '' : arg))).includes(text);

/** Brings `fault` on the first call that matches. The result says whether one did. */
function once(stage, matches, fault) {
  const strike = { hit: false };
  stage.fault = (call, perform) => {
    if (strike.hit || !matches(call)) return perform();
    strike.hit = true;
    return fault(call, perform);
  };
  return strike;
}

async function expectCleanRun(stage, strike, betweenTimes) {
  const crawl = await stage.reach(await stage.start(site.url('/')), undefined, betweenTimes);
  stage.release();
  await stage.quiet();
  expect(strike.hit).toBe(true);
  expect(await outcomeOf(stage, crawl)).toEqual(clean);
}

describe('nothing is lost', () => {
  it('when the step that notifies keeps failing', async () => {
    await using stage = new Stage();
    using small = await serveSite({ '/': linking() });
    stage.fault = (call, perform) => (call.role === 'Notify' ? Promise.reject(new Error('Down')) : perform());
    const crawl = await stage.reach(await stage.start(small.url('/')));
    const [execution] = stage.machine.executions.values();
    await until(() => execution.status !== 'RUNNING');
    expect([crawl.status, execution.status, execution.history.at(-1)]).toEqual([
      'done',
      'SUCCEEDED',
      expect.stringContaining('Notify'),
    ]);
  });

  it.each(['waves/2.seen', 'waves/2.manifest'])('when the planner dies just after writing %s', async (key) => {
    await using stage = new Stage();
    await expectCleanRun(
      stage,
      once(stage, (call) => call.isWrite && String(call.args[0]).includes(key), die),
    );
  });

  it('when a planner is so late that later waves have been fetched', async () => {
    await using stage = new Stage();
    const strike = once(
      stage,
      (call) => call.role === 'Plan' && named('blobs.get', 'waves/1.seen')(call),
      (call, perform) => call.hang().then(() => perform()),
    );
    stage.deliver = async (message, attempt) => {
      await attempt();
      if (message.id.startsWith('1-2-0')) stage.release();
    };
    await expectCleanRun(stage, strike);
  });

  it('when a batch runs twice and its pages differ: each row has the body that it was read from', async () => {
    using changing = await serveSite({
      ...wide(12),
      '*': ({ nth, path }) => `<title>${path} ${nth}</title>${'x'.repeat(nth * 50)}`,
    });
    await using stage = new Stage();
    stage.deliver = (message, attempt) => Promise.all([attempt(), stage.receive(message, 1)]);
    const { pages, responses, bodies } = await outcomeOf(
      stage,
      await stage.reach(await stage.start(changing.url('/'))),
    );
    expect([pages.length, changing.requests.length > 18]).toEqual([13, true]);
    for (const { url, title } of pages)
      expect(bodies[responses.findIndex((row) => row.url === url)]).toContain(`<title>${title}</title>`);
  });

  it('when a wait times out before its batches have come', async () => {
    await using stage = new Stage();
    const strike = { hit: false };
    stage.deliver = async (message, attempt) => {
      strike.hit ||= message.id.startsWith('1-2-');
      return stage.timeOuts < 10 && message.id.startsWith('1-2-') ? stage.park(attempt) : attempt();
    };
    await expectCleanRun(stage, strike);
    expect(new Set(stage.sent.filter(({ id }) => id.startsWith('1-2-0')).map(({ id }) => id)).size).toBeGreaterThan(10);
  });

  it('when only part of a wave was sent', async () => {
    await using stage = new Stage();
    const half = ({ args: [messages] }, perform) =>
      perform(messages.slice(0, 1)).then(() => Promise.reject(new Error('failed in part')));
    await expectCleanRun(
      stage,
      once(stage, (call) => call.name === 'queue.send' && call.args[0].length > 1, half),
    );
  });

  it('but a wave that its fetchers cannot commit is closed, late commits are refused, and its URLs keep a reason', {
    tags: ['slow'],
  }, async () => {
    await using stage = new Stage();
    stage.fault = (call, perform) =>
      call.wave === 2 && call.name === 'table.create' ? call.hang().then(() => perform()) : perform();
    const id = await stage.start(site.url('/'));
    const crawl = await stage.reach(id);
    stage.release();
    await stage.quiet();
    const { pages, endReason } = await outcomeOf(stage, crawl);
    expect([endReason, pages.filter(({ fetched }) => fetched).length]).toEqual(['stopped_progressing', 1]);
    expect(pages.find(({ url }) => url === site.url('/a/0')).fetch_status).toBe('terminated');
  });
});

describe('no time-out is needed', () => {
  it('when the last batch ends before the token is stored', async () => {
    await using stage = new Stage();
    const afterBatch = async ({ args: [key] }, perform) => {
      await until(async () => (await stage.ports.table.get(key)).done_0);
      return perform();
    };
    await expectCleanRun(
      stage,
      once(stage, ({ role }) => role === 'AwaitWave', afterBatch),
    );
    expect(stage.timeOuts).toBe(0);
  });

  it.each([
    [
      'before it says that it is done',
      (call) => call.role === 'Fetch' && named('table.create', '"final":true')(call),
      die,
    ],
    ['before it sends the wake-up', (call) => call.role === 'Fetch' && named('table.update', 'done_0')(call), die],
  ])('when a fetcher dies %s', async (_, matches, fault) => {
    await using stage = new Stage();
    await expectCleanRun(stage, once(stage, matches, fault));
    expect(stage.timeOuts).toBe(0);
  });

  it('when a batch is marked as done twice, which does not end its wave early', async () => {
    await using stage = new Stage();
    const strike = once(
      stage,
      (call) => call.wave === 2 && named('table.update', 'done_')(call),
      (_, perform) => perform().then(() => perform()),
    );
    await expectCleanRun(stage, strike);
    expect([stage.timeOuts, new Set(stage.sent.map(({ body }) => body)).size]).toEqual([0, stage.sent.length]);
  });

  it('when a resume comes before the pause has stored its token', async () => {
    await using stage = new Stage();
    stage.deliver = (message, attempt) =>
      message.id === '1-1-0-1-0' ? pilotCrawl(stage.ports, 1, 'pause').then(attempt) : attempt();
    const resumeFirst = (_, perform) => pilotCrawl(stage.ports, 1, 'resume').then(() => perform());
    await expectCleanRun(
      stage,
      once(stage, ({ role }) => role === 'AwaitResume', resumeFirst),
    );
    expect(stage.timeOuts).toBe(0);
  });

  it('when a site is too slow for a batch: the planner gets the rest, and fetchers send nothing', async () => {
    using slow = await serveSite({ ...wide(40), '*': { body: linking(), delayMs: 150 } });
    await using stage = new Stage({ maxLanes: 1, batchMs: 100 });
    const senders = new Set();
    stage.fault = (call, perform) => {
      if (call.name === 'queue.send') senders.add(call.role);
      return perform();
    };
    const { tally, wave } = await stage.reach(await stage.start(slow.url('/'), { max_speed: 'max' }));
    expect([tally.counts.fetched_2xx, slow.requests.length, [...senders], stage.timeOuts]).toEqual([
      41,
      44,
      ['Plan'],
      0,
    ]);
    expect(wave).toBeGreaterThan(5);
  });
});

describe('a crawl does not stay "running"', () => {
  it('when its execution never started', async () => {
    await using stage = new Stage();
    const { start } = stage.ports.workflow;
    stage.ports.workflow.start = async () => Object.assign(stage.ports.workflow, { start });
    await expectCleanRun(stage, { hit: true });
    expect([...stage.machine.executions.keys()]).toEqual(['crawl-1-1']);
  });

  it('when a step keeps failing: it is restarted a few times, and keeps the wish to cancel it', async () => {
    await using stage = new Stage();
    let isBroken = true;
    stage.fault = (call, perform) =>
      isBroken && call.name === 'blobs.deleteFolder' ? Promise.reject(new Error('disk on fire')) : perform();
    stage.deliver = (_, attempt) => pilotCrawl(stage.ports, 1, 'cancel').then(attempt);
    const id = await stage.start(site.url('/'));
    for (let times = 0; times < MAX_REVIVALS + 3; times++)
      await stage
        .quiet()
        .then(() => until(() => stage.machine.running.length === 0))
        .then(() => stage.sweep());
    expect(await readCrawl(stage.ports.table, id)).toMatchObject({
      status: 'interrupted',
      error: 'disk on fire',
      generation: 1 + MAX_REVIVALS,
    });
    isBroken = false;
    await pilotCrawl(stage.ports, id, 'resume');
    expect((await stage.reach(id)).status).toBe('cancelled');
  });

  it('when no fetcher ever comes', async () => {
    await using stage = new Stage();
    stage.deliver = async () => {};
    const crawl = await stage.reach(await stage.start(site.url('/')), ['interrupted']);
    expect(crawl.error).toBe('No fetcher has taken up its batches.');
  });
});

it('frees a deleted crawl once its fetchers have stopped, with what they wrote late', async () => {
  await using stage = new Stage();
  const strike = once(
    stage,
    (call) => call.wave === 2 && call.name === 'blobs.put',
    (call, perform) => {
      void deleteCrawl(stage.ports, ADMIN, 1);
      return call.hang().then(() => perform());
    },
  );
  await stage.reach(await stage.start(site.url('/')));
  expect([strike.hit, storedFiles(stage, '**')]).toEqual([true, []]);
  stage.release();
  await stage.quiet();
  expect(storedFiles(stage, '**')).not.toEqual([]);
  await stage.sweep(Date.now() + QUIET_MS);
  expect([
    storedFiles(stage, '**'),
    await CRAWLS.list(stage.ports.table),
    await stage.ports.table.list('watched'),
  ]).toEqual([[], [], []]);
});

describe('a site is not overloaded', () => {
  const capacity = { maxLanes: 4, laneSpeed: 50, batchMs: 60_000 };
  const tasks = (count) => range(count, (id) => ({ id }));

  it('since a wave takes the fewest lanes that reach the speed, and no more than it has URLs', () => {
    const lanes = (count, speed) => dealBatches(tasks(count), speed, capacity).lanes;
    expect([lanes(1000, 10), lanes(1000, 100), lanes(1000, 1000), lanes(2, 1000)]).toEqual([1, 2, 4, 2]);
    const largest = { ...capacity, maxLanes: 100 };
    expect(dealBatches(tasks(maxWaveSize(5000, largest) / 100), 50, largest).batches.length * 100).toBeLessThanOrEqual(
      500,
    );
  });

  it('since its crawls take turns, and a paused one gives way', async () => {
    using shared = await serveSite(wide(30));
    await using stage = new Stage();
    const agents = () =>
      shared.requests
        .filter(({ path }) => path !== '/robots.txt')
        .map(({ headers }) => /; (\w)/.exec(headers['user-agent'])[1]);
    const first = await stage.start(shared.url('/'), { user_agent: 'A', max_speed: 60 });
    await until(() => agents().length > 5);
    const second = await stage.start(shared.url('/'), { user_agent: 'B', max_speed: 60 });
    await until(async () => (await readCrawl(stage.ports.table, second)).isWaiting);
    await pilotCrawl(stage.ports, first, 'pause');
    await until(() => agents().includes('B'));
    await pilotCrawl(stage.ports, first, 'resume');
    await Promise.all([stage.reach(first), stage.reach(second)]);
    expect([agents().join(''), stage.timeOuts]).toEqual([expect.stringMatching(/^A+B{33}A+$/), 0]);
  });

  it("and a user's slow crawls let another user's have its turn, one request at a time", async () => {
    let [open, mostOpen] = [0, 0];
    const counted = async () => {
      mostOpen = Math.max(mostOpen, ++open);
      await sleep(5);
      open--;
      return linking();
    };
    using shared = await serveSite({ ...wide(5000), '*': counted });
    await using stage = new Stage({ turnMs: 30, batchMs: 60_000 });
    const start = async (ownerId, settings) => {
      const config = parseConfig({
        start_url: shared.url('/'),
        max_speed: 20,
        max_concurrency: 1,
        rules: FEW_RULES,
        ...settings,
      });
      const order = { id: await CRAWLS.nextId(stage.ports.table), ownerId, projectId: 1, configId: null, fastOn: null };
      await keepRunning(
        stage.ports,
        await createCrawl(stage.ports, { ...order, config, sealed: null, attended: false }),
      );
      return order.id;
    };
    const slow = [await start(1), await start(1)];
    await until(() => shared.requests.length > 5);
    const other = await start(2, { max_url: 6 });
    await until(async () => (await readCrawl(stage.ports.table, other)).status === 'done');
    const sofar = shared.requests.length;
    await until(() => shared.requests.length > sofar + 3);
    for (const id of slow) await pilotCrawl(stage.ports, id, 'cancel');
    for (const id of slow) await stage.reach(id);
    expect([sofar < 1000, mostOpen]).toEqual([true, 1]);
  });
});

describe('after a deploy', () => {
  it('a step understands the state of an older execution, which lacks newer counts', async () => {
    await using stage = new Stage();
    expect(
      await handleStep(stage.ports, { step: 'Plan', state: { crawlId: 9, generation: 1, retired: 1 } }),
    ).toMatchObject({ turn: 0, next: 'end' });
  });

  it('a message of a newer format is left for a newer fetcher', async () => {
    await using stage = new Stage();
    await expect(
      stage.receive({ body: JSON.stringify({ format: 2, crawlId: 1, wave: 1, batch: 0 }) }, 1),
    ).rejects.toThrow('format');
  });
});
