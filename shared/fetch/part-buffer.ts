import { checksumOf } from '../crawl/checksum.ts';
import { screenshotKey } from '../crawl/keys.ts';
import {
  bodiesKey,
  type Checksums,
  type FoundKind,
  joinLines,
  jsonLine,
  type LinkSpan,
  type Part,
  type PartFile,
  partKey,
} from '../crawl/parts.ts';
import type { Link } from '../extract/link-types.ts';
import type { SavedCookie } from '../http/cookies.ts';
import type { Blobs } from '../ports/blobs.ts';
import { FrameWriter } from './frame-writer.ts';
import type { Visit } from './visit.ts';

/** What a fetcher has gathered since its last checkpoint. */
export class PartBuffer {
  readonly name: string;
  links: LinkSpan | undefined;
  readonly #crawlId: number;
  readonly #bodyKey: string;
  readonly #bodies = new FrameWriter();
  /** The rows of the bodies in the open frame, whose length they have yet to learn. Each lacks its closing brace. */
  #waiting: string[] = [];
  #frameOffset = 0;
  readonly #files = new Map<PartFile, FrameWriter>();
  readonly #screenshots: NonNullable<Visit['screenshot']>[] = [];
  readonly #found = new Map<FoundKind, Set<string>>();

  constructor(crawlId: number, name: string) {
    this.#crawlId = crawlId;
    this.name = name;
    this.#bodyKey = bodiesKey(crawlId, name);
  }

  /** Roughly what it holds in memory. */
  get bytes(): number {
    const pictures = this.#screenshots.reduce((sum, { bytes }) => sum + bytes.length, 0);
    return [this.#bodies, ...this.#files.values()].reduce(
      (sum, one) => sum + one.packedBytes + one.openBytes,
      pictures,
    );
  }

  add({ row, facts = [], body, links = [], entries = [], found = {}, html, screenshot }: Visit): void {
    const unclosed = `{${[row, ...facts].map((group) => jsonLine(group).slice(1, -1)).filter(Boolean)}`;
    if (body?.length) this.#addWithBody(unclosed, body);
    else this.#append('rows', `${unclosed}}\n`);
    const { url, fetch_status, status_code, fetched_at } = row;
    if (html?.length) this.add({ row: { kind: 'rendered', url, fetch_status, status_code, fetched_at }, body: html });
    if (screenshot !== undefined) this.#screenshots.push(screenshot);
    if (links.length > 0) this.#addLinks(row.id as number, links);
    this.#append('entries', joinLines(entries.map((entry) => jsonLine({ sitemap: row.url, ...entry }))));
    for (const [kind, urls] of Object.entries(found) as [FoundKind, string[]][]) this.#addFound(kind, urls);
  }

  addCookies(cookies: readonly SavedCookie[]): void {
    this.#append('cookies', joinLines(cookies.map((cookie) => JSON.stringify(cookie))));
  }

  /** Writes the part's objects, and returns which it has. */
  async store(blobs: Blobs): Promise<Pick<Part, 'files' | 'checksums' | 'links'>> {
    this.#closeFrame();
    const checksums: Checksums = {};
    const put = (name: keyof Checksums, key: string, content: FrameWriter): Promise<void> => {
      const bytes = content.toBytes();
      checksums[name] = checksumOf(bytes);
      return blobs.put(key, bytes);
    };
    await Promise.all([
      this.#bodies.packedBytes > 0 && put('bodies', this.#bodyKey, this.#bodies),
      ...this.#screenshots.map(({ name, bytes }) => blobs.put(screenshotKey(this.#crawlId, name), bytes)),
      ...[...this.#files].map(([file, text]) => put(file, partKey(this.#crawlId, this.name, file), text)),
    ]);
    return { files: [...this.#files.keys()], checksums, links: this.links };
  }

  #addLinks(id: number, links: readonly Link[]): void {
    let lines = '';
    let position = 0;
    for (const { type, follow, target, anchor, fragment = '', placement = '' } of links)
      lines += `${id}\t${position++}\t${type}${follow ? '\t1\t' : '\t0\t'}${target}\t${anchor}\t${fragment}\t${placement}\n`;
    this.#append('links', lines);
    const { count = 0, firstId = id, lastId = id } = this.links ?? {};
    this.links = { count: count + links.length, firstId: Math.min(firstId, id), lastId: Math.max(lastId, id) };
  }

  #addWithBody(row: string, body: Uint8Array): void {
    const bodies = this.#bodies;
    if (!bodies.hasRoomFor(body.length)) this.#closeFrame();
    this.#waiting.push(`${row},"body_offset":${bodies.openBytes},"body_length":${body.length}`);
    bodies.write(body);
    // A large body has had a frame to itself.
    if (bodies.openBytes === 0) this.#closeFrame();
  }

  #closeFrame(): void {
    this.#bodies.close();
    const frame_offset = this.#frameOffset;
    this.#frameOffset = this.#bodies.packedBytes;
    const place = { body_key: this.#bodyKey, frame_offset, frame_length: this.#frameOffset - frame_offset };
    const ending = `,${JSON.stringify(place).slice(1)}\n`;
    for (const row of this.#waiting) this.#append('rows', row + ending);
    this.#waiting = [];
  }

  #addFound(kind: FoundKind, urls: readonly string[]): void {
    const known = this.#found.get(kind) ?? new Set();
    this.#found.set(kind, known);
    let lines = '';
    for (const url of urls) if (known.size < known.add(url).size) lines += `${url}\n`;
    this.#append(kind, lines);
  }

  #append(file: PartFile, lines: string): void {
    if (lines === '') return;
    const writer = this.#files.get(file) ?? new FrameWriter();
    this.#files.set(file, writer);
    writer.write(lines);
  }
}
