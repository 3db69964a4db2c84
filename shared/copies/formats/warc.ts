import { createHash, hash, randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { gzip, gzipSync } from 'node:zlib';
import { requestedUrl } from '../../url/ajax.ts';
import { PRODUCT_VERSION } from '../../version.ts';
import type { Totals } from '../kinds.ts';
import type { Output } from '../output/output.ts';
import { WARC_SOFTWARE } from '../output/signature.ts';
import type { StoredCrawl } from '../stored.ts';
import { type Fields, linesOf, requestHead, responseHead } from './warc-http.ts';

const SPECIFICATION = 'https://iipc.github.io/warc-specifications/specifications/warc-format/warc-1.1/';
const BASE32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';
/** A larger one is compressed on another thread. */
const SMALL_BYTES = 256 * 1024;

/** A `warcinfo`, and then for each URL a `response` and its `request`. Rendered HTML is a `conversion` of its response. */
export async function writeWarc(stored: StoredCrawl, output: Output, name: string, isGzipped = false): Promise<Totals> {
  const { crawl } = stored;
  const idOf = (...names: string[]): string => recordId([crawl.id, crawl.createdAt, ...names].join(' '));
  const add = async (fields: Fields, ...block: Buffer[]): Promise<void> => {
    const length = block.reduce((sum, piece) => sum + piece.length, 0);
    const head = linesOf([...fields, ['WARC-Block-Digest', digestOf(...block)], ['Content-Length', length]]);
    const record = Buffer.concat([Buffer.from(`WARC/1.1\r\n${head}\r\n`), ...block, Buffer.from('\r\n\r\n')]);
    // Each record is a gzip member of its own, so that an index can point at it.
    await output.write(!isGzipped ? record : length > SMALL_BYTES ? await promisify(gzip)(record) : gzipSync(record));
  };
  const infoId = `<urn:uuid:${randomUUID()}>`;
  const about = linesOf([
    ['format', 'WARC File Format 1.1'],
    ['conformsTo', SPECIFICATION],
    ['isPartOf', `Crawl ${crawl.id} of ${stored.homeUrl}`],
    ['description', 'Bodies are decoded. Requests are reconstructed. Cookies and credentials are left out.'],
  ]);
  await add(
    [
      ['WARC-Type', 'warcinfo'],
      ['WARC-Record-ID', infoId],
      ['WARC-Date', new Date().toISOString()],
      ['WARC-Filename', name.replace(/\p{Cc}/gu, '_')],
      ['Content-Type', 'application/warc-fields'],
    ],
    Buffer.from(`${WARC_SOFTWARE}${PRODUCT_VERSION}\r\n${about}`),
  );
  const totals = { pages: 0, assets: 0 };
  for await (const response of stored.bodies()) {
    const { kind, bytes } = response;
    const url = requestedUrl(response.url);
    const responseId = idOf('response', kind === 'rendered' ? 'page' : kind, response.url);
    const fieldsOf = (type: string, contentType: string): Fields => [
      ['WARC-Type', type],
      ['WARC-Record-ID', idOf(type, kind, response.url)],
      ['WARC-Date', new Date(response.fetched_at).toISOString()],
      ['WARC-Target-URI', url],
      ['WARC-Warcinfo-ID', infoId],
      ['Content-Type', contentType],
    ];
    const payload = ['WARC-Payload-Digest', digestOf(bytes)] as const;
    if (kind === 'rendered') {
      await add(
        [...fieldsOf('conversion', 'text/html; charset=utf-8'), ['WARC-Refers-To', responseId], payload],
        bytes,
      );
      continue;
    }
    const cut = ['WARC-Truncated', response.body_truncated ? 'length' : undefined] as const;
    await add(
      [...fieldsOf('response', 'application/http; msgtype=response'), payload, cut],
      Buffer.from(responseHead(response), 'latin1'),
      bytes,
    );
    await add(
      [
        ...fieldsOf('request', 'application/http; msgtype=request'),
        ['WARC-Concurrent-To', responseId],
        ['WARC-Payload-Digest', digestOf()],
      ],
      Buffer.from(requestHead(url, kind, crawl.config), 'latin1'),
    );
    totals[response.is_html ? 'pages' : 'assets']++;
  }
  return totals;
}

/** SHA-1 in base 32, which is what indexes and deduplication compare. */
function digestOf(...pieces: Buffer[]): string {
  const bytes = pieces.reduce((sum, piece) => sum.update(piece), createHash('sha1')).digest();
  let text = 'sha1:';
  for (let at = 0; at < bytes.length; at += 5) {
    const group = bytes.readUIntBE(at, 5);
    for (let shift = 35; shift >= 0; shift -= 5) text += BASE32[Math.floor(group / 2 ** shift) % 32];
  }
  return text;
}

/** A name-based UUID, so that one record can refer to another that it has not met. */
function recordId(name: string): string {
  const uuid = hash('sha256', name).replace(/^(.{8})(.{4})(.{3})(.{3})(.{12}).*/, '$1-$2-8$3-a$4-$5');
  return `<urn:uuid:${uuid}>`;
}
