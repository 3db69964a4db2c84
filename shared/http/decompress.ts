import type { Transform } from 'node:stream';
import { createBrotliDecompress, createGunzip, createInflate, createInflateRaw, createZstdDecompress } from 'node:zlib';

export interface Body {
  readonly bytes: Buffer;
  /** The end is missing: it was over the limit, or its compressed form was damaged part of the way in. */
  readonly truncated: boolean;
}

export const ACCEPTED_CODINGS = 'gzip, deflate, br, zstd';
const MAX_CODINGS = 3;
const OPTIONS = { chunkSize: 64 * 1024 };

const DECODERS = new Map<string, (bytes: Buffer) => Transform>([
  ['gzip', () => createGunzip(OPTIONS)],
  ['x-gzip', () => createGunzip(OPTIONS)],
  ['br', () => createBrotliDecompress(OPTIONS)],
  ['zstd', () => createZstdDecompress(OPTIONS)],
  // Servers send "deflate" both with and without the zlib header that the standard asks for.
  ['deflate', (bytes) => (hasZlibHeader(bytes) ? createInflate(OPTIONS) : createInflateRaw(OPTIONS))],
]);

/** Undoes a Content-Encoding, making at most `maxBytes`. Like a browser, it passes over codings that it does not know. */
export async function decompress(body: Body, contentEncoding: string, maxBytes: number): Promise<Body> {
  const decoders = contentEncoding.split(',').flatMap((coding) => DECODERS.get(coding.trim().toLowerCase()) ?? []);
  if (decoders.length > MAX_CODINGS) throw new Error(`more than ${MAX_CODINGS} codings`);
  let result = body;
  for (const decoder of decoders.reverse()) {
    if (result.bytes.length === 0) break;
    const next = await run(decoder(result.bytes), result.bytes, maxBytes);
    result = { bytes: next.bytes, truncated: next.truncated || result.truncated };
  }
  return result;
}

export function isUndone(coding: string): boolean {
  return DECODERS.has(coding.trim().toLowerCase());
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

function hasZlibHeader(bytes: Buffer): boolean {
  return bytes.length > 1 && (bytes.readUInt8(0) & 0x0f) === 8 && bytes.readUInt16BE(0) % 31 === 0;
}

function run(decoder: Transform, input: Buffer, maxBytes: number): Promise<Body> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const finish = (truncated: boolean): void => {
      resolve({ bytes: Buffer.concat(chunks, Math.min(size, maxBytes)), truncated });
      decoder.destroy();
    };
    decoder.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      size += chunk.length;
      if (size > maxBytes) finish(true);
    });
    decoder.on('end', () => finish(false));
    decoder.on('error', (error) => (size > 0 ? finish(true) : reject(error)));
    // Ending separately lets the output of a cut-off stream arrive before its error does.
    decoder.write(input, (error) => error ?? decoder.end());
  });
}
