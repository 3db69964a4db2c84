import type { Crawl } from '../crawl/record.ts';
import type { Database } from '../query/database.ts';
import type { QueryEngine } from '../query/engine.ts';
import { ROW_NUMBER } from '../query/results.ts';
import { literals } from '../query/sql.ts';
import {
  firstLinks,
  type Hop,
  hopsFrom,
  LISTED_TYPES,
  type ListedFinding,
  type ListedLink,
  type ListedPage,
  type Listing,
  MAX_HOPS,
  MAX_SOURCES,
  OWN_COLUMNS,
} from './listing.ts';

const PAGES_AT_ONCE = 10_000;
const ROWS_AT_ONCE = 100_000;

const SOURCES = (links: string): string => `
  LEFT JOIN (SELECT target AS url, min_by(origin, ${ROW_NUMBER}, ${MAX_SOURCES}) AS sources FROM (
      SELECT any_value(target) AS target, any_value(origin) AS origin, min(${ROW_NUMBER}) AS ${ROW_NUMBER} FROM ${links}
      WHERE type = 'href' AND origin_node <> target_node AND target IN (SELECT url FROM slice) GROUP BY target_node, origin_node)
    GROUP BY target) USING (url)`;

const BROKEN_IMAGES = (issues: string, resources: string): string => `
  LEFT JOIN (SELECT found.url, list({url: target, status_code: ${finalStatus('images')}} ORDER BY target) AS broken_images
    FROM ${issues} found JOIN ${resources} images ON images.url = target WHERE rule = 'broken_image' GROUP BY ALL) USING (url)`;

function finalStatus(table: string): string {
  return `if(${table}.redirect_location IS NULL, ${table}.status_code, ${table}.final_redirect_status)`;
}

/** Reads a finished crawl's tables a slice at a time, so that a crawl of any size takes little memory. */
export class StoredListing implements Listing {
  readonly crawlId: number;
  readonly version = 'final';
  readonly isFinal = true;
  readonly isPartial = false;
  readonly settledPages = Number.POSITIVE_INFINITY;
  readonly #engine: QueryEngine;
  readonly #crawl: Crawl;

  constructor(engine: QueryEngine, crawl: Crawl) {
    this.crawlId = crawl.id;
    this.#engine = engine;
    this.#crawl = crawl;
  }

  async *pages(withLinks: boolean): AsyncGenerator<ListedPage[]> {
    const { database, from: pages } = await this.#engine.openStored(this.#crawl, 'pages');
    const items = await this.#from('structured_data');
    const joins = withLinks
      ? SOURCES(await this.#from('links')) + BROKEN_IMAGES(await this.#from('issues'), await this.#from('resources'))
      : '';
    const columns = [...OWN_COLUMNS, 'depth', 'structured_data', ...(withLinks ? ['sources', 'broken_images'] : [])];
    const count = (side: string): string => `${side}_outlinks: ${side}_follow_outlinks + ${side}_nofollow_outlinks`;
    const row = `{${columns.map((name) => `${name}: ${name}`)}, ${count('internal')}, ${count('external')}}`;
    for await (const range of rangesOf(database, pages, 'fetch_order', PAGES_AT_ONCE)) {
      // The merge leaves out what is null, as a fetcher does.
      const found = await database.rows<{ json: string }>(`
        WITH slice AS (FROM ${pages} WHERE ${range})
        SELECT json_merge_patch('{}', to_json(${row})) AS json FROM slice ${joins}
        LEFT JOIN (SELECT url, list({format: format, types: types, valid: valid, json: content} ORDER BY ${ROW_NUMBER}) AS structured_data
          FROM ${items} WHERE url IN (SELECT url FROM slice) GROUP BY url) USING (url)
        ORDER BY fetch_order`);
      const slice = found.map(({ json }): Omit<ListedPage, 'hops'> => JSON.parse(json));
      const known = await withChains(database, pages, slice);
      yield slice.map((page) => ({ ...page, hops: hopsFrom(page.url, known) }));
    }
  }

  async *links(): AsyncGenerator<ListedLink[]> {
    const { database, from } = await this.#engine.openStored(this.#crawl, 'links');
    const isFirst = firstLinks();
    for await (const range of rangesOf(database, from, ROW_NUMBER, ROWS_AT_ONCE)) {
      const found = await database.jsonRows<ListedLink>(
        `SELECT origin, target, type, anchor, placement, intern, target_status FROM ${from}
        WHERE ${range} AND type IN ${literals(LISTED_TYPES)}`,
      );
      yield found.filter(isFirst);
    }
  }

  async *findings(rules: readonly string[]): AsyncGenerator<ListedFinding[]> {
    const { database, from: issues } = await this.#engine.openStored(this.#crawl, 'issues');
    const [pages, resources] = [await this.#from('pages'), await this.#from('resources')];
    const facts = `pages.url, pages.status_code, pages.fetch_status, pages.load_time, pages.size_bytes,
      coalesce(og_tags <> '{}', false) AS has_og_tags, coalesce(twitter_tags <> '{}', false) AS has_twitter_tags`;
    for await (const range of rangesOf(database, issues, ROW_NUMBER, ROWS_AT_ONCE))
      yield await database.jsonRows<ListedFinding>(`
        SELECT ${facts}, rule, details, ${finalStatus('targets')} AS target_status
        FROM (SELECT *, ${ROW_NUMBER} AS place FROM ${issues} WHERE ${range} AND rule IN ${literals(rules)}) found
        JOIN ${pages} pages USING (url) LEFT JOIN ${resources} targets ON targets.url = found.target ORDER BY place`);
    if (!rules.includes('redirect')) return;
    for await (const range of rangesOf(database, pages, ROW_NUMBER, ROWS_AT_ONCE))
      yield await database.jsonRows<ListedFinding>(`
        SELECT ${facts}, 'redirect' AS rule, 'Redirects to ' || redirect_location AS details, NULL AS target_status
        FROM ${pages} pages WHERE ${range} AND redirect_location IS NOT NULL`);
  }

  async #from(table: Parameters<QueryEngine['openStored']>[1]): Promise<string> {
    return (await this.#engine.openStored(this.#crawl, table)).from;
  }
}

/** Conditions that share out a column's numbers. */
async function* rangesOf(database: Database, from: string, column: string, size: number): AsyncGenerator<string> {
  const last = await database.number(`SELECT coalesce(max(${column}), -1) FROM ${from}`);
  for (let first = 0; first <= last; first += size) yield `${column} BETWEEN ${first} AND ${first + size - 1}`;
}

/** These pages, and those that their redirects pass through. */
async function withChains(database: Database, pages: string, slice: readonly Hop[]): Promise<Map<string, Hop>> {
  const known = new Map<string, Hop>();
  for (let hops = 0, found = slice; found.length > 0 && hops <= MAX_HOPS; hops++) {
    for (const hop of found) known.set(hop.url, hop);
    const wanted = found.flatMap(({ redirect_location: next }) => (next && !known.has(next) ? next : []));
    if (wanted.length === 0) break;
    found = await database.rows<Hop>(
      `SELECT url, status_code, redirect_location FROM ${pages} WHERE url IN (SELECT unnest(from_json($1, '["VARCHAR"]')))`,
      [JSON.stringify(wanted)],
    );
  }
  return known;
}
