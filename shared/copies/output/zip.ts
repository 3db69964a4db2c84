import { promisify } from 'node:util';
import { crc32, deflateRaw, deflateRawSync } from 'node:zlib';
import type { Output, Tree } from './output.ts';
import { ZIP_ENDING } from './signature.ts';

const UTF8_NAMES = 0x0800;
const [STORED, DEFLATED] = [0, 8];
/** Version 4.5, on Unix. */
const MADE_BY = 0x032d;
const FILE_MODE = 0o100644;
const [MAX_16, MAX_32] = [0xffff, 0xffffffff];
const PACKED_ALREADY = /\.(?:png|jpe?g|gif|webp|avif|woff2?|mp[34]|m4[av]|webm|og[agv]|zip|gz)$/i;
/** A larger one is compressed on another thread. */
const SMALL_BYTES = 256 * 1024;

type Field = readonly [bytes: 2 | 4 | 8, value: number];

/**
 * https://pkware.cachefly.net/webdocs/casestudies/APPNOTE.TXT. It keeps only each file's name. yazl keeps the content
 * of buffers too, and goes through all its entries for each new one.
 */
export class ZipTree implements Tree {
  readonly #output: Output;
  readonly #stamp: readonly Field[];
  /** As Latin-1, which takes less memory than buffers do. */
  readonly #directory: string[] = [];

  constructor(output: Output, date: Date) {
    this.#output = output;
    this.#stamp = [
      [2, (date.getHours() << 11) | (date.getMinutes() << 5) | (date.getSeconds() >> 1)],
      [2, ((date.getFullYear() - 1980) << 9) | ((date.getMonth() + 1) << 5) | date.getDate()],
    ];
  }

  async add(path: string, content: Buffer | string): Promise<void> {
    const plain = typeof content === 'string' ? Buffer.from(content) : content;
    const packed = PACKED_ALREADY.test(path) ? plain : await deflate(plain);
    const name = Buffer.from(path);
    const offset = this.#output.bytes;
    const extra = offset < MAX_32 ? record() : record([2, 1], [2, 8], [8, offset]);
    const shared: Field[] = [
      [2, extra.length > 0 ? 45 : 20],
      [2, UTF8_NAMES],
      [2, packed === plain ? STORED : DEFLATED],
      ...this.#stamp,
      [4, crc32(plain)],
      [4, packed.length],
      [4, plain.length],
      [2, name.length],
    ];
    const place: Field[] = [
      [2, extra.length],
      [4, 0],
      [2, 0],
      [4, FILE_MODE * 2 ** 16],
      [4, Math.min(offset, MAX_32)],
    ];
    const listed = record([4, 0x02014b50], [2, MADE_BY], ...shared, ...place);
    this.#directory.push(Buffer.concat([listed, name, extra]).toString('latin1'));
    await this.#output.write(record([4, 0x04034b50], ...shared, [2, 0]), name, packed);
  }

  async end(): Promise<void> {
    const output = this.#output;
    const [start, count] = [output.bytes, this.#directory.length];
    for (const entry of this.#directory) await output.write(Buffer.from(entry, 'latin1'));
    const end = output.bytes;
    if (count >= MAX_16 || end >= MAX_32)
      await output.write(
        record([4, 0x06064b50], [8, 44], [2, MADE_BY], [2, 45], [8, 0]),
        record([8, count], [8, count], [8, end - start], [8, start]),
        record([4, 0x07064b50], [4, 0], [8, end], [4, 1]),
      );
    const few: Field = [2, Math.min(count, MAX_16)];
    await output.write(
      record([4, 0x06054b50], [4, 0], few, few, [4, end - start], [4, Math.min(start, MAX_32)], [2, ZIP_ENDING.length]),
      ZIP_ENDING,
    );
  }
}

function deflate(bytes: Buffer): Buffer | Promise<Buffer> {
  return bytes.length > SMALL_BYTES ? promisify(deflateRaw)(bytes) : deflateRawSync(bytes);
}

function record(...fields: readonly Field[]): Buffer {
  const bytes = Buffer.alloc(fields.reduce((sum, [size]) => sum + size, 0));
  let at = 0;
  for (const [size, value] of fields) {
    bytes.writeUIntLE(value, at, Math.min(size, 6));
    at += size;
  }
  return bytes;
}
