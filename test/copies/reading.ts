import { createHash } from 'node:crypto';
import { globSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { CDXIndexer, WARCParser } from 'warcio';
import yauzl from 'yauzl';

export const download = async ({ download_url }) => Buffer.from(await (await fetch(download_url)).bytes());

/** As warcio.js reads them. `block` is all that follows a record's own headers. */
export async function recordsOf(bytes) {
  const blocks = [];
  for await (const record of new WARCParser([bytes], { parseHttp: false })) blocks.push(await record.readFully());
  const records = [];
  for await (const record of new WARCParser([bytes]))
    records.push({
      type: record.warcType,
      url: record.warcTargetURI,
      field: (name) => record.warcHeader(name),
      status: record.httpHeaders?.statusCode,
      headers: Object.fromEntries(record.httpHeaders?.headers ?? []),
      block: Buffer.from(blocks[records.length]),
      payload: Buffer.from(await record.readFully(true)),
    });
  return records;
}

export const indexOf = (bytes) =>
  Array.fromAsync(new CDXIndexer().iterIndex([{ filename: 'copy.warc', reader: [bytes] }]));

export function digestOf(bytes) {
  const digits = BigInt(`0x${createHash('sha1').update(bytes).digest('hex')}`)
    .toString(32)
    .padStart(32, '0');
  return `sha1:${digits.replace(/./g, (digit) => 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567'[Number.parseInt(digit, 32)])}`;
}

export async function unzip(bytes) {
  const zip = await yauzl.fromBufferPromise(bytes);
  const files = {};
  for await (const entry of zip.eachEntry())
    files[entry.fileName] = (await buffer(await zip.openReadStreamPromise(entry))).toString('latin1');
  return files;
}

/** Without the hidden ones. */
export function filesIn(folder) {
  const paths = globSync('**', { cwd: folder }).filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(folder, path), 'latin1')]));
}
