import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { temporaryFolder } from '../support/basics.ts';
import { range, until } from '../support/site.ts';
import { ADAPTERS } from './adapters.ts';

const KEY = { pk: 'teas', sk: 'green' };
const bytes = (text) => Buffer.from(text);
const text = (value) => value && Buffer.from(value).toString();

describe.each(ADAPTERS)('$name', ({ open }) => {
  describe('Table', () => {
    it('lets one of several simultaneous writers create an item, and gives back its JSON', async () => {
      await using ports = await open();
      const item = { ...KEY, nested: { list: [1.5, '', null, true] }, empty: '', no: false, zero: 0, time: 1.8e12 };
      expect((await Promise.all(range(3, () => ports.table.create(item)))).sort()).toEqual([false, false, true]);
      expect([await ports.table.get(KEY), await ports.table.get({ ...KEY, sk: 'none' })]).toEqual([item, undefined]);
    });

    it('updates only when the conditions hold, and returns the whole item', async () => {
      await using ports = await open();
      const { table } = ports;
      expect(await table.update(KEY, { set: { a: 1 }, when: {} })).toBeUndefined();
      expect(await table.update(KEY, { set: { status: 'new', a: 1 } })).toEqual({ ...KEY, status: 'new', a: 1 });
      expect(await table.update(KEY, { set: { a: 2 }, when: { status: ['old'] } })).toBeUndefined();
      expect(await table.update(KEY, { set: { a: 2 }, when: { a: ['1'] } })).toBeUndefined();
      expect(await table.update(KEY, { set: { b: null }, when: { status: ['old', 'new'], a: [1] } })).toEqual({
        ...KEY,
        status: 'new',
        a: 1,
        b: null,
      });
    });

    it('gives no number twice', async () => {
      await using ports = await open();
      expect((await Promise.all(range(5, () => ports.table.nextNumber(KEY)))).sort()).toEqual([1, 2, 3, 4, 5]);
    });

    it("counts on from an item's value, and keeps the rest of it", async () => {
      await using ports = await open();
      await ports.table.create({ ...KEY, value: 4, endsAt: 9 });
      expect(await ports.table.nextNumber(KEY)).toBe(5);
      expect(await ports.table.get(KEY)).toEqual({ ...KEY, value: 5, endsAt: 9 });
    });

    it('loses no addition, and makes no item by one', async () => {
      await using ports = await open();
      const { table } = ports;
      await table.add(KEY, { calls: 1 });
      expect(await table.get(KEY)).toBeUndefined();
      await table.create(KEY);
      await Promise.all(range(5, () => table.add(KEY, { calls: 1, seconds: 0.25 })));
      expect(await table.get(KEY)).toEqual({ ...KEY, calls: 5, seconds: 1.25 });
    });

    it('lists a partition of any size in order, and deletes it', async () => {
      await using ports = await open();
      const { table } = ports;
      const keys = range(40, (at) => ({ pk: 'big', sk: String(at + 10) }));
      await Promise.all([KEY, ...keys.toReversed()].map((key) => table.create({ ...key, filler: 'x'.repeat(40_000) })));
      expect((await table.list('big', '12')).map(({ sk }) => sk)).toEqual(keys.slice(2).map(({ sk }) => sk));
      await table.delete([...keys, { pk: 'big', sk: 'none' }]);
      expect([(await table.list('big')).length, (await table.list(KEY.pk)).length]).toEqual([0, 1]);
    });
  });

  describe('Blobs', () => {
    it('replaces an object, and reads all or part of it', async () => {
      await using ports = await open();
      const { blobs } = ports;
      await blobs.put('a/b', bytes('old'));
      await blobs.put('a/b', bytes('green tea'));
      const reads = [blobs.get('a/b'), blobs.get('a/b', { offset: 2, length: 3 }), blobs.get('a/none')];
      expect((await Promise.all(reads)).map(text)).toEqual(['green tea', 'een', undefined]);
    });

    it('keeps the first of several creations', async () => {
      await using ports = await open();
      const created = await Promise.all(range(3, (at) => ports.blobs.create('a/b', bytes(String(at)))));
      expect(created.toSorted()).toEqual([false, false, true]);
      expect(text(await ports.blobs.get('a/b'))).toBe(String(created.indexOf(true)));
    });

    it('takes and gives files', async () => {
      await using ports = await open();
      using folder = temporaryFolder();
      writeFileSync(join(folder.path, 'in'), 'tea');
      await ports.blobs.putFile('a/b.parquet', join(folder.path, 'in'));
      expect(readFileSync(await ports.blobs.getFile('a/b.parquet', folder.path), 'utf8')).toBe('tea');
      await expect(ports.blobs.getFile('a/none', folder.path)).rejects.toMatchObject({ code: 'ENOENT' });
    });

    it('gives what an object has of a range', async () => {
      await using ports = await open();
      await ports.blobs.put('a/b', bytes('tea'));
      const reads = [1, 3, 9].map((offset) => ports.blobs.get('a/b', { offset, length: 5 }));
      expect((await Promise.all(reads)).map(text)).toEqual(['ea', '', '']);
    });

    it('lists a folder with sizes, and its archived objects too', async () => {
      await using ports = await open();
      const { blobs } = ports;
      for (const key of ['l/1/a', 'l/1/deep/b', 'l/10/c']) await blobs.put(key, bytes(key));
      await blobs.move('l/1/a', 'archive');
      expect(Object.fromEntries(await blobs.list('l/1/'))).toEqual({ 'l/1/a': 5, 'l/1/deep/b': 10 });
      expect((await blobs.list('l/2/')).size).toBe(0);
    });

    it('takes a file that is too large for one request', async () => {
      await using ports = await open();
      using folder = temporaryFolder();
      const content = randomBytes(12 * 1024 * 1024);
      writeFileSync(join(folder.path, 'in'), content);
      await ports.blobs.putFile('a/large', join(folder.path, 'in'));
      expect(content.equals(readFileSync(await ports.blobs.getFile('a/large', join(folder.path, 'new'))))).toBe(true);
    });

    it('moves objects to the archive and back, and deletes them there too', async () => {
      await using ports = await open();
      const { blobs } = ports;
      const keys = ['c/1/a', 'c/1/deep/b'];
      for (const key of keys) await blobs.put(key, bytes('x'.repeat(200_000)));
      for (const tier of ['archive', 'archive', 'live']) await blobs.move('c/1/', tier);
      expect(await Promise.all(keys.map(async (key) => (await blobs.get(key)).length))).toEqual([200_000, 200_000]);
      await blobs.move('c/1/a', 'archive');
      await blobs.deleteFolder('c/1/');
      await blobs.move('c/1/a', 'live');
      expect(await blobs.get('c/1/a')).toBeUndefined();
    });

    it('deletes a folder and not its neighbour', async () => {
      await using ports = await open();
      const keys = ['c/1/a', 'c/1/deep/b', 'c/10/a'];
      await Promise.all(keys.map((key) => ports.blobs.put(key, bytes('x'))));
      await ports.blobs.deleteFolder('c/1/');
      await ports.blobs.deleteFolder('c/none/');
      expect((await Promise.all(keys.map((key) => ports.blobs.get(key)))).map(text)).toEqual([
        undefined,
        undefined,
        'x',
      ]);
    });
  });

  describe('Queue', () => {
    it('delivers a group in order and one at a time, and drops a repeated id', async () => {
      const log = [];
      await using ports = await open({
        onMessage: async ({ body }) => {
          log.push(`start ${body}`);
          await sleep(5);
          log.push(`end ${body}`);
        },
      });
      const messages = range(12, (at) => ({ group: 'lane', id: `id-${at}`, body: String(at) }));
      await ports.queue.send(messages.slice(0, 11));
      await ports.queue.send([messages[0], messages[11]]);
      await until(() => log.includes('end 11'));
      expect(log).toEqual(range(12, (at) => [`start ${at}`, `end ${at}`]).flat());
    });

    it('delivers a failing message five times, and then goes on', async () => {
      const log = [];
      await using ports = await open({
        onMessage: async ({ body, receiveCount }) => {
          log.push(`${body}${receiveCount}`);
          if (body === 'bad') throw new Error('no');
        },
      });
      await ports.queue.send(['bad', 'good'].map((body) => ({ group: 'lane', id: body, body })));
      await until(() => log.includes('good1'));
      expect(log).toEqual(['bad1', 'bad2', 'bad3', 'bad4', 'bad5', 'good1']);
    });
  });

  describe('Downloads', () => {
    it('gives an object as an attachment, but not through a link that was changed', async () => {
      await using ports = await open();
      await ports.blobs.put('a/b', bytes('tea'));
      const link = await ports.downloads.link({ key: 'a/b', fileName: 'tea.csv', contentType: 'text/csv' });
      const reply = await ports.follow(link);
      expect([await reply.text(), reply.headers.get('content-type'), reply.headers.get('content-disposition')]).toEqual(
        ['tea', 'text/csv', 'attachment; filename="tea.csv"'],
      );
      expect((await ports.follow(link.replace(/(signature=)/i, '$1a'))).status).toBe(403);
    });
  });

  describe('Scheduler', () => {
    it('rings an alarm once and not early, however often it is set, and not one that was cleared', async () => {
      const rung = [];
      await using ports = await open({
        onAlarm: (alarm) => rung.push({ ...alarm, isEarly: Date.now() < alarm.dueAt }),
      });
      const [cleared, overdue, soon] = [-5000, -5000, 700].map((ms, at) => ({
        scheduleId: at + 1,
        dueAt: Date.now() + ms,
      }));
      await Promise.all([
        ports.scheduler.clear(soon),
        ports.scheduler.set(cleared).then(() => ports.scheduler.clear(cleared)),
      ]);
      for (const alarm of [overdue, soon, soon]) await ports.scheduler.set(alarm);
      await until(() => rung.length >= 2);
      expect(rung).toEqual([overdue, soon].map((alarm) => ({ ...alarm, isEarly: false })));
    });
  });

  describe('Workflow', () => {
    it('runs an execution once, holds it until it is woken, and knows its state', async () => {
      const events = [];
      const onStep = async (event) => ({ ...event.state, next: events.push(event) === 2 ? 'pause' : 'end' });
      await using ports = await open({ onStep });
      const { workflow } = ports;
      const execution = { crawlId: 7, generation: 1 };
      expect(await workflow.stateOf(execution)).toBe('unknown');
      await Promise.all([workflow.start(execution), workflow.start(execution)]);
      const { token } = await until(() => events[2]);
      await workflow.wake('7-another');
      expect([await workflow.stateOf(execution), events.length]).toEqual(['running', 3]);

      await workflow.wake(token);
      await until(async () => (await workflow.stateOf(execution)) === 'ended');
      await Promise.all([workflow.wake(token), workflow.start(execution)]);
      expect(events.map(({ step }) => step)).toEqual(['Prepare', 'Plan', 'AwaitResume', 'Plan']);
    });
  });
});
