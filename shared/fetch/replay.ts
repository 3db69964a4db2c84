import { findKept, type Kept } from '../continuation/kept.ts';
import { findSource } from '../continuation/source.ts';
import type { BodyLocation } from '../crawl/fetch-row.ts';
import { screenshotKey } from '../crawl/keys.ts';
import type { Crawl } from '../crawl/record.ts';
import { kindOf, type Task, usesBrowser, type Wave } from '../crawl/wave.ts';
import type { HttpResponse } from '../http/client.ts';
import type { Storage } from '../ports/ports.ts';
import { Damaged, mustGet, readPacked } from '../ports/stored.ts';
import type { EarlierRendering } from './rendered.ts';

const CACHED_BYTES = 48 * 1024 * 1024;

/** A kept answer, read back. If it has no response, its row is all that there is. */
export interface Replayed {
  readonly row: Kept['row'];
  readonly response?: HttpResponse;
  readonly rendering?: EarlierRendering;
}

/** Gives a batch the answers that its crawl keeps of an earlier one. */
export class Replay {
  /** Cookies are not kept, so the start URL of a site that sets any is requested for their sake. */
  readonly needsCookies: boolean;
  readonly #storage: Storage;
  readonly #crawl: Crawl;
  readonly #kept: Map<string, Kept>;
  readonly #renders: boolean;
  /** The least recently used comes first. */
  readonly #frames = new Map<string, { readonly content: Promise<Buffer>; bytes: number }>();
  #cachedBytes = 0;

  private constructor(storage: Storage, crawl: Crawl, { frontier }: Wave, kept: Map<string, Kept>) {
    this.needsCookies = frontier.phase === 'start' && crawl.continues?.needsCookies === true;
    this.#storage = storage;
    this.#crawl = crawl;
    this.#kept = kept;
    this.#renders = usesBrowser(crawl.config, frontier.phase);
  }

  static async open(storage: Storage, crawl: Crawl, wave: Wave, batch: number): Promise<Replay | undefined> {
    if (!crawl.inheritance) return undefined;
    const urls = (wave.batches[batch] ?? []).flatMap(({ url, isRepeat }) => (isRepeat ? [] : url));
    return new Replay(storage, crawl, wave, await findKept(storage.blobs, crawl, kindOf(wave.frontier.phase), urls));
  }

  has({ url }: Task): boolean {
    return this.#kept.has(url);
  }

  /** Whether the site hears nothing of the task, not even from a browser. */
  isSilent({ url }: Task): boolean {
    const kept = this.#kept.get(url);
    return kept !== undefined && !this.needsCookies && !(this.#renders && kept.isHtml && !kept.rendering);
  }

  /** Undefined if the earlier crawl has gone meanwhile, or its answer is damaged. From then on it no longer `has` the task. */
  async read({ url }: Task): Promise<Replayed | undefined> {
    try {
      return await this.#read(this.#kept.get(url) as Kept);
    } catch (error) {
      if (!(error instanceof Damaged) && (await findSource(this.#storage.table, this.#crawl))) throw error;
      this.#kept.delete(url);
      return undefined;
    }
  }

  async #read({ row, body, rendering }: Kept): Promise<Replayed> {
    if (row.headers === undefined) return { row };
    const response = {
      status: row.status_code as number,
      headers: JSON.parse(row.headers),
      body: { bytes: body ? await this.#body(body) : Buffer.alloc(0), truncated: row.body_truncated === true },
      transferBytes: row.transfer_bytes ?? 0,
      firstByteMs: row.first_byte_time ?? 0,
      lastByteMs: row.load_time ?? 0,
      certificateExpiresAt: row.certificate_expires_at,
    };
    if (rendering === undefined || !this.#renders) return { row, response };
    const html = rendering.html && (await this.#body(rendering.html)).toString();
    const picture = rendering.screenshot && screenshotKey(this.#crawl.continues?.crawlId ?? 0, rendering.screenshot);
    const screenshot = picture && (await mustGet(this.#storage.blobs, picture)).toString('base64');
    return { row, response, rendering: { ...rendering, html, screenshot } };
  }

  /** Both crawls go in much the same order, so the next body is mostly in a frame that has just been read. */
  async #body({
    body_key,
    frame_offset: offset,
    frame_length: length,
    body_offset,
    body_length,
  }: BodyLocation): Promise<Buffer> {
    const name = `${body_key} ${offset}`;
    const frame = this.#frames.get(name) ?? {
      content: readPacked(this.#storage.blobs, body_key, { offset, length }),
      bytes: 0,
    };
    this.#frames.delete(name);
    this.#frames.set(name, frame);
    const content = await frame.content;
    if (this.#frames.get(name) === frame) this.#cachedBytes += content.length - frame.bytes;
    frame.bytes = content.length;
    for (const [oldest, { bytes }] of this.#frames) {
      if (this.#cachedBytes <= CACHED_BYTES) break;
      this.#frames.delete(oldest);
      this.#cachedBytes -= bytes;
    }
    return content.subarray(body_offset, body_offset + body_length);
  }
}
