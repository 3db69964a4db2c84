import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { type Browser, launch } from 'puppeteer-core';
import { messageOf } from '../errors.ts';
import { NoBrowser } from '../ports/browser.ts';
import { clip, collapseSpace } from '../text/strings.ts';
import { type Executable, executableOf, findChromium, HOW_TO_GET_ONE } from './find-chromium.ts';

/** Chromium itself can reach nothing: no name resolves, no address either, and its proxy does not exist. */
const OFFLINE = [
  '--host-resolver-rules=MAP * ~NOTFOUND',
  '--proxy-server=http://offline.invalid:1',
  '--proxy-bypass-list=<-loopback>',
  '--disable-quic',
  '--force-webrtc-ip-handling-policy=disable_non_proxied_udp',
  '--webrtc-ip-handling-policy=disable_non_proxied_udp',
  '--disable-features=WebRtcHideLocalIpsWithMdns,MediaRouter,LocalNetworkAccessChecks',
];
/** A page that wants more memory than this crashes, and not the machine. */
const MODEST = ['--js-flags=--max-old-space-size=1024', '--disable-gpu', '--no-pings'];
const UNSANDBOXED = ['--no-sandbox', '--no-zygote'];
/** Our own environment has tokens and keys in it. */
const PASSED_ON = /^(?:PATH|HOME|LANG|TZ|TMPDIR|TEMP|TMP|SYSTEMROOT|LOCALAPPDATA|USERPROFILE|XDG_RUNTIME_DIR)$/i;
const FOR_WINDOWS = /^(?:DISPLAY|WAYLAND_DISPLAY|XAUTHORITY|XDG_SESSION_TYPE)$/;
const LAUNCH_MS = 30_000;

export interface Place {
  /** For the unpacked browser. */
  readonly cacheFolder: string;
  /** For profiles. */
  readonly scratchFolder: string;
  /** How long a browser is kept without work. Null is for as long as this process lives. */
  readonly idleMs: number | null;
}

interface Instance {
  readonly browser: Browser;
  readonly profile: string;
  idleTimer?: NodeJS.Timeout;
}

/** Browsers that each show one page at a time, so that one which is stuck can be killed at no cost to the others. */
export class Pool {
  readonly #place: Place;
  readonly #isVisible: boolean;
  readonly #idle = new Set<Instance>();
  #executable: Promise<Executable> | undefined;
  /** Root has no sandbox, and neither have Lambda and many containers. */
  #hasSandbox = process.getuid?.() !== 0 && process.env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE === undefined;

  /** Given a `visibleProgram`, its pages are windows of that. */
  constructor(place: Place, visibleProgram?: string) {
    this.#isVisible = visibleProgram !== undefined;
    if (visibleProgram !== undefined) this.#executable = Promise.resolve({ program: visibleProgram, environment: {} });
    this.#place = place;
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
    return this.#launch();
  }

  #keep(instance: Instance): void {
    const { idleMs } = this.#place;
    this.#idle.add(instance);
    if (idleMs !== null) instance.idleTimer = setTimeout(() => void this.#kill(instance), idleMs);
  }

  async #kill(instance: Instance): Promise<void> {
    this.#idle.delete(instance);
    clearTimeout(instance.idleTimer);
    const child = instance.browser.process();
    try {
      // Its whole group, since a renderer in an endless loop would outlive it.
      if (child?.pid) process.kill(-child.pid, 'SIGKILL');
    } catch {
      child?.kill('SIGKILL');
    }
    await rm(instance.profile, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
  }

  async #launch(): Promise<Instance> {
    const { cacheFolder, scratchFolder } = this.#place;
    this.#executable ??= Promise.try(() => executableOf(findChromium(), cacheFolder));
    const { program, environment } = await this.#executable.catch((error: unknown) => {
      this.#executable = undefined;
      throw new NoBrowser(messageOf(error));
    });
    await mkdir(scratchFolder, { recursive: true });
    const profile = await mkdtemp(join(scratchFolder, 'browser-'));
    const isSandboxed = this.#hasSandbox;
    try {
      const browser = await launch({
        executablePath: program,
        ...(this.#isVisible
          ? { headless: false, defaultViewport: null, waitForInitialPage: false }
          : { headless: 'shell' }),
        args: [
          ...OFFLINE,
          ...MODEST,
          ...(isSandboxed ? [] : UNSANDBOXED),
          ...(this.#isVisible ? ['--no-startup-window'] : []),
        ],
        ignoreDefaultArgs: ['--disable-popup-blocking'],
        env: {
          ...Object.fromEntries(
            Object.entries(process.env).filter(
              ([name]) => PASSED_ON.test(name) || (this.#isVisible && FOR_WINDOWS.test(name)),
            ),
          ),
          ...environment,
        },
        userDataDir: profile,
        // No port that another program could use, and the browser ends when this process does.
        pipe: true,
        timeout: LAUNCH_MS,
        handleSIGINT: false,
        handleSIGTERM: false,
        handleSIGHUP: false,
      });
      return { browser, profile };
    } catch (error) {
      await rm(profile, { recursive: true, force: true });
      this.#hasSandbox = false;
      if (isSandboxed) return this.#launch();
      throw new NoBrowser(
        `The browser ${program} does not start (${clip(collapseSpace(messageOf(error)), 300)}). ${HOW_TO_GET_ONE}`,
      );
    }
  }
}
