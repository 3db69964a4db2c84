import { setImmediate } from 'node:timers/promises';
import { RE2JS } from 're2js';
import { describe, expect, it } from 'vitest';
import { localCapacity } from '../../local/runtime.ts';
import { openStore } from '../../local/store.ts';
import { Database } from '../../shared/query/database.ts';
import { askingAs, FairShare, QUERIES_EACH, SLOW_QUERIES_EACH } from '../../shared/query/fair-share.ts';
import { MAX_WAITING, Slots } from '../../shared/query/slots.ts';
import { MAX_REGEX_COST, regexCost } from '../../shared/text/regex-cost.ts';
import { closeJob, dispatchJobs, enqueueJob } from '../../shared/upkeep/job-board.ts';
import { field, useServer } from '../support/api.ts';
import { temporaryFolder } from '../support/basics.ts';
import { linking, range, serveSite, until } from '../support/site.ts';

const api = useServer();
const NEVER = new AbortController().signal;
const ENDLESS = 'SELECT count(*) FROM range(1000000000000000) one(n) WHERE n % 7 = 8';
const as = (userId, work, tier = 'user') => askingAs(() => ({ userId, tier }), work);
const openShared = (slowMs) => Database.open(localCapacity(api.store), new FairShare(api.store.table, slowMs));

describe('the cost of regexes', () => {
  const matching = (...patterns) => ({ or: patterns.map((one) => field('url', 'contains', one, { regex: true })) });

  it.each([
    ['repeated classes', '.{1000}[^/]{1000}\\w{1000}'],
    ['repeats within repeats', `(?:${'a'.repeat(900)}){1000}`],
    ['Unicode classes', '(\\pL{25}){25}'],
    ['wide ranges without case', `(?i)${'[B-𞥂]'.repeat(60)}`],
  ])('is over the limit for %s', (_, pattern) => expect(regexCost(pattern)).toBeGreaterThan(MAX_REGEX_COST));

  it.each([
    '^.{160,}$',
    '(?i)/blog/[^/]+/\\d{4}',
    '[]{1000}]\\{1000}\\Q.{1000}.{1000}.{1000}\\E',
    '[一-龥]{20}',
    '[[:alpha:]]{9}',
  ])('leaves room beside %s, and is no less than its size', (pattern) => {
    expect(regexCost(pattern)).toBeLessThan(MAX_REGEX_COST / 10);
    expect(regexCost(pattern)).toBeGreaterThanOrEqual(RE2JS.compile(pattern).programSize() - 2);
  });

  it('is added up over a filter, its segments and a setting, before anything runs', async () => {
    using site = await serveSite({ '/': linking() });
    const { id, project_id } = await api.crawl(site);
    const ask = async (oql) => (await api.send('POST', `/data/crawl/${id}/pages`, { oql })).json;
    const heavy = (count) => range(count, (at) => `\\pL{300}${at}`);
    const segment = (count) =>
      api.send('POST', `/projects/${project_id}/page_group_lists`, {
        page_group_list: {
          name: `Of ${count}`,
          groups: heavy(count).map((one, at) => ({ name: `${at}`, oql: matching(one) })),
        },
      });

    expect((await ask(matching(...range(499, (at) => `/p/${at}/[a-z]+$`)))).meta.total_hits).toBe(0);
    expect(await ask(matching(...heavy(499)))).toMatchObject({ code: 'query_too_costly' });
    expect([(await segment(2)).json.code, (await segment(1)).status]).toEqual(['query_too_costly', 200]);
    expect(await ask({ and: [field('page_group', 'equals', '0'), matching(...heavy(1))] })).toMatchObject({
      code: 'query_too_costly',
    });
    const crawl_config = { start_url: site.url('/'), exclude_patterns: heavy(2) };
    expect((await api.send('POST', '/crawls', { crawl_config })).json.message).toMatch(/^exclude_patterns has regexes/);
  });
});

describe('slots', () => {
  it('keep the last for a newcomer, and then go to whoever has the fewest', async () => {
    const slots = new Slots(3, 3);
    const started = [];
    const take = (user) => void slots.take(user, NEVER).then((slot) => started.push({ user, slot }));
    for (const user of 'aaaabc') take(user);
    await setImmediate();
    expect(started.map(({ user }) => user).join('')).toBe('aab');
    started[0].slot[Symbol.dispose]();
    await setImmediate();
    expect(started.map(({ user }) => user).join('')).toBe('aabc');
  });

  it('refuse one who has waited too long, or has too many waiting', async () => {
    const slots = new Slots(2, 1);
    const patience = new AbortController();
    using _held = await slots.take('a', NEVER);
    const waiting = Promise.allSettled(range(MAX_WAITING, () => slots.take('a', patience.signal)));
    await expect(slots.take('a', NEVER)).rejects.toMatchObject({ kind: 'throttled' });
    patience.abort();
    expect(new Set((await waiting).map(({ reason }) => reason.code))).toEqual(new Set(['too_many_queries']));
  });
});

describe('a shared database', () => {
  it('answers a user while all guests together flood it, and stops what overruns', async () => {
    await using database = await openShared(60_000);
    const refusals = [];
    const flood = range(20, (at) =>
      as(100 + at, () => database.rowsWithin(at < QUERIES_EACH ? 4 : 3, ENDLESS, []), 'guest').catch(({ code }) =>
        refusals.push(code),
      ),
    );
    expect([await as(2, () => database.rowsWithin(60, 'SELECT 1 AS one', [])), refusals]).toEqual([[{ one: 1 }], []]);
    await Promise.all(flood);
    expect(refusals).toEqual([...Array(18).fill('too_many_queries'), ...Array(QUERIES_EACH).fill('query_too_costly')]);
  });

  it("stops a user's slow query when other processes are running that user's share", async () => {
    const ended = Promise.withResolvers();
    const stops = [];
    const run = (user) =>
      as(user, () =>
        new FairShare(api.store.table, 1).run(
          NEVER,
          ({ code }) => stops.push([user, code]),
          () => ended.promise,
        ),
      );
    const running = [...range(SLOW_QUERIES_EACH + 1, () => run(7)), run(8)];
    await until(() => stops.length > 0);
    await using database = await openShared(1);
    await expect(as(7, () => database.rowsWithin(60, ENDLESS, []))).rejects.toMatchObject({ code: 'too_many_queries' });
    ended.resolve();
    await Promise.all(running);
    expect(stops).toEqual([[7, 'too_many_queries']]);
    await expect(as(7, () => database.rowsWithin(0.3, ENDLESS, []))).rejects.toMatchObject({
      code: 'query_too_costly',
    });
  });
});

it("starts a user's job while another's fill the board", async () => {
  using folder = temporaryFolder();
  using store = openStore(folder.path);
  const started = [];
  const ports = { table: store.table, jobs: { start: async ({ id }) => started.push(id) } };
  for (const [at, ownerId] of [1, 1, 1, 1, 2, 2, 3].entries())
    await enqueueJob(ports, { kind: 'export', id: at + 1 }, ownerId);
  expect(started).toEqual([1, 2, 5]);
  await closeJob(store.table, { kind: 'export', id: 1 });
  await dispatchJobs(ports);
  expect(started).toEqual([1, 2, 5, 7]);
});
