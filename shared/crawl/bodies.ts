import type { Blobs } from '../ports/blobs.ts';
import { readPacked } from '../ports/stored.ts';
import type { BodyLocation } from './fetch-row.ts';

const READ_AHEAD = 8;

/** One stored body, as the server sent it but without its Content-Encoding. The `responses` table says where it is. */
export async function readBody(blobs: Blobs, location: BodyLocation): Promise<Buffer> {
  const { body_key, frame_offset, frame_length, body_offset, body_length } = location;
  const frame = await readPacked(blobs, body_key, { offset: frame_offset, length: frame_length });
  return frame.subarray(body_offset, body_offset + body_length);
}

/** Bodies share frames, and each frame is read once. */
export async function readBodies(blobs: Blobs, locations: readonly BodyLocation[]): Promise<Map<BodyLocation, Buffer>> {
  const bodies = new Map<BodyLocation, Buffer>();
  const frames = Map.groupBy(locations, ({ body_key, frame_offset }) => `${body_key} ${frame_offset}`).values();
  const readFrames = async (): Promise<void> => {
    for (const inFrame of frames) {
      const { body_key, frame_offset: offset, frame_length: length } = inFrame[0] as BodyLocation;
      const frame = await readPacked(blobs, body_key, { offset, length });
      for (const one of inFrame)
        bodies.set(one, Buffer.from(frame.subarray(one.body_offset, one.body_offset + one.body_length)));
    }
  };
  await Promise.all(Array.from({ length: READ_AHEAD }, readFrames));
  return bodies;
}
