import { createRequire } from 'node:module';

/** WebAssembly, and so the same on every CPU. A bundle cannot hold them: the build puts them beside the API's. */
export const CODEC_FILES = {
  png: '@jsquash/png/codec/pkg/squoosh_png_bg.wasm',
  jpeg: '@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm',
  avif: '@jsquash/avif/codec/dec/avif_dec.wasm',
  webp: '@jsquash/webp/codec/dec/webp_dec.wasm',
  webpEncoder: '@jsquash/webp/codec/enc/webp_enc.wasm',
} as const;

export function pathOfCodec(file: string): string {
  return createRequire(import.meta.url).resolve(file);
}
