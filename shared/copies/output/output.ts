import { type FileHandle, open } from 'node:fs/promises';

const FLUSH_BYTES = 1024 * 1024;

/** Where the files of a copy go: a folder, or a zip file. */
export interface Tree {
  /** `path` is relative, with `/`, and new. */
  add(path: string, content: Buffer | string): Promise<void>;
}

/** A new file, written from start to end in few calls. */
export class Output implements AsyncDisposable {
  bytes = 0;
  readonly #handle: FileHandle;
  #pieces: Buffer[] = [];
  #flushed = 0;

  private constructor(handle: FileHandle) {
    this.#handle = handle;
  }

  static async create(path: string): Promise<Output> {
    return new Output(await open(path, 'wx'));
  }

  async write(...pieces: readonly (Buffer | string)[]): Promise<void> {
    for (const piece of pieces) {
      const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
      this.#pieces.push(bytes);
      this.bytes += bytes.length;
    }
    if (this.bytes - this.#flushed >= FLUSH_BYTES) await this.flush();
  }

  async flush(): Promise<void> {
    await this.#handle.writeFile(Buffer.concat(this.#pieces));
    this.#pieces = [];
    this.#flushed = this.bytes;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#handle.close();
  }
}
