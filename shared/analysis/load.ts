import { createWriteStream } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { joinLines, listParts, objectsOf, type Packed, readEach } from '../crawl/parts.ts';
import type { Crawl } from '../crawl/record.ts';
import { startUrlsOf } from '../crawl/url-list.ts';
import { countTasks, type Frontier, LINKED_KINDS, waveKey } from '../crawl/wave.ts';
import { typesWithRole } from '../extract/link-types.ts';
import type { Ports } from '../ports/ports.ts';
import type { Database } from '../query/database.ts';
import { fileToRead, literal, literals } from '../query/sql.ts';
import { pack } from '../text/zstd.ts';
import { ENTRY_COLUMNS, LINK_COLUMNS, ROW_COLUMNS } from './columns.ts';
import { type LinkSlice, sliceLinks } from './link-slices.ts';

/** The longest line that a fetcher can write: every list full, and every item in it at its limit. */
const MAX_ROW_BYTES = 96 * 1024 * 1024;

/** The usual buffer is 32 MB, and a small one is used again and again. */
const PLAIN_LINES = `auto_detect = false, header = false, delim = '\\t', new_line = '\\n', quote = '', escape = '',
  buffer_size = 2097152`;

/** A run of links takes about as much memory as a run of pages. */
const LINKS_PER_PAGE = 40;

export interface LinkFile {
  /** For a `FROM`. It also has some links that belong to other files. */
  readonly source: string;
  /** The condition on `id` that its own meet. */
  readonly ids: string;
}

/**
 * Gives the database what the fetchers and the planner wrote: `fetches`, a row for each request; `visits`, those of what pages
 * name; `entries`, what sitemaps list; `starts`, the URLs at depth 1; and `targets`, each way in which a URL is linked to. The
 * links themselves are by far the largest, and so stay in the files that are returned.
 */
export async function loadFetches(
  database: Database,
  { table, blobs, capacity }: Ports,
  crawl: Crawl,
  frontier: Frontier,
): Promise<LinkFile[]> {
  const parts = await listParts(table, crawl.id, frontier.firstWave);
  const gather = async (name: string, objects: readonly Packed[]): Promise<string> => {
    const path = join(database.folder, `${name}.zst`);
    const output = createWriteStream(path);
    output.write(pack('')); // So that a file without parts is valid too.
    await pipeline(readEach(blobs, objects), output);
    return fileToRead(path);
  };
  const skipped = frontier.skipWaves.map((wave) => ({ key: waveKey(crawl.id, wave, 'skipped') }));
  const rows = await gather('rows', [...objectsOf(crawl.id, parts, 'rows'), ...skipped]);
  const entries = await gather('entries', objectsOf(crawl.id, parts, 'entries'));
  const starts = join(database.folder, 'starts.zst');
  // A crawl that was ended before it began may have lost its list, and has no use for it.
  const hasBegun = countTasks(frontier) + skipped.length > 0;
  await writeFile(starts, pack(joinLines(hasBegun || crawl.listedUrls === 0 ? await startUrlsOf(blobs, crawl) : [])));
  const slices: (LinkSlice & { file: string })[] = [];
  for (const [at, slice] of sliceLinks(parts, capacity.pagesPerRun * LINKS_PER_PAGE).entries())
    slices.push({ ...slice, file: await gather(`links-${at}`, objectsOf(crawl.id, slice.parts, 'links')) });
  const allRows = `FROM ${readObjects(rows, ROW_COLUMNS)} ${frontier.lap ? await withoutSuperseded(database, rows) : ''}`;
  const standing = frontier.lap ? 'WHERE id IN (SELECT id FROM fetches)' : '';
  // In memory, many rows would crowd out everything else. A file is read a column at a time.
  const fetches =
    countTasks(frontier) > capacity.pagesPerRun
      ? `VIEW fetches AS FROM ${await database.setAside(allRows, join(database.folder, 'rows.parquet'), 'in any order')}`
      : `TABLE fetches AS ${allRows}`;
  const loading = database.run(`
    CREATE TABLE starts AS FROM ${readLines(fileToRead(starts), { url: 'VARCHAR' })};
    CREATE ${fetches};
    CREATE VIEW visits AS FROM fetches WHERE kind IN ${literals(LINKED_KINDS)};
    CREATE TABLE entries AS FROM ${readObjects(entries, ENTRY_COLUMNS)}`);
  const listTargets = async (): Promise<void> => {
    if (frontier.lap) await loading;
    await database.run(`
      CREATE TABLE targets AS
      SELECT target AS url, type IN ${literals(typesWithRole('page', 'hop'))} AS linked, bool_or(follow) AS follow
      FROM ${readLines(`[${slices.map(({ file }) => file)}]`, LINK_COLUMNS)} ${standing} GROUP BY 1, 2`);
  };
  await Promise.all([loading, listTargets()]);
  return slices.map(({ file, from, to }) => ({
    source: readLines(file, LINK_COLUMNS),
    ids: `id >= ${from} AND id < ${to}`,
  }));
}

/** A join that leaves a URL which was requested again only its newest row. */
async function withoutSuperseded(database: Database, rows: string): Promise<string> {
  await database.run(`
    CREATE TABLE repeated AS SELECT url AS again, max(fetched_at) AS newest FROM ${readObjects(rows, ROW_COLUMNS)}
    WHERE kind IN ('page', 'resource') GROUP BY url HAVING count(*) > 1`);
  return `ANTI JOIN repeated ON url = again AND kind IN ('page', 'resource', 'rendered') AND coalesce(fetched_at, 0) < newest`;
}

function optionsFor(columns: Record<string, string>): string {
  const types = Object.entries(columns).map(([name, type]) => `${literal(name)}: ${literal(type)}`);
  return `columns = {${types}}, compression = 'zstd', hive_partitioning = false`;
}

function readLines(files: string, columns: Record<string, string>): string {
  return `read_csv(${files}, ${optionsFor(columns)}, ${PLAIN_LINES})`;
}

function readObjects(file: string, columns: Record<string, string>): string {
  return `read_ndjson(${file}, ${optionsFor(columns)}, maximum_object_size = ${MAX_ROW_BYTES})`;
}
