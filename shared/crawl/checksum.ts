import { crc32 } from 'node:zlib';
import type { Blobs } from '../ports/blobs.ts';

const TAIL_BYTES = 64;

/** An object's length, and the CRC of its end. It tells a cut or unwritten file from a whole one by one small read. */
export type Checksum = readonly [bytes: number, crc: number];

export function checksumOf(bytes: Uint8Array): Checksum {
  return [bytes.length, crc32(bytes.subarray(-TAIL_BYTES))];
}

export function fits(bytes: Uint8Array, [length, crc]: Checksum): boolean {
  return bytes.length === length && checksumOf(bytes)[1] === crc;
}

export async function isStoredWhole(blobs: Blobs, key: string, [length, crc]: Checksum): Promise<boolean> {
  const offset = Math.max(0, length - TAIL_BYTES);
  const tail = await blobs.get(key, { offset, length: length - offset });
  return tail?.length === length - offset && crc32(tail) === crc;
}
