import { setImmediate as breathe } from 'node:timers/promises';
import { readBodies } from '../crawl/bodies.ts';
import type { BodyLocation } from '../crawl/fetch-row.ts';
import type { Crawl } from '../crawl/record.ts';
import { Source } from '../extract/source.ts';
import type { Ports } from '../ports/ports.ts';
import { QueryEngine } from '../query/engine.ts';
import { type Block, readBlocks } from './blocks.ts';
import { type PageFacts, pageTextMaker } from './page-text.ts';
import type { PageText } from './template.ts';

/** So that a profile is made within one job, and several are compared within one request. */
export const LIMITS = { pages: 20_000, bodies: 5000, htmlBytes: 1024 ** 3, characters: 30_000_000 };
const BODIES_AT_ONCE = 25;

interface Row extends PageFacts {
  readonly encoding: string;
  readonly body: BodyLocation | null;
}

export interface CrawlTexts {
  readonly texts: PageText[];
  /** Some pages are left out, or have only their title and h1. */
  readonly isPartial: boolean;
}

/** A crawl's indexable pages, nearest to the start first, with one page for each set of duplicates. */
export async function readTexts(
  ports: Pick<Ports, 'blobs' | 'capacity'>,
  crawl: Crawl,
  limits = LIMITS,
): Promise<CrawlTexts> {
  const rows = await listPages(ports, crawl, limits.pages + 1);
  const blocks = new Map<Row, Block[]>();
  const readable = rows.slice(0, limits.bodies);
  let [htmlBytes, characters] = [0, 0];
  while (readable.length > 0 && htmlBytes < limits.htmlBytes && characters < limits.characters) {
    const some = readable.splice(0, BODIES_AT_ONCE);
    const bodies = await readBodies(
      ports.blobs,
      some.flatMap(({ body }) => body ?? []),
    );
    for (const row of some) {
      const body = (row.body && bodies.get(row.body)) ?? Buffer.alloc(0);
      const read = readBlocks(new Source(body, row.encoding));
      blocks.set(row, read);
      htmlBytes += body.length;
      for (const { text } of read) characters += text.length;
      await breathe();
    }
  }
  const textOf = await pageTextMaker();
  const texts = rows.slice(0, limits.pages).map((row) => textOf(row, blocks.get(row) ?? []));
  return { texts, isPartial: blocks.size < rows.length };
}

async function listPages(ports: Pick<Ports, 'blobs' | 'capacity'>, crawl: Crawl, limit: number): Promise<Row[]> {
  await using engine = new QueryEngine(ports);
  const { database, from: pages } = await engine.openTable(crawl, 'pages');
  const { from: responses } = await engine.openStored(crawl, 'responses');
  const order = 'depth NULLS LAST, length(url), url';
  await database.run(`
    CREATE TABLE chosen AS
    SELECT url FROM ${pages} WHERE indexable AND parsed_html
    QUALIFY row_number() OVER (PARTITION BY coalesce(clusters[1], content_hash, url) ORDER BY ${order}) = 1
    ORDER BY ${order} LIMIT ${limit}`);
  return await database.jsonRows<Row>(`
    SELECT url, left(coalesce(title, ''), 200) AS title, left(h1, 200) AS h1, language,
      if(kind = 'rendered', 'utf-8', encoding) AS encoding,
      if(body_key IS NULL, NULL, struct_pack(body_key, frame_offset, frame_length, body_offset, body_length)) AS body
    FROM chosen JOIN (SELECT url, depth, title, h1, language, encoding FROM ${pages}) USING (url)
    JOIN (FROM ${responses} WHERE kind IN ('page', 'rendered')) USING (url)
    QUALIFY row_number() OVER (PARTITION BY url ORDER BY body_key IS NULL, kind = 'page') = 1
    ORDER BY ${order}`);
}
