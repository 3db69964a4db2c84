import { readFile } from 'node:fs/promises';
import avifDecoder from '@jsquash/avif/codec/dec/avif_dec.js';
import jpegDecoder from '@jsquash/jpeg/codec/dec/mozjpeg_dec.js';
import { decode as decodePng, initSync as loadPng } from '@jsquash/png/codec/pkg/squoosh_png.js';
import webpDecoder from '@jsquash/webp/codec/dec/webp_dec.js';
import webpEncoder from '@jsquash/webp/codec/enc/webp_enc.js';
import { defaultOptions } from '@jsquash/webp/meta.js';
import { GifReader } from 'omggif';
import { CODEC_FILES, pathOfCodec } from './codec-files.ts';

const WEBP_QUALITY = 60;

/** Four bytes for each: red, green, blue and alpha. */
export interface Pixels {
  readonly data: Uint8ClampedArray;
  readonly width: number;
  readonly height: number;
}

/** For a damaged file it gives null, or throws. */
export type Decoder = (bytes: Uint8Array) => Pixels | null;

interface Codec {
  decode(bytes: Uint8Array, option?: boolean | number): Pixels | null;
  encode(data: Uint8ClampedArray, width: number, height: number, options: object): Uint8Array | null;
}

/** An instance serves one image: its memory never shrinks, and a damaged file can leave it in any state. */
async function instantiate(factory: (options: object) => Promise<unknown>, file: string): Promise<Codec> {
  const silence = (): void => undefined;
  return (await factory({ wasmBinary: await readFile(pathOfCodec(file)), print: silence, printErr: silence })) as Codec;
}

function firstGifFrame(bytes: Uint8Array): Pixels | null {
  const gif = new GifReader(bytes);
  const { width, height } = gif;
  const frame = gif.frameInfo(0);
  // Only the size of the whole picture has been checked.
  if (frame.width * frame.height > width * height) return null;
  const data = new Uint8ClampedArray(width * height * 4);
  gif.decodeAndBlitFrameRGBA(0, data);
  return { data, width, height };
}

/** By the names that `image-size` gives formats. */
export const DECODERS: Readonly<Record<string, () => Promise<Decoder>>> = {
  async png(): Promise<Decoder> {
    loadPng(await readFile(pathOfCodec(CODEC_FILES.png)));
    return decodePng;
  },
  async jpg(): Promise<Decoder> {
    const codec = await instantiate(jpegDecoder, CODEC_FILES.jpeg);
    const turnsUpright = true;
    return (bytes) => codec.decode(bytes, turnsUpright);
  },
  async webp(): Promise<Decoder> {
    const codec = await instantiate(webpDecoder, CODEC_FILES.webp);
    return (bytes) => codec.decode(bytes);
  },
  async avif(): Promise<Decoder> {
    const codec = await instantiate(avifDecoder, CODEC_FILES.avif);
    const bitDepth = 8;
    return (bytes) => codec.decode(bytes, bitDepth);
  },
  gif: async () => firstGifFrame,
};

export async function encodeWebp({ data, width, height }: Pixels): Promise<Buffer> {
  const codec = await instantiate(webpEncoder, CODEC_FILES.webpEncoder);
  const bytes = codec.encode(data, width, height, { ...defaultOptions, quality: WEBP_QUALITY });
  if (bytes === null) throw new Error(`The WebP encoder refused ${width} by ${height} pixels.`);
  return Buffer.from(bytes);
}
