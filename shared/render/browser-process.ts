import { mkdir, mkdtemp, readlink, rm, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Browser, type LaunchOptions, launch } from 'puppeteer-core';
import { codeOf } from '../errors.ts';
import type { Executable } from './unpack-chromium.ts';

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
export const LAUNCH_MS = 30_000;
const BUSY_RETRY_MS = 50;

export interface Launch extends Executable {
  readonly isSandboxed: boolean;
  readonly isVisible: boolean;
}

export interface BrowserProcess {
  readonly browser: Browser;
  readonly profile: string;
}

export class BrowserHung extends Error {
  constructor() {
    super(`it did not answer within ${LAUNCH_MS / 1000} s`);
  }
}

/** Starts one program, with a new profile in `scratchFolder`. If it rejects, neither is left. */
export async function startBrowser(how: Launch, scratchFolder: string): Promise<BrowserProcess> {
  await mkdir(scratchFolder, { recursive: true });
  const profile = await mkdtemp(join(scratchFolder, 'browser-'));
  // Puppeteer's own time-out does not cover the first answer on a pipe. Its signal kills the program's whole group.
  const killer = new AbortController();
  const { promise: hung, reject } = Promise.withResolvers<never>();
  const timer = setTimeout(() => reject(new BrowserHung()), LAUNCH_MS);
  try {
    const options = { ...optionsOf(how), userDataDir: profile, signal: killer.signal };
    const browser = await Promise.race([hung, launchOnceWritten(options)]);
    await removeSocket(profile);
    return { browser, profile };
  } catch (error) {
    killer.abort();
    await removeSocket(profile);
    await removeProfile(profile);
    throw error;
  } finally {
    clearTimeout(timer);
  }
}

export async function killBrowser({ browser, profile }: BrowserProcess): Promise<void> {
  const child = browser.process();
  try {
    // Its whole group, since a renderer in an endless loop would outlive it.
    if (child?.pid) process.kill(-child.pid, 'SIGKILL');
  } catch {
    child?.kill('SIGKILL');
  }
  await removeProfile(profile);
}

/**
 * Linux refuses to run a file that is open for writing. If another thread forked while this one was unpacking, its child
 * has the file open until it runs its own program, which is soon.
 */
async function launchOnceWritten(options: LaunchOptions): Promise<Browser> {
  for (;;) {
    try {
      return await launch(options);
    } catch (error) {
      if (codeOf(error) !== 'ETXTBSY') throw error;
      await sleep(BUSY_RETRY_MS, undefined, { signal: options.signal });
    }
  }
}

function optionsOf({ program, environment, isSandboxed, isVisible }: Launch): LaunchOptions {
  const passedOn = Object.entries(process.env).filter(
    ([name]) => PASSED_ON.test(name) || (isVisible && FOR_WINDOWS.test(name)),
  );
  return {
    executablePath: program,
    ...(isVisible ? { headless: false, defaultViewport: null, waitForInitialPage: false } : { headless: 'shell' }),
    args: [...OFFLINE, ...MODEST, ...(isSandboxed ? [] : UNSANDBOXED), ...(isVisible ? ['--no-startup-window'] : [])],
    ignoreDefaultArgs: ['--disable-popup-blocking'],
    env: { ...Object.fromEntries(passedOn), ...environment },
    // No port that another program could use, and the browser ends when this process does.
    pipe: true,
    handleSIGINT: false,
    handleSIGTERM: false,
    handleSIGHUP: false,
  };
}

function removeProfile(profile: string): Promise<void> {
  return rm(profile, { recursive: true, force: true, maxRetries: 3 }).catch(() => {});
}

/**
 * A full Chrome makes a folder under TMPDIR, which stays if it is killed. The socket in it is for a second browser on the
 * same profile, and there never is one, so it can go at once.
 */
async function removeSocket(profile: string): Promise<void> {
  try {
    const folder = dirname(await readlink(join(profile, 'SingletonSocket')));
    for (const name of ['SingletonSocket', 'SingletonCookie']) await rm(join(folder, name), { force: true });
    await rmdir(folder);
  } catch {
    // The packaged browser makes none, and neither does Windows.
  }
}
