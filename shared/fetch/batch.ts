import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { executionOf, interruptCrawl } from '../crawl/control.ts';
import { type BatchState, type Part, partsOfWave, readCookies, UNTOUCHED } from '../crawl/parts.ts';
import { CRAWLS, type Crawl, readCrawl, updateCrawl } from '../crawl/record.ts';
import { isTurnOver } from '../crawl/site-turn.ts';
import { kindOf, readWave, usesBrowser, type Wave } from '../crawl/wave.ts';
import { postDone, postNews, postTry } from '../crawl/wave-board.ts';
import { isDiskFull, messageOf } from '../errors.ts';
import { Cookies, hasLogin, type SavedCookie } from '../http/cookies.ts';
import type { SiteClient } from '../http/site-client.ts';
import { openCookies, sealCookies } from '../logins/sealed-jar.ts';
import { NoBrowser } from '../ports/browser.ts';
import type { FetcherPorts } from '../ports/ports.ts';
import { Damaged } from '../ports/stored.ts';
import { originOf } from '../url/resolve.ts';
import { BatchLog, Superseded } from './batch-log.ts';
import type { Clients } from './clients.ts';
import { Courtesy } from './courtesy.ts';
import { Lane } from './lane.ts';
import type { BatchMessage } from './message.ts';
import { Pacer } from './pacer.ts';
import { Renderer } from './rendered.ts';
import { Replay } from './replay.ts';
import { UNTHROTTLED } from './throttle.ts';
import { unreadableVisit, type VisitContext } from './visit.ts';
import { Worklist } from './worklist.ts';

/** A message that comes back this often has been killing its fetcher, so its URLs are fetched one at a time. */
const CAREFUL_FROM_RECEIVE = 3;
/** One death beside a URL may be chance. */
const STRIKES_TO_BLAME = 2;
const PAUSE_GRACE_MS = 1000;
const MAX_PENDING_BYTES = 48 * 1024 * 1024;

export interface Delivery {
  readonly message: BatchMessage;
  /** 1 the first time that the queue delivers this message. */
  readonly receiveCount: number;
}

/** Fetches a batch, or what an earlier attempt left of it. Any delivery may be a repeat, and may die at any line. */
export async function fetchBatch(ports: FetcherPorts, clients: Clients, delivery: Delivery): Promise<void> {
  const { message } = delivery;
  const crawl = await CRAWLS.find(ports.table, message.crawlId);
  if (crawl?.stage !== 'fetch' || crawl.wave !== message.wave) return;
  try {
    await attemptBatch(ports, clients, delivery, crawl);
  } catch (error) {
    // Another delivery would fare no better, and in the end the site's pages would get the blame.
    const isLasting =
      error instanceof OutOfReach || error instanceof NoBrowser || error instanceof Damaged || isDiskFull(error);
    if (isLasting) await interruptCrawl(ports.table, executionOf(crawl), messageOf(error));
    else if (!(error instanceof Superseded)) throw error;
  }
}

async function attemptBatch(ports: FetcherPorts, clients: Clients, delivery: Delivery, crawl: Crawl): Promise<void> {
  const { message } = delivery;
  const [wave, parts] = await Promise.all([
    readWave(ports.blobs, crawl.id, message.wave),
    partsOfWave(ports.table, crawl.id, message.wave),
  ]);
  const last = parts.findLast((part) => part.batch === message.batch);
  // The attempt that finished may have died before it could say so.
  if (last?.final) return postDone(ports, message, message.batch, { counts: last.counts, samples: {} });

  await postTry(ports.table, message);
  const cookies = await openCookies(ports.vault, crawl.ownerId, await readCookies(ports.blobs, crawl.id, wave, parts));
  const { custom_fields } = crawl.config;
  // Its parsers are large, and most crawls have no use for them.
  const scrape =
    custom_fields.length === 0 ? undefined : (await import('../extract/scrape.ts')).scraperOf(custom_fields);
  const replay = await Replay.open(ports, crawl, wave, message.batch);
  await new Attempt(ports, await clients.of(crawl), delivery, { crawl, wave, last, cookies, scrape, replay }).run();
}

/** The site could be reached when the crawl began, and now may not be. Going on would pass its pages off as skipped. */
class OutOfReach extends Error {}

interface Start {
  readonly crawl: Crawl;
  readonly wave: Wave;
  readonly last: Part | undefined;
  readonly cookies: readonly SavedCookie[];
  readonly scrape: VisitContext['scrape'];
  readonly replay: Replay | undefined;
}

/** Runs a lane, and beside it a heartbeat that takes checkpoints, reports progress and looks for a pause. */
class Attempt {
  readonly #ports: FetcherPorts;
  readonly #message: BatchMessage;
  readonly #log: BatchLog;
  readonly #work: Worklist;
  readonly #pacer: Pacer;
  readonly #cookies: Cookies;
  readonly #lane: Lane;
  #suspect: BatchState['suspect'] = null;
  #committedAt = Date.now();
  /** A lane fetches something in each turn, so that two slow crawls of a site both get on. */
  #mayGiveWay: boolean;

  constructor(ports: FetcherPorts, client: SiteClient, { message, receiveCount }: Delivery, start: Start) {
    const { crawl, wave, last } = start;
    const kind = kindOf(wave.frontier.phase);
    this.#ports = ports;
    this.#message = message;
    this.#mayGiveWay = message.batch >= wave.lanes;
    this.#log = new BatchLog(ports, message, last, async (cookies) =>
      hasLogin(start.cookies) ? sealCookies(ports.vault, crawl.ownerId, cookies) : cookies,
    );
    this.#work = new Worklist(wave.batches[message.batch] ?? [], last ?? UNTOUCHED);
    this.#pacer = new Pacer(wave, message.batch % wave.lanes, Date.now(), crawl.config.max_concurrency);
    this.#cookies = new Cookies(start.cookies);

    const suspect = last?.suspect ?? null;
    this.#suspect = suspect;
    const killer = suspect !== null && suspect.strikes >= STRIKES_TO_BLAME ? this.#work.find(suspect.index) : undefined;
    if (killer !== undefined) {
      this.#log.add(unreadableVisit(killer.task, kind, 'the fetcher died each time it read this URL'));
      this.#work.settle(killer);
    }
    const maxInFlight = kind === 'vitals' ? 1 : ports.capacity.renderers;
    this.#lane = new Lane({
      client,
      browsing: usesBrowser(crawl.config, wave.frontier.phase)
        ? { renderer: new Renderer(ports.browser, crawl.id, client.config, this.#cookies), maxInFlight }
        : undefined,
      context: { kind, scope: wave.frontier.scope, config: crawl.config, scrape: start.scrape },
      courtesy: kind === 'external' ? new Courtesy(client) : undefined,
      replay: start.replay,
      work: this.#work,
      pacer: this.#pacer,
      cookies: this.#cookies,
      onVisit: (visit) => {
        const { url, fetch_status, fetch_error } = visit.row;
        const { phase, homeUrl } = wave.frontier;
        if (fetch_status === 'private_address' && phase !== 'start' && originOf(url) === originOf(homeUrl))
          throw new OutOfReach(`${fetch_error}.`);
        this.#log.add(visit);
        this.#mayGiveWay = true;
      },
      beforeEach:
        receiveCount < CAREFUL_FROM_RECEIVE && suspect === null
          ? undefined
          : ({ index }) => this.#accuse(index, suspect),
    });
    this.#obey(crawl);
  }

  async run(): Promise<void> {
    const now = Date.now();
    const ended = new AbortController();
    const heartbeat = this.#beat(ended.signal).catch((error: unknown) => {
      this.#lane.fail(error);
    });
    try {
      // However long the delay between requests, there is time for one.
      const firstSlot = Math.min(this.#pacer.nextSlot(now), now + this.#ports.capacity.batchMs);
      await this.#lane.run(Math.max(now + this.#ports.capacity.batchMs, firstSlot + 100));
    } finally {
      ended.abort();
      await heartbeat;
    }
    if (this.#pacer.throttle !== UNTHROTTLED) await this.#exchangeState();
    await this.#commit(true);
    await postDone(this.#ports, this.#message, this.#message.batch, this.#log);
  }

  async #beat(ended: AbortSignal): Promise<void> {
    const { table, capacity } = this.#ports;
    let posted = this.#log.counts;
    while (await sleep(capacity.heartbeatMs, true, { signal: ended }).catch(() => false)) {
      await this.#exchangeState();
      const { pendingBytes, counts } = this.#log;
      const due = pendingBytes > 0 && Date.now() - this.#committedAt >= capacity.checkpointMs;
      if (due || pendingBytes > MAX_PENDING_BYTES) await this.#commit(false);
      if (counts !== posted) await postNews(table, this.#message, this.#message.batch, this.#log);
      posted = counts;
    }
  }

  /** Learns of a pause and of other lanes' throttling, and tells them of its own. */
  async #exchangeState(): Promise<void> {
    const crawl = await readCrawl(this.#ports.table, this.#message.crawlId);
    this.#obey(crawl);
    const { throttle } = this.#pacer;
    if (!isDeepStrictEqual(throttle, crawl.throttle ?? UNTHROTTLED))
      await updateCrawl(this.#ports.table, crawl.id, { throttle });
  }

  #obey(crawl: Crawl): void {
    const { status, throttle, config } = crawl;
    this.#pacer.learn(throttle);
    const mayFinish = status === 'pausing' && config.finish_on_pause;
    if (status !== 'running') this.#lane.stop(mayFinish ? Number.POSITIVE_INFINITY : PAUSE_GRACE_MS);
    else if (this.#mayGiveWay && isTurnOver(crawl)) this.#lane.stop(Number.POSITIVE_INFINITY);
  }

  #accuse(index: number, earlier: BatchState['suspect']): Promise<void> {
    this.#suspect = { index, strikes: earlier?.index === index ? earlier.strikes + 1 : 1 };
    return this.#commit(false);
  }

  #commit(final: boolean): Promise<void> {
    this.#committedAt = Date.now();
    return this.#log.commit({
      ...this.#work.snapshot(),
      suspect: this.#suspect,
      final,
      cookies: this.#cookies.takeChanges(),
    });
  }
}
