import type { Browser } from 'puppeteer-core';
import { type BrowserProcess, killBrowser } from './browser-process.ts';
import { type Folders, Launcher } from './launcher.ts';

export interface Place extends Folders {
  /** How long a browser is kept without work. Null is for as long as this process lives. */
  readonly idleMs: number | null;
}

interface Instance extends BrowserProcess {
  idleTimer?: NodeJS.Timeout;
}

/** Browsers that each show one page at a time, so that one which is stuck can be killed at no cost to the others. */
export class Pool {
  readonly #place: Place;
  readonly #launcher: Launcher;
  readonly #idle = new Set<Instance>();

  /** With `isVisible`, its pages are windows on the display. */
  constructor(place: Place, isVisible = false) {
    this.#place = place;
    this.#launcher = new Launcher(place, isVisible);
  }

  /** Rejects if the work fails, outlasts `seconds` or is abandoned. The browser is then killed. */
  async use<Result>(
    seconds: number,
    signal: AbortSignal,
    work: (browser: Browser) => Promise<Result>,
  ): Promise<Result> {
    const instance = await this.#take();
    const { promise: stopped, reject } = Promise.withResolvers<never>();
    const timer = setTimeout(() => reject(new Error(`it did not finish within ${seconds} s`)), seconds * 1000);
    const abandon = (): void => reject(new Error('it was abandoned'));
    signal.addEventListener('abort', abandon);
    try {
      if (signal.aborted) abandon();
      const result = await Promise.race([stopped, work(instance.browser)]);
      this.#keep(instance);
      return result;
    } catch (error) {
      await this.#kill(instance);
      throw error;
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', abandon);
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#idle].map((instance) => this.#kill(instance)));
  }

  async #take(): Promise<Instance> {
    for (const instance of this.#idle) {
      this.#idle.delete(instance);
      clearTimeout(instance.idleTimer);
      if (instance.browser.connected) return instance;
      await this.#kill(instance);
    }
    return this.#launcher.launch();
  }

  #keep(instance: Instance): void {
    const { idleMs } = this.#place;
    this.#idle.add(instance);
    if (idleMs !== null) instance.idleTimer = setTimeout(() => void this.#kill(instance), idleMs);
  }

  async #kill(instance: Instance): Promise<void> {
    this.#idle.delete(instance);
    clearTimeout(instance.idleTimer);
    await killBrowser(instance);
  }
}
