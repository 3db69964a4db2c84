/** How a copy that is one file is told from a file of somebody else's. */
import { open } from 'node:fs/promises';
import { constants, gunzipSync } from 'node:zlib';
import { isGzip } from '../../http/decompress.ts';

export const ZIP_ENDING = 'A copy by Gossamer';
export const HTML_ENDING = `<!-- ${ZIP_ENDING} -->\n`;
export const WARC_SOFTWARE = 'software: Gossamer/';
const LOOKED_AT = 1024;

export async function isOurFile(path: string): Promise<boolean> {
  await using file = await open(path);
  const { size } = await file.stat();
  const read = async (position: number): Promise<Buffer> => {
    const { buffer, bytesRead } = await file.read({ buffer: Buffer.alloc(LOOKED_AT), position });
    return buffer.subarray(0, bytesRead);
  };
  const ending = (await read(Math.max(0, size - LOOKED_AT))).toString('latin1');
  if (ending.endsWith(ZIP_ENDING) || ending.endsWith(HTML_ENDING)) return true;
  const start = unzipped(await read(0)).toString('latin1');
  return start.startsWith('WARC/1.1\r\nWARC-Type: warcinfo') && start.includes(`\r\n\r\n${WARC_SOFTWARE}`);
}

function unzipped(start: Buffer): Buffer {
  try {
    return isGzip(start) ? gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }) : start;
  } catch {
    return start;
  }
}
