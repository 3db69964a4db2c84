import { setImmediate as breathe } from 'node:timers/promises';
import type { Crawl } from '../crawl/record.ts';
import type { ResponseHeaders } from '../http/headers.ts';
import type { Blobs } from '../ports/blobs.ts';
import { mustGet } from '../ports/stored.ts';
import type { Database } from '../query/database.ts';
import type { QueryEngine } from '../query/engine.ts';
import { readOverview } from '../report/overview.ts';
import { unpack } from '../text/zstd.ts';
import { RENDERED_HEADERS } from './assets.ts';

const ROWS_AT_ONCE = 5000;
const READ_AHEAD = 4;
/** On a laptop the server shares this thread. */
const BUSY_MS = 20;

/** What a URL answered, or with the kind `rendered`, what a browser made of that. */
export interface Entry {
  readonly row: number;
  readonly url: string;
  readonly kind: 'page' | 'resource' | 'sitemap' | 'rendered';
  readonly status_code: number;
  readonly content_type: string | null;
  readonly fetched_at: number;
  readonly body_length: number;
  readonly body_truncated: boolean;
  /** Also where a script sent the browser. */
  readonly redirect_location: string | null;
  /** What that location had from its `#` on. */
  readonly redirect_fragment: string;
  readonly is_html: boolean;
  readonly indexable: boolean;
}

export interface Stored extends Entry {
  readonly headers: ResponseHeaders;
  readonly bytes: Buffer;
}

interface Row extends Entry {
  readonly headers: string | null;
  readonly body_key: string | null;
  readonly frame_offset: number;
  readonly frame_length: number;
  readonly body_offset: number;
}

/** Told how much is done, from 0 to 1. It stops the work by throwing. */
export type Progress = (share: number) => void | Promise<void>;

const SHARED = 'url, epoch_ms(fetch_date) AS fetched_at, body_truncated';
/** A browser shows a picture that is called HTML. */
const RESOURCE_TYPE = `if(starts_with(sniffed_type, 'image/'), sniffed_type, content_type)`;
const PLACE = 'headers, body_key, frame_offset, frame_length, body_offset';

/** The responses of a finished crawl, in the order in which their bodies lie. */
export class StoredCrawl {
  readonly crawl: Crawl;
  readonly homeUrl: string;
  readonly #database: Database;
  readonly #blobs: Blobs;
  readonly #onProgress: Progress;

  private constructor(crawl: Crawl, homeUrl: string, database: Database, blobs: Blobs, onProgress: Progress) {
    this.crawl = crawl;
    this.homeUrl = homeUrl;
    this.#database = database;
    this.#blobs = blobs;
    this.#onProgress = onProgress;
  }

  /** Once for each engine. Other sites' answers and the probes have no bodies, and are left out. */
  static async open(engine: QueryEngine, blobs: Blobs, crawl: Crawl, onProgress: Progress): Promise<StoredCrawl> {
    const { database, from: responses } = await engine.openStored(crawl, 'responses');
    const from = async (table: 'pages' | 'resources' | 'sitemaps'): Promise<string> =>
      `${(await engine.openStored(crawl, table)).from} WHERE status_code IS NOT NULL`;
    await database.run(`
      CREATE TABLE entries AS
      WITH facts AS (
        SELECT 'page' AS own_kind, ${SHARED}, content_type, encoding, indexable,
          coalesce(redirect_location, script_redirect_url) AS redirect_location FROM ${await from('pages')}
        UNION ALL BY NAME SELECT 'resource' AS own_kind, ${SHARED}, ${RESOURCE_TYPE} AS content_type, redirect_location
          FROM ${await from('resources')}
        UNION ALL BY NAME SELECT 'sitemap' AS own_kind, ${SHARED} FROM ${await from('sitemaps')}
      ), joined AS (
        SELECT responses.url, kind, status_code, content_type, fetched_at, coalesce(body_length, 0) AS body_length,
          kind <> 'rendered' AND coalesce(body_truncated, false) AS body_truncated, redirect_location,
          if(redirect_location IS NULL, '', regexp_extract(coalesce(headers ->> 'location', ''), '#.*')) AS redirect_fragment,
          encoding IS NOT NULL AS is_html, encoding, coalesce(indexable, false) AS indexable, ${PLACE},
          min(fetched_at) OVER (PARTITION BY coalesce(body_key, responses.url)) AS begun_at
        FROM ${responses} responses
        JOIN facts ON facts.url = responses.url AND own_kind = if(kind = 'rendered', 'page', kind))
      SELECT row_number() OVER (ORDER BY begun_at, body_key, frame_offset, body_offset, url, kind) - 1 AS row,
        * EXCLUDE (begun_at) FROM joined ORDER BY row`);
    return new StoredCrawl(crawl, (await readOverview(blobs, crawl.id)).home_url, database, blobs, onProgress);
  }

  count(): Promise<number> {
    return this.#database.number('SELECT count(*) FROM entries');
  }

  async *entries(): AsyncGenerator<Entry> {
    for await (const rows of this.#slices<Entry>(`* EXCLUDE (${PLACE}, encoding)`)) yield* rows;
  }

  /** What the site's pages are in, where that is not UTF-8. */
  async legacyEncoding(): Promise<string | undefined> {
    const sql = `SELECT mode(encoding) AS encoding FROM entries WHERE NOT starts_with(encoding, 'utf-')`;
    return (await this.#database.rows<{ encoding: string | null }>(sql))[0]?.encoding ?? undefined;
  }

  /** Reads each frame once, and holds only a few. */
  async *bodies(isWanted: (entry: Entry) => boolean = () => true): AsyncGenerator<Stored> {
    const total = await this.count();
    let restedAt = performance.now();
    for await (const slice of this.#slices<Row>('*')) {
      const byFrame = Map.groupBy(slice.filter(isWanted), (row) => `${row.body_key} ${row.frame_offset}`);
      const frames = [...byFrame.values()];
      const reads = frames.slice(0, READ_AHEAD).map((rows) => this.#readFrame(rows));
      for (const [at, rows] of frames.entries()) {
        const packed = await reads.shift();
        const next = frames[at + READ_AHEAD];
        if (next !== undefined) reads.push(this.#readFrame(next));
        const frame = packed && unpack(packed);
        for (const row of rows) {
          yield storedOf(row, frame);
          if (performance.now() - restedAt < BUSY_MS) continue;
          await Promise.all([breathe(), this.#onProgress(row.row / total)]);
          restedAt = performance.now();
        }
      }
    }
  }

  /** Out of turn, at the cost of its whole frame. */
  async read(entry: Entry): Promise<Stored> {
    const rows = await this.#database.jsonRows<Row>(`FROM entries WHERE row = ${entry.row}`);
    const packed = await this.#readFrame(rows);
    return storedOf(rows[0] as Row, packed && unpack(packed));
  }

  async *#slices<Shape>(columns: string): AsyncGenerator<Shape[]> {
    for (let first = 0, total = await this.count(); first < total; first += ROWS_AT_ONCE)
      yield await this.#database.jsonRows<Shape>(
        `SELECT ${columns} FROM entries WHERE row >= ${first} AND row < ${first + ROWS_AT_ONCE} ORDER BY row`,
      );
  }

  #readFrame([row]: readonly Row[]): Promise<Buffer> | undefined {
    if (!row?.body_key) return undefined;
    const read = mustGet(this.#blobs, row.body_key, { offset: row.frame_offset, length: row.frame_length });
    // One that is read ahead may fail before it is awaited.
    read.catch(() => {});
    return read;
  }
}

function storedOf(row: Row, frame: Buffer | undefined): Stored {
  return {
    ...row,
    headers: row.kind === 'rendered' ? RENDERED_HEADERS : JSON.parse(row.headers ?? '{}'),
    bytes: frame?.subarray(row.body_offset, row.body_offset + row.body_length) ?? Buffer.alloc(0),
  };
}
