import { deepStrictEqual } from 'node:assert';
import { allows, pilotCrawl } from '../../shared/crawl/control.ts';
import { readCrawl } from '../../shared/crawl/record.ts';
import { Damaged } from '../../shared/ports/stored.ts';
import { QUIET_MS } from '../../shared/upkeep/sweep.ts';
import { outcomeOf, storedFiles } from './outcome.ts';
import { Death, Stage } from './stage.ts';

/** Past this, a page beside the deaths is rightly blamed for them. */
const MAX_FAILURES_PER_BATCH = 3;
const MAX_FAULTS = 40;

function randomOf(seed) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** A plot starts something, and gives the crawl that it ends with. `reach` lets time pass until a crawl has ended. */
const oneCrawl = async (stage, site, reach) => reach(await stage.start(site.url('/')));

export async function cleanRun(site, plot = oneCrawl) {
  await using stage = new Stage();
  return await outcomeOf(stage, await plot(stage, site, (id) => stage.reach(id)));
}

/** What can befall a call of a port. */
function faultsOf({ name, args, isWrite, hang }, perform, stage, random) {
  const fail = (error) => Promise.reject(error);
  const faults = { throttling: () => fail(new Error('throttled')) };
  if (!isWrite) return faults;
  return {
    ...faults,
    'death after a write': () => perform().then(() => fail(new Death())),
    'lost reply': () => perform().then(() => fail(new Error('timed out'))),
    // As when the SDK repeats a request whose answer was lost.
    ...(/create|update|send/.test(name) && { 'repeated write': () => perform().then(() => perform()) }),
    hang: () => hang().then(() => perform()),
    'dead execution': () => {
      for (const execution of stage.machine.running) stage.machine.stop(execution.name, 'FAILED');
      return perform();
    },
    ...(/^blobs.(put|create)/.test(name) && {
      'lost write': () => perform().finally(() => stage.disk.harm(args[0], 'lost')),
      'cut write': () =>
        perform().finally(() => stage.disk.harm(args[0], random() < 0.5 ? 'emptied' : 'cut', random())),
    }),
    'power cut': () => perform().finally(() => stage.cutPower(random)),
    ...(name === 'workflow.wake' && { 'lost wake-up': async () => {} }),
    ...(name === 'queue.send' && {
      'partial batch': () =>
        perform(args[0].filter(() => random() < 0.5)).then(() => fail(new Error('failed in part'))),
    }),
  };
}

/**
 * Crawls `site` under the faults that the seed chooses, and throws unless the outcome is `expected` or an honest failure.
 * Returns how many
 * of each kind there were. Real sockets and timers interleave the calls, so a seed does not repeat exactly.
 */
export async function simulate(seed, site, expected, plot = oneCrawl) {
  const random = randomOf(seed);
  const rate = 0.01 + random() * 0.07;
  const tally = {};
  const failures = new Map();
  let budget = MAX_FAULTS;
  const choose = (faults, odds, otherwise, onFault) => {
    if (budget <= 0 || random() >= odds) return otherwise();
    const kind = Object.keys(faults)[Math.floor(random() * Object.keys(faults).length)];
    tally[kind] = (tally[kind] ?? 0) + 1;
    budget--;
    isCutAfterEnd ||= hasEnded && kind === 'power cut';
    onFault?.();
    return faults[kind]();
  };
  await using stage = new Stage();
  let current = 1;
  let [hasEnded, isCutAfterEnd] = [false, false];
  const steer = (command) =>
    stage.invoke({ role: 'Api' }, (ports) => pilotCrawl(ports, current, command)).catch(() => {});
  stage.fault = (call, perform) => {
    if (random() < 0.02) stage.release(() => random() < 0.5);
    const batch = call.role === 'Fetch' ? `${call.crawlId}-${call.wave}-${call.batch}` : undefined;
    if (failures.get(batch) >= MAX_FAILURES_PER_BATCH) return perform();
    const count = () => batch && failures.set(batch, (failures.get(batch) ?? 0) + 1);
    hasEnded ||= call.name === 'table.update' && call.args[1].set.status === 'done';
    const isRare = /wake|send|start/.test(call.name);
    return choose(faultsOf(call, perform, stage, random), rate * (isRare ? 5 : call.isWrite ? 1 : 0.3), perform, count);
  };
  stage.deliver = (message, attempt) => {
    const faults = {
      'duplicate message': () => Promise.all([attempt(), stage.receive(message, 1).catch(() => {})]),
      'late duplicate': () => attempt().then(() => stage.park(attempt)),
      'late message': async () => stage.park(attempt),
      'lost message': async () => {},
      'stray wake-up': () => Promise.all([attempt(), stage.machine.timeOutWaits()]),
      pause: () => Promise.all([attempt(), steer('pause')]),
    };
    return choose(faults, rate * 4, attempt);
  };

  const crawl = await plot(stage, site, (id) => {
    current = id;
    stage.disk.settle();
    return stage.reach(id, undefined, (now) => {
      // The sweep restarts an interrupted crawl a few times, and then leaves it to its owner.
      if (allows(now, 'resume') && (now.status !== 'interrupted' || now.revivals >= 3)) return steer('resume');
    });
  });
  budget = 0;
  stage.release();
  await stage.quiet();
  await stage.sweep(Date.now() + QUIET_MS);

  const context = `with seed ${seed}: ${JSON.stringify(tally)}`;
  try {
    deepStrictEqual(await outcomeOf(stage, await readCrawl(stage.ports.table, crawl.id)), expected);
    deepStrictEqual([storedFiles(stage, '**/work/**'), await stage.ports.table.list('crawl#1#parts')], [[], []]);
  } catch (error) {
    // Once a crawl has ended, its tables cannot be made again. Their reader must then be told which is damaged.
    if (error instanceof Damaged && isCutAfterEnd) return { ...tally, 'honest failure': 1 };
    throw new Error(`The outcome differs ${context}\n${error.message}`);
  }
  return tally;
}
