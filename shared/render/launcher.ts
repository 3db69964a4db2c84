import { messageOf } from '../errors.ts';
import { NoBrowser } from '../ports/browser.ts';
import { clip, collapseSpace } from '../text/strings.ts';
import { BrowserHung, type BrowserProcess, type Launch, startBrowser } from './browser-process.ts';
import { type FoundChromium, findChromium, findVisibleChromium, HOW_TO_GET_ONE, isOnLambda } from './find-chromium.ts';
import { executableOf, removeDrafts } from './unpack-chromium.ts';

export interface Folders {
  /** For the unpacked browser. */
  readonly cacheFolder: string;
  /** For profiles. */
  readonly scratchFolder: string;
}

interface Started extends BrowserProcess {
  readonly how: Launch;
}

/** Finds the first browser that starts, and keeps to it for as long as it does. */
export class Launcher {
  readonly #folders: Folders;
  readonly #isVisible: boolean;
  #choice: Promise<Started> | undefined;

  constructor(folders: Folders, isVisible: boolean) {
    this.#folders = folders;
    this.#isVisible = isVisible;
  }

  /** Rejects with `NoBrowser` if none starts. Calls that come while one is choosing wait for its choice. */
  async launch(): Promise<BrowserProcess> {
    const choice = this.#choice;
    if (choice === undefined) {
      this.#choice = this.#choose().catch((error: unknown) => {
        this.#choice = undefined;
        throw new NoBrowser(messageOf(error));
      });
      return this.#choice;
    }
    const { how } = await choice;
    return startBrowser(how, this.#folders.scratchFolder).catch(() => {
      // An upgrade may have broken it, or a cleaner may have emptied the cache.
      if (this.#choice === choice) this.#choice = undefined;
      return this.launch();
    });
  }

  async #choose(): Promise<Started> {
    const failures: string[] = [];
    for (const found of this.#isVisible ? findVisibleChromium() : findChromium()) {
      try {
        return await this.#start(found);
      } catch (error) {
        const name = 'program' in found ? found.program : 'that comes with Gossamer';
        failures.push(`The browser ${name} does not start (${clip(collapseSpace(messageOf(error)), 300)}).`);
      } finally {
        await removeDrafts(this.#folders.cacheFolder);
      }
    }
    throw new Error([...failures, HOW_TO_GET_ONE].join(' '));
  }

  /** Each browser is tried in its sandbox first, so that a broken one does not cost the next its own. */
  async #start(found: FoundChromium): Promise<Started> {
    const { cacheFolder, scratchFolder } = this.#folders;
    const executable = await executableOf(found, cacheFolder);
    const start = async (isSandboxed: boolean): Promise<Started> => {
      const how = { ...executable, isSandboxed, isVisible: this.#isVisible };
      return { ...(await startBrowser(how, scratchFolder)), how };
    };
    // Root has no sandbox, and neither have Lambda and many containers.
    if (process.getuid?.() === 0 || isOnLambda()) return start(false);
    return start(true).catch((error: unknown) => {
      // A browser that lacks a sandbox says so and exits, so one that hangs is not waited for twice.
      if (error instanceof BrowserHung) throw error;
      return start(false);
    });
  }
}
