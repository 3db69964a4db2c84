import { writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { InputError, messageOf } from '../../shared/errors.ts';
import { EXIT_CODES, type LoopReport, timingsOf } from '../../shared/loop/report.ts';
import { makeFolder } from '../cli/prepare-output.ts';
import { notify } from '../cli/terminal.ts';

/** The report of `--log-file`. It is written whenever there is news, and once more however the process ends. */
export class ReportFile implements Disposable {
  readonly #path: string | undefined;
  readonly #startedAt = Date.now();
  #report: LoopReport;

  private constructor(path: string | undefined, url: string) {
    this.#path = path;
    this.#report = {
      // As it was typed, but for a password.
      url: url.replace(/[^/]*@/, ''),
      maxIterations: null,
      targetCoverage: null,
      exitReason: null,
      exitCode: null,
      error: null,
      finalCoverage: 0,
      crawlId: null,
      authRequired: false,
      frameworks: [],
      iterations: [],
      failedURLs: [],
      timings: timingsOf(this.#startedAt, this.#startedAt),
    };
  }

  /** Refuses a path that cannot be written, before anything is crawled. */
  static async open(path: string | undefined, url: string): Promise<ReportFile> {
    const file = new ReportFile(path && resolve(path), url);
    if (path !== undefined) await makeFolder(dirname(resolve(path)));
    file.update({});
    process.on('exit', file.#onExit);
    return file;
  }

  update(
    news: Partial<LoopReport> & { readonly outputs?: Readonly<Record<'mirror' | 'export', string | null>> },
  ): void {
    const { exitReason } = { ...this.#report, ...news };
    const timings = { ...timingsOf(this.#startedAt, Date.now()), ...(exitReason === null && { endedAt: null }) };
    this.#report = { ...this.#report, ...news, timings };
    if (this.#path === undefined) return;
    try {
      writeFileSync(this.#path, `${JSON.stringify(this.#report, null, 2)}\n`);
    } catch (error) {
      throw new InputError(`Cannot write the report to ${this.#path}: ${messageOf(error)}`);
    }
  }

  /** A second Ctrl-C, or a fault that nothing caught. */
  readonly #onExit = (exitCode: number): void => {
    this.update({ exitCode, exitReason: exitCode === EXIT_CODES.stopped ? 'stopped' : 'error' });
  };

  [Symbol.dispose](): void {
    process.off('exit', this.#onExit);
    if (this.#path !== undefined) notify(`Report written to ${this.#path}`);
  }
}
