import { randomBytes } from 'node:crypto';
import { type Counts, counterOf, type Samples, withRow } from '../crawl/counts.ts';
import { type BatchState, commitPart, type Part, UNTOUCHED } from '../crawl/parts.ts';
import type { SavedCookie } from '../http/cookies.ts';
import type { Storage } from '../ports/ports.ts';
import type { BatchMessage } from './message.ts';
import { PartBuffer } from './part-buffer.ts';
import type { Visit } from './visit.ts';

/** Another attempt at the batch, or the planner, committed the part that this attempt was about to. */
export class Superseded extends Error {}

type Checkpoint = Omit<BatchState, 'counts'> & { readonly final: boolean; readonly cookies: readonly SavedCookie[] };

/** Gives cookies the form in which they may be stored. */
type Sealer = (cookies: readonly SavedCookie[]) => Promise<readonly SavedCookie[]>;

/** One attempt's writer of a batch's chain of parts. */
export class BatchLog {
  counts: Counts;
  samples: Samples = {};
  readonly #storage: Storage;
  readonly #message: BatchMessage;
  readonly #seal: Sealer;
  readonly #attempt = randomBytes(6).toString('hex');
  #number: number;
  #buffer: PartBuffer;
  #lastCommit: Promise<void> = Promise.resolve();

  constructor(storage: Storage, message: BatchMessage, last: Part | undefined, seal: Sealer) {
    this.#seal = seal;
    this.#storage = storage;
    this.#message = message;
    this.counts = (last ?? UNTOUCHED).counts;
    this.#number = (last?.number ?? -1) + 1;
    this.#buffer = this.#newBuffer();
  }

  get pendingBytes(): number {
    return this.#buffer.bytes;
  }

  add(visit: Visit): void {
    this.#buffer.add(visit);
    const { kind, url, fetch_status, fetched_at, status_code, load_time } = visit.row;
    this.counts = withRow(this.counts, visit.row);
    if (kind === 'page')
      this.samples = {
        ...this.samples,
        [counterOf(visit.row)]: { url, fetch_status, fetched_at, status_code, load_time },
      };
  }

  /** Commits all that was added up to this call. Parts commit in order, and none commits after one has failed. */
  commit({ cookies, ...state }: Checkpoint): Promise<void> {
    const { crawlId, wave, batch } = this.#message;
    const buffer = this.#buffer;
    const part = { ...state, counts: this.counts, wave, batch, number: this.#number++, name: buffer.name };
    this.#buffer = this.#newBuffer();
    this.#lastCommit = this.#lastCommit.then(async () => {
      buffer.addCookies(await this.#seal(cookies));
      const stored = await buffer.store(this.#storage.blobs);
      if (!(await commitPart(this.#storage.table, crawlId, { ...part, ...stored }))) throw new Superseded();
    });
    return this.#lastCommit;
  }

  #newBuffer(): PartBuffer {
    const { crawlId, wave, batch } = this.#message;
    return new PartBuffer(crawlId, [wave, batch, this.#number, this.#attempt].join('-'));
  }
}
