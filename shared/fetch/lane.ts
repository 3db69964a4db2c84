import { setMaxListeners } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { type HttpResult, isFailure, redirectTarget } from '../http/client.ts';
import type { Cookies } from '../http/cookies.ts';
import { retryDelayMs } from '../http/retry.ts';
import type { SiteClient } from '../http/site-client.ts';
import { offersSnapshot, requestedUrl, snapshotUrl } from '../url/ajax.ts';
import type { Courtesy } from './courtesy.ts';
import type { Pacer } from './pacer.ts';
import type { EarlierRendering, Renderer } from './rendered.ts';
import type { Replay } from './replay.ts';
import { type Render, readVisit, requestFor, type Visit, type VisitContext } from './visit.ts';
import type { Job, Worklist } from './worklist.ts';

/** Longer than any request, but not than a slow one and its rendering together. That one is done again, with more time. */
const OVERTIME_MS = 125_000;

export interface LaneOptions {
  readonly client: SiteClient;
  /** Given when the URLs are on other people's hosts. */
  readonly courtesy?: Courtesy;
  /** Given when its URLs go to a browser, which takes only so many at a time. */
  readonly browsing?: { readonly renderer: Renderer; readonly maxInFlight: number };
  /** Given when the crawl continues another. */
  readonly replay?: Replay;
  readonly context: VisitContext;
  readonly work: Worklist;
  readonly pacer: Pacer;
  readonly cookies: Cookies;
  /** Called in the same turn as the job leaves the worklist, so that no checkpoint sees one without the other. */
  readonly onVisit: (visit: Visit) => void;
  /** If given, jobs run one at a time, and each waits for this. */
  readonly beforeEach?: (job: Job) => Promise<void>;
}

/** Works through a batch at the pacer's speed. It knows nothing of storage. */
export class Lane {
  readonly #options: LaneOptions;
  readonly #abandon = new AbortController();
  #inFlight = 0;
  #stopAt = Number.POSITIVE_INFINITY;
  #abandonAt = Number.POSITIVE_INFINITY;
  #failure: { error: unknown } | undefined;
  #wake = (): void => {};

  constructor(options: LaneOptions) {
    this.#options = options;
    setMaxListeners(0, this.#abandon.signal);
  }

  /** Resolves when the work is done, or when the deadline has passed and the requests under way have ended. */
  async run(deadline: number): Promise<void> {
    const { work, pacer, beforeEach, browsing, replay } = this.#options;
    const maxInFlight =
      beforeEach === undefined ? Math.min(pacer.maxInFlight, browsing?.maxInFlight ?? pacer.maxInFlight) : 1;
    this.#stopAt = Math.min(this.#stopAt, deadline);
    this.#abandonAt = Math.min(this.#abandonAt, deadline + OVERTIME_MS);
    for (let now = Date.now(); !work.isDone && now < this.#stopAt; now = Date.now()) {
      const next = replay && work.peek(now);
      const isPaced = next === undefined || !replay?.isSilent(next);
      const startAt =
        this.#inFlight < maxInFlight ? Math.max(work.dueAt(), isPaced ? pacer.nextSlot(now) : 0) : this.#stopAt;
      if (startAt > now) {
        await this.#nap(Math.min(startAt, this.#stopAt));
      } else {
        if (isPaced) pacer.takeSlot(now);
        this.#launch(work.take(now));
      }
    }
    while (this.#inFlight > 0) {
      if (Date.now() >= this.#abandonAt) this.#abandon.abort();
      await this.#nap(this.#abandon.signal.aborted ? Number.POSITIVE_INFINITY : this.#abandonAt);
    }
    if (this.#failure !== undefined) throw this.#failure.error;
  }

  /** Starts nothing more. Requests that are still under way after `graceMs` are dropped, and stay open. */
  stop(graceMs: number): void {
    this.#stopAt = 0;
    this.#abandonAt = Math.min(this.#abandonAt, Date.now() + graceMs);
    this.#wake();
  }

  fail(error: unknown): void {
    this.#failure ??= { error };
    this.stop(0);
  }

  #launch(job: Job): void {
    this.#inFlight++;
    void this.#attempt(job)
      .catch((error: unknown) => this.fail(error))
      .finally(() => {
        this.#inFlight--;
        this.#wake();
      });
  }

  async #attempt(job: Job): Promise<void> {
    const { work, onVisit, beforeEach, replay } = this.#options;
    const { signal } = this.#abandon;
    if (beforeEach !== undefined) await beforeEach(job);
    const result = await (replay?.has(job.task) ? this.#recall(job, replay) : this.#resultOf(job));
    if (signal.aborted) return;
    if (typeof result === 'number') {
      job.dueAt = result;
      return;
    }
    const visit = 'row' in result ? result : await this.#read(job, result);
    if (signal.aborted) return;
    const isLetIn = job.wasSentRound && visit.row.redirect_location !== job.task.url;
    onVisit(isLetIn ? { ...visit, row: { ...visit.row, needs_cookies: true } } : visit);
    work.settle(job);
  }

  #read({ task }: Job, result: HttpResult, earlier?: EarlierRendering): Promise<Visit> {
    const { context, browsing } = this.#options;
    const { signal } = this.#abandon;
    const render: Render | undefined =
      browsing &&
      ((response, raw) => browsing.renderer.render(task.url, response, raw, context.scope, signal, earlier));
    return readVisit(task, result, context, render);
  }

  /** The visit that a kept answer makes, or when to try again. */
  async #recall(job: Job, replay: Replay): Promise<Visit | number> {
    const { id, url } = job.task;
    const asked = replay.needsCookies ? await this.#request(job) : undefined;
    if (typeof asked === 'number') return asked;
    // Answers that need no reading would otherwise keep the heartbeat from its turn.
    await setImmediate();
    const kept = await replay.read(job.task);
    if (kept === undefined) return Date.now();
    if (kept.response === undefined) return { row: { ...kept.row, id, url, kind: this.#options.context.kind } };
    const visit = await this.#read(job, kept.response, kept.rendering);
    const { fetched_at, size_bytes, needs_cookies } = kept.row;
    return { ...visit, row: { ...visit.row, fetched_at, size_bytes, needs_cookies } };
  }

  /** The result that stands, or when to try again. */
  async #resultOf(job: Job): Promise<HttpResult | Visit | number> {
    const { context, courtesy, browsing } = this.#options;
    if (context.kind === 'vitals' && browsing)
      return { row: await browsing.renderer.measure(job.task, this.#abandon.signal) };
    return courtesy === undefined ? this.#request(job) : this.#check(job, courtesy);
  }

  async #request(job: Job): Promise<HttpResult | number> {
    const { client, context, pacer, cookies } = this.#options;
    const { url } = job.task;
    const { signal } = this.#abandon;
    const cookie = cookies.headerFor(url);
    const startedAt = Date.now();
    const result = await client.get({
      ...requestFor(job.wantsSnapshot ? snapshotUrl(url) : requestedUrl(url), context, cookie),
      signal,
    });
    if (signal.aborted) return result;

    const now = Date.now();
    pacer.observe(result, { startedAt, isRetry: job.attempts > 0 }, now);
    job.attempts++;
    if (!isFailure(result)) {
      if (context.config.use_cookies) cookies.accept(url, result.headers);
      // It has set a cookie, and sends us round to show it.
      if (job.attempts === 1 && redirectTarget(url, result) === url && cookies.headerFor(url) !== cookie) {
        job.wasSentRound = true;
        return now;
      }
      const mayHaveSnapshot =
        context.config.ajax_crawling && context.kind === 'page' && !job.wantsSnapshot && !url.includes('#');
      if (mayHaveSnapshot && result.status === 200 && offersSnapshot(result.body.bytes)) {
        job.wantsSnapshot = true;
        return now;
      }
    }
    const delayMs =
      context.kind === 'probe' ? undefined : retryDelayMs(result, job.attempts, now, context.config.max_retries);
    return delayMs === undefined ? result : now + delayMs;
  }

  /** Another site gets no cookies and one retry, and its 429 is taken as its answer. */
  async #check(job: Job, courtesy: Courtesy): Promise<HttpResult | Visit | number> {
    const { client, context } = this.#options;
    const { id, url } = job.task;
    const verdict = await courtesy.ask(url);
    if (verdict !== undefined)
      return typeof verdict === 'number' ? verdict : { row: { id, url, kind: context.kind, ...verdict } };
    const result = await client.get({ ...requestFor(url, context), signal: this.#abandon.signal });
    const isFinal = ++job.attempts > 1 || (!isFailure(result) && result.status === 429);
    const delayMs = isFinal ? undefined : retryDelayMs(result, job.attempts, Date.now(), context.config.max_retries);
    return delayMs === undefined ? result : Date.now() + delayMs;
  }

  /** Sleeps until `time`, or until a request ends or the lane is stopped. */
  #nap(time: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = Number.isFinite(time) ? setTimeout(resolve, Math.max(0, Math.ceil(time - Date.now()))) : undefined;
      this.#wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
