import { readBodies } from '../crawl/bodies.ts';
import type { BodyLocation } from '../crawl/fetch-row.ts';
import { sourceEncoding } from '../extract/encoding.ts';
import { Source } from '../extract/source.ts';
import { contentTypeOf, type ResponseHeaders } from '../http/headers.ts';
import type { PageFacts } from '../phrases/page-text.ts';
import { literals } from '../query/sql.ts';
import { decodeText } from '../text/decode.ts';
import { fitting, type Reading } from './reading.ts';

const MB = 1024 * 1024;
/** So that each answer is worked out within one request. */
export const SAMPLE = { pages: 1000, pageBytes: 64 * MB, files: 200, fileBytes: 16 * MB };

/** As doubles, since a 64-bit integer inside a struct would come back as a BigInt. */
const PLACE = ['frame_offset', 'frame_length', 'body_offset', 'body_length'].map((name) => `${name}: ${name}::DOUBLE`);
const LOCATION = `if(body_key IS NULL, NULL, {body_key: body_key, ${PLACE}})`;
/** The home page, and then an order that has nothing to do with where a page is. */
const SHUFFLED = 'depth IS DISTINCT FROM 1, md5_number(url)';

/** Which pages are read, and which first. Each is a query on the stored `pages`, for `url`, `depth` and `turn`. */
const CHOICES = {
  /** A page of each template and set of trackers, then a second of each, and so on. */
  varied: (pages: string): string => `
    SELECT url, depth, row_number() OVER (PARTITION BY template_id, trackers ORDER BY ${SHUFFLED}) AS turn
    FROM ${pages} WHERE parsed_html`,
  /** One of each set of exact copies among the indexable pages, or among all if none is indexable. */
  typical: (pages: string): string => `
    SELECT arg_min(url, (depth, url)) AS url, min(depth) AS depth, 1 AS turn FROM ${pages}
    WHERE parsed_html AND (indexable OR NOT (SELECT bool_or(indexable AND parsed_html) FROM ${pages}))
    GROUP BY coalesce(content_hash, url)`,
  /** The one whose URL is the parameter. */
  named: (pages: string): string => `SELECT url, depth, 1 AS turn FROM ${pages} WHERE parsed_html AND url = $1`,
};

export interface SampledPage extends PageFacts {
  readonly headers: ResponseHeaders;
  /** As it was sent, and then as it was rendered, if it was. */
  sources(): Source[];
  /** The last of those. */
  shown(): Source;
}

export interface SampledFile {
  readonly url: string;
  readonly type: 'script' | 'style';
  readonly text: string;
}

interface Stored {
  readonly url: string;
  readonly headers: string | null;
  readonly body: BodyLocation | null;
}

type PageRow = Stored & PageFacts & { encoding: string; rendered: BodyLocation | null; total: number };

/** The same crawl always gives the same pages, in the same order. `total` is how many there were to choose from. */
export async function samplePages(
  { engine, blobs, crawl }: Reading,
  choice: keyof typeof CHOICES,
  parameters: readonly string[] = [],
): Promise<{ pages: SampledPage[]; total: number }> {
  const { database, from: pages } = await engine.openStored(crawl, 'pages');
  const { from: responses } = await engine.openStored(crawl, 'responses');
  const found = await database.rows<PageRow>(
    `WITH candidates AS MATERIALIZED (${CHOICES[choice](pages)}),
      chosen AS MATERIALIZED (FROM candidates ORDER BY turn, ${SHUFFLED} LIMIT ${SAMPLE.pages}),
      stored AS MATERIALIZED (SELECT url, kind, headers, ${LOCATION} AS body FROM ${responses} SEMI JOIN chosen USING (url))
    SELECT chosen.url, left(coalesce(title, ''), 200) AS title, left(h1, 200) AS h1, language, encoding,
      sent.headers, sent.body, rendered.body AS rendered, (SELECT count(*) FROM candidates) AS total
    FROM chosen JOIN (SELECT url, title, h1, language, encoding FROM ${pages}) USING (url)
    JOIN (FROM stored WHERE kind = 'page') sent USING (url) LEFT JOIN (FROM stored WHERE kind = 'rendered') rendered USING (url)
    ORDER BY turn, ${SHUFFLED}`,
    parameters,
  );
  const rows = fitting(found, SAMPLE.pageBytes, ({ body, rendered }) => lengthOf(body) + lengthOf(rendered));
  const bodies = await readBodies(
    blobs,
    rows.flatMap(({ body, rendered }) => [body ?? [], rendered ?? []].flat()),
  );
  const sourceAt = (location: BodyLocation | null, encoding?: string): Source =>
    new Source((location && bodies.get(location)) ?? Buffer.alloc(0), encoding);
  return {
    total: found[0]?.total ?? 0,
    pages: rows.map(({ headers, body, rendered, encoding, total: _, ...facts }) => ({
      ...facts,
      headers: JSON.parse(headers ?? '{}'),
      sources: () => [sourceAt(body, encoding), ...(rendered ? [sourceAt(rendered)] : [])],
      shown: () => (rendered ? sourceAt(rendered) : sourceAt(body, encoding)),
    })),
  };
}

/** The stored scripts or style sheets that the most pages use. `total` also counts those that were never fetched. */
export async function sampleFiles(
  { engine, blobs, crawl }: Reading,
  types: readonly SampledFile['type'][],
  maxBytes = SAMPLE.fileBytes,
): Promise<{ files: SampledFile[]; total: number }> {
  const { database, from: resources } = await engine.openStored(crawl, 'resources');
  const { from: responses } = await engine.openStored(crawl, 'responses');
  // No page names the target of a redirect, so only its own answer says what it is.
  const candidates = `(SELECT * REPLACE (coalesce(type, if(content_type = 'text/css', 'style', if(content_type LIKE '%script', 'script', NULL))) AS type)
    FROM ${resources} WHERE redirect_location IS NULL) WHERE type IN ${literals(types)}`;
  const found = await database.rows<Stored & Pick<SampledFile, 'type'> & { body: BodyLocation }>(`
    SELECT url, type, headers, ${LOCATION} AS body
    FROM (SELECT url, type, nb_pages FROM ${candidates} AND content_type IS DISTINCT FROM 'text/html') JOIN ${responses} USING (url)
    WHERE kind IN ('resource', 'page') AND status_code = 200 AND body_length BETWEEN 1 AND ${maxBytes}
    ORDER BY nb_pages DESC, url LIMIT ${SAMPLE.files}`);
  const rows = fitting(found, maxBytes, ({ body }) => lengthOf(body));
  const bodies = await readBodies(
    blobs,
    rows.map(({ body }) => body),
  );
  const files = rows.map(({ url, type, headers: json, body }): SampledFile => {
    const [headers, bytes] = [JSON.parse(json ?? '{}'), bodies.get(body) as Buffer];
    return { url, type, text: decodeText(bytes, sourceEncoding(bytes, contentTypeOf(headers).charset)) };
  });
  return { files, total: await database.number(`SELECT count(*) FROM ${candidates}`) };
}

function lengthOf(location: BodyLocation | null): number {
  return location?.body_length ?? 0;
}
