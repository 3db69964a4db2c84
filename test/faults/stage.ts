import { setTimeout as sleep } from 'node:timers/promises';
import { handleBatch } from '../../functions/fetch.ts';
import { handleStep } from '../../functions/step.ts';
import { FolderDrops } from '../../local/ports/folder-drops.ts';
import { localCapacity } from '../../local/runtime.ts';
import { openStore } from '../../local/store.ts';
import { readCrawl } from '../../shared/crawl/record.ts';
import { Clients } from '../../shared/fetch/clients.ts';
import { MAX_RECEIVES } from '../../shared/ports/queue.ts';
import { executionName } from '../../shared/ports/workflow.ts';
import { sweep } from '../../shared/upkeep/sweep.ts';
import { crawlMachine } from '../../shared/workflow/definition.ts';
import { StateMachineService } from '../aws/state-machine.ts';
import { LOOPBACK, startCrawl, temporaryFolder } from '../support/basics.ts';
import { Disk } from './disk.ts';

const STATES = { RUNNING: 'running', ABORTED: 'aborted' };

/** Thrown by a fault to end an invocation. Nothing that it does afterwards has any effect. */
export class Death extends Error {}

/**
 * The real handlers, state machine and store, with every call of a port passed through `fault(call, perform)`, and
 * every delivery through `deliver(message, attempt)`. Time-outs and sweeps come as soon as nothing else can happen.
 */
export class Stage {
  fault = (_call, perform) => perform();
  deliver = (_message, attempt) => attempt();
  timeOuts = 0;
  sent = [];
  deadLetters = [];
  #stack = new DisposableStack();
  #clients;
  #lanes = new Map();
  /** What is under way, and how many of its calls hang. */
  #tasks = new Set();
  #calls = new Set();
  #parked = [];
  #boots = 0;
  #booting;

  constructor(capacity = {}) {
    const store = this.#stack.use(openStore(this.#stack.use(temporaryFolder()).path));
    const invoke = (_, event) => this.invoke({ role: event.step }, (ports) => handleStep(ports, event));
    this.machine = new StateMachineService(crawlMachine({ planner: 'planner', analyst: 'analyst' }), { invoke });
    const quietly = (work) => async (argument) => {
      try {
        work(argument);
      } catch (error) {
        if (!['ExecutionAlreadyExists', 'TaskTimedOut'].includes(error.name)) throw error;
      }
    };
    this.folder = store.folder;
    this.disk = new Disk(store);
    this.#clients = new Clients({ vault: store.vault, reach: LOOPBACK });
    this.ports = {
      table: this.disk.table,
      blobs: this.disk.blobs,
      queue: { send: async (messages) => messages.forEach((message) => void this.#enqueue(message)) },
      workflow: {
        start: quietly((execution) => this.machine.start(executionName(execution), JSON.stringify(execution))),
        wake: quietly((token) => this.machine.succeed(token)),
        stateOf: async (execution) => {
          const status = this.machine.executions.get(executionName(execution))?.status;
          return status === undefined ? 'unknown' : (STATES[status] ?? 'ended');
        },
      },
      scheduler: { set: async () => {}, clear: async () => {} },
      vault: store.vault,
      archiveAfterDays: 0,
      reach: LOOPBACK,
      outlets: { reach: LOOPBACK },
      drops: new FolderDrops(store.folder),
      // Small batches in three lanes, with a checkpoint at nearly every page.
      capacity: {
        ...localCapacity(store),
        maxLanes: 3,
        laneSpeed: 100,
        batchMs: 15,
        heartbeatMs: 4,
        checkpointMs: 4,
        analysisThreads: 1,
        ...capacity,
      },
    };
  }

  start(url, settings) {
    return startCrawl(this.ports, url, { max_speed: 300, ...settings });
  }

  /** Runs `work` as a function of its own would: it can die, and it can hang until its caller has given up. */
  async invoke(who, work) {
    const gaveUp = Promise.withResolvers();
    const task = { hangs: 0 };
    let isDead = this.#booting !== undefined;
    const boot = this.#boots;
    const hang = async () => {
      const waking = Promise.withResolvers();
      this.#parked.push(waking.resolve);
      gaveUp.reject(new Error('timed out'));
      task.hangs++;
      await waking.promise;
      task.hangs--;
    };
    const guarded = (port) =>
      new Proxy(this.ports[port], {
        get:
          (target, method) =>
          async (...args) => {
            if (isDead || boot !== this.#boots) throw new Death();
            const call = {
              ...who,
              name: `${port}.${method}`,
              args,
              hang,
              isWrite: !/^(get|list|stateOf)/.test(method),
            };
            try {
              return await this.fault(call, async (...changed) => {
                if (boot !== this.#boots) throw new Death();
                return this.#track(target[method](...(changed.length > 0 ? changed : args)), undefined, this.#calls);
              });
            } catch (error) {
              isDead ||= error instanceof Death;
              throw error;
            }
          },
      });
    const ports = {
      ...this.ports,
      ...Object.fromEntries(['table', 'blobs', 'queue', 'workflow'].map((port) => [port, guarded(port)])),
    };
    return Promise.race([this.#track(work(ports), task), gaveUp.promise]);
  }

  /** Everything dies at once, and the disk then loses some of its last writes. */
  cutPower(random) {
    this.#boots++;
    for (const { name } of this.machine.running) this.machine.stop(name, 'FAILED');
    const restart = async () => {
      while (this.#calls.size > 0) await sleep(1);
      for (const { name } of this.machine.running) this.machine.stop(name, 'FAILED');
      await this.disk.lose(random);
      // A laptop's executions and messages are in memory.
      this.machine.executions.clear();
      this.sent = [];
      this.#booting = undefined;
    };
    this.#booting ??= this.#track(restart());
  }

  /** One delivery of a message. */
  receive({ body }, receiveCount) {
    return this.invoke({ role: 'Fetch', ...JSON.parse(body) }, (ports) =>
      handleBatch(ports, this.#clients, { body, receiveCount }),
    );
  }

  /** Runs `work` when `release` is next called. */
  park(work) {
    this.#parked.push(() => work().catch(() => {}));
  }

  /** Lets what hangs or is late go on: all of it, or those that `chosen` picks. */
  release(chosen = () => true) {
    for (const waking of this.#parked.splice(0)) chosen() ? waking() : this.#parked.push(waking);
  }

  async quiet() {
    for (let calm = 0; calm < 4; calm = this.#tasks.values().every(({ hangs }) => hangs > 0) ? calm + 1 : 0)
      await sleep(4);
  }

  /** Lets time pass, as often as it takes, until the crawl has one of these statuses. */
  async reach(id, statuses = ['done', 'cancelled', 'failed'], betweenTimes = () => {}) {
    for (;;) {
      await this.quiet();
      const crawl = await readCrawl(this.ports.table, id);
      if (statuses.includes(crawl.status)) return crawl;
      if (++this.timeOuts > 300)
        throw new Error(`The crawl is stuck: it is ${crawl.status} in ${crawl.stage}. ${crawl.error}`);
      await betweenTimes(crawl);
      this.machine.timeOutWaits();
      await this.sweep().catch(() => {});
    }
  }

  /** By default, late enough for any restart to be due. */
  sweep(now = Date.now() + 3_600_000) {
    return this.invoke({ role: 'Sweep' }, (ports) => sweep(ports, now));
  }

  async [Symbol.asyncDispose]() {
    this.machine.close();
    this.release();
    await this.quiet();
    await this.#clients[Symbol.asyncDispose]();
    this.#stack.dispose();
  }

  #track(promise, task = { hangs: 0 }, among = this.#tasks) {
    among.add(task);
    return promise.finally(() => among.delete(task));
  }

  #enqueue(message) {
    if (this.sent.some(({ id }) => id === message.id)) return;
    this.sent.push(message);
    const boot = this.#boots;
    const attempt = async () => {
      for (let count = 1; count <= MAX_RECEIVES; count++) {
        if (boot !== this.#boots) return;
        if (
          await this.receive(message, count).then(
            () => true,
            () => false,
          )
        )
          return;
      }
      this.deadLetters.push(message);
    };
    const lane = this.#lanes.get(message.group) ?? Promise.resolve();
    this.#lanes.set(message.group, this.#track(lane.then(() => this.deliver(message, attempt))));
  }
}
