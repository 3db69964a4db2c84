import { imageSize } from 'image-size';
import { attempt, Unobtainable } from './attempt.ts';
import { DECODERS, encodeWebp, type Pixels } from './codecs.ts';

export const THUMBNAIL_SIDE = 512;
/** A small file can declare a picture of any size, and each pixel takes four bytes. */
export const MAX_MEGAPIXELS = 25;

const UNREADABLE = 'it is damaged, or not a PNG, JPEG, GIF, WebP or AVIF image';

/** The picture as WebP, no larger than it was. */
export async function thumbnailOf(bytes: Uint8Array): Promise<Buffer> {
  const { type = '', width, height } = attempt(() => imageSize(bytes), UNREADABLE);
  const decode = await DECODERS[type]?.();
  if (decode === undefined) throw new Unobtainable(`${type.toUpperCase()} images are not supported`);
  if (width * height > MAX_MEGAPIXELS * 1e6) throw new Unobtainable(`it has over ${MAX_MEGAPIXELS} megapixels`);
  const pixels = attempt(() => decode(bytes), UNREADABLE);
  if (!pixels?.data.length) throw new Unobtainable(UNREADABLE);
  return encodeWebp(shrink(pixels));
}

/** Each new pixel is the mean of those that it covers, weighted by alpha so that unseen colours do not bleed. */
function shrink(source: Pixels): Pixels {
  const scale = THUMBNAIL_SIDE / Math.max(source.width, source.height);
  if (scale >= 1) return source;
  const width = Math.max(1, Math.round(source.width * scale));
  const height = Math.max(1, Math.round(source.height * scale));
  const columnAt = (x: number): number => Math.floor((x * source.width) / width);
  const rowAt = (y: number): number => Math.floor((y * source.height) / height);
  const data = new Uint8ClampedArray(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++)
      data.set(meanOf(source, columnAt(x), columnAt(x + 1), rowAt(y), rowAt(y + 1)), (y * width + x) * 4);
  }
  return { data, width, height };
}

function meanOf({ data, width }: Pixels, left: number, right: number, top: number, bottom: number): number[] {
  let [red, green, blue, alpha] = [0, 0, 0, 0];
  for (let y = top; y < bottom; y++) {
    for (let at = (y * width + left) * 4; at < (y * width + right) * 4; at += 4) {
      const weight = data[at + 3] ?? 0;
      red += (data[at] ?? 0) * weight;
      green += (data[at + 1] ?? 0) * weight;
      blue += (data[at + 2] ?? 0) * weight;
      alpha += weight;
    }
  }
  return alpha === 0
    ? [0, 0, 0, 0]
    : [red / alpha, green / alpha, blue / alpha, alpha / (right - left) / (bottom - top)];
}
