/** Reading what we stored ourselves. A power cut can leave a file empty, cut short or missing, and that must never pass unseen. */
import { open } from 'node:fs/promises';
import { codeOf, Refusal } from '../errors.ts';
import { unpack } from '../text/zstd.ts';
import type { Blobs, ByteRange } from './blobs.ts';

export const PARQUET_END = 'PAR1';
const TAIL_BYTES = 64;

export class Damaged extends Refusal {
  readonly key: string;

  constructor(key: string, flaw: 'missing' | 'empty' | 'cut short or damaged' = 'cut short or damaged') {
    super('conflict', `The stored file ${key} is ${flaw}.`, { code: 'damaged' });
    this.key = key;
  }
}

/** For a `catch`, where the caller can do without the file or can make it again. */
export function unlessDamaged(error: unknown): undefined {
  if (!(error instanceof Damaged)) throw error;
}

export function isWhole(reading: Promise<unknown>): Promise<boolean> {
  return reading.then(
    () => true,
    (error: unknown) => unlessDamaged(error) ?? false,
  );
}

async function find(blobs: Blobs, key: string, range?: ByteRange): Promise<Buffer | undefined> {
  const bytes = await blobs.get(key, range);
  if (bytes === undefined) return undefined;
  if (bytes.length < (range?.length ?? 1)) throw new Damaged(key, range ? undefined : 'empty');
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function present<Value>(key: string, value: Value | undefined): Value {
  if (value === undefined) throw new Damaged(key, 'missing');
  return value;
}

function decoded<Value>(key: string, decode: () => Value): Value {
  try {
    return decode();
  } catch {
    throw new Damaged(key);
  }
}

export async function mustGet(blobs: Blobs, key: string, range?: ByteRange): Promise<Buffer> {
  return present(key, await find(blobs, key, range));
}

/** The content of its zstd frames. Undefined if there is no such object. */
export async function findPacked(blobs: Blobs, key: string, range?: ByteRange): Promise<Buffer | undefined> {
  const frames = await find(blobs, key, range);
  return frames && decoded(key, () => unpack(frames));
}

export async function readPacked(blobs: Blobs, key: string, range?: ByteRange): Promise<Buffer> {
  return present(key, await findPacked(blobs, key, range));
}

/** JSON, which is packed if the key ends in `.zst`. The key names its format, so the caller vouches for its type. */
export async function findJson<Value>(blobs: Blobs, key: string): Promise<Value | undefined> {
  const text = await (key.endsWith('.zst') ? findPacked(blobs, key) : find(blobs, key));
  return text && decoded(key, () => JSON.parse(text.toString()));
}

export async function readJson<Value>(blobs: Blobs, key: string): Promise<Value> {
  return present(key, await findJson<Value>(blobs, key));
}

/** `Blobs.getFile`, for an object that must be there. */
export function mustGetFile(blobs: Blobs, key: string, folder: string): Promise<string> {
  return blobs.getFile(key, folder).catch((error: unknown) => {
    throw codeOf(error) === 'ENOENT' ? new Damaged(key, 'missing') : error;
  });
}

/** The same for a Parquet file, which ends with a mark. */
export async function getParquet(blobs: Blobs, key: string, folder: string): Promise<string> {
  return wholeParquet(key, await mustGetFile(blobs, key, folder));
}

/** Returns the path, unless the file there has lost its end. */
export async function wholeParquet(key: string, path: string): Promise<string> {
  await using file = await open(path);
  const { size } = await file.stat();
  const end = Buffer.alloc(PARQUET_END.length);
  if (size > 2 * end.length) await file.read(end, 0, end.length, size - end.length);
  if (end.toString() !== PARQUET_END) throw new Damaged(key, size === 0 ? 'empty' : undefined);
  return path;
}

/** Throws unless the object's text ends in one of these ways, white space aside. `sizes` is a listing of its folder. */
export async function requireEnding(
  blobs: Blobs,
  key: string,
  sizes: ReadonlyMap<string, number>,
  endings: readonly string[],
): Promise<void> {
  const size = sizes.get(key);
  if (!size) throw new Damaged(key, size === 0 ? 'empty' : 'missing');
  const length = Math.min(size, TAIL_BYTES);
  const tail = (await mustGet(blobs, key, { offset: size - length, length })).toString().trimEnd();
  if (!endings.some((ending) => tail.endsWith(ending))) throw new Damaged(key);
}
