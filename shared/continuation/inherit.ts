import { randomBytes } from 'node:crypto';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { readOffers } from '../crawl/offer-log.ts';
import { joinLines } from '../crawl/parts.ts';
import { readCrawl, updateCrawl } from '../crawl/record.ts';
import type { Ports } from '../ports/ports.ts';
import { Database } from '../query/database.ts';
import { Results } from '../query/results.ts';
import { pack, packJson } from '../text/zstd.ts';
import { type Block, keptKey } from './kept.ts';
import { keptQuery, keptUrlsQuery, openRequested } from './kept-query.ts';
import { findSource } from './source.ts';

const BLOCK_CHARACTERS = 128 * 1024;
const NOTHING = `SELECT '' WHERE false`;

/** Lists what a crawl keeps of the one that it continues, in a form that a fetcher can look URLs up in. */
export async function inherit(ports: Pick<Ports, 'table' | 'blobs' | 'capacity'>, crawlId: number): Promise<void> {
  const { table, blobs } = ports;
  const crawl = await readCrawl(table, crawlId);
  if (crawl.continues === undefined || !crawl.isInheriting) return;
  const { retriesFailures } = crawl.continues;
  const source = await findSource(table, crawl);
  await using database = await Database.open(ports.capacity);
  if (source !== undefined) await openRequested(database, new Results(database, blobs, source));
  const offers = await readOffers(table, crawlId, 1);
  const named = offers.flatMap(({ urls, staleBefore }) => (staleBefore ? urls.map((url) => ({ url })) : []));
  await database.createFromRows('named', { url: 'VARCHAR' }, named);

  // Under a name of this attempt's own, so that one that is late cannot mix its objects with those that stand.
  const own = { id: crawlId, inheritance: randomBytes(6).toString('hex') };
  const path = join(database.folder, 'answers.zst');
  const blocks = await writeBlocks(database, source ? keptQuery(retriesFailures) : NOTHING, path);
  await blobs.putFile(keptKey(own, 'answers'), path);
  await blobs.put(keptKey(own, 'blocks'), packJson(blocks));
  for (const kind of ['page', 'resource'] as const) {
    const urls = source ? await database.rows<{ url: string }>(keptUrlsQuery(kind, retriesFailures)) : [];
    await blobs.put(keptKey(own, kind), pack(joinLines(urls.map(({ url }) => url))));
  }
  await updateCrawl(table, crawlId, { inheritance: own.inheritance, isInheriting: false }, { isInheriting: [true] });
}

async function writeBlocks(database: Database, query: string, path: string): Promise<Block[]> {
  await using file = await open(path, 'w');
  const blocks: Block[] = [];
  let [text, offset] = ['', 0];
  const flush = async (): Promise<void> => {
    const frame = pack(text);
    await file.appendFile(frame);
    // A slice would keep the whole block in memory.
    const firstKey = Buffer.from(text.slice(0, text.indexOf('\t'))).toString();
    blocks.push({ firstKey, offset, length: frame.length });
    [text, offset] = ['', offset + frame.length];
  };
  await database.eachChunk(query, async (chunk) => {
    for (const line of chunk.getColumnValues(0)) {
      text += `${line}\n`;
      if (text.length >= BLOCK_CHARACTERS) await flush();
    }
  });
  if (text !== '') await flush();
  return blocks;
}
