import { Refusal } from '../../errors.ts';
import { shortTypeName } from '../../extract/json-ld.ts';
import { quoted } from '../../input.ts';
import { ROW_NUMBER } from '../../query/results.ts';
import type { Coverage } from '../coverage.ts';
import type { StructuredQuery } from '../insight.ts';
import { fitting, jsonBytes, kept, MAX_REPLY_BYTES, paced, type Reading } from '../reading.ts';
import { type SampledPage, samplePages } from '../sample.ts';
import { ITEM_FORMATS, type Item, type StructuredReport, type Table } from './report.ts';
import { readTables } from './tables.ts';

/** Of all the tables that are kept of a crawl, as JSON. */
const MAX_TABLE_BYTES = 16_000_000;

interface Tables {
  readonly tables: Table[];
  readonly pages: Coverage;
}

/** Items by URL and then as their page has them, and after all of those the tables, likewise. */
export async function readStructuredData(reading: Reading, query: StructuredQuery): Promise<StructuredReport> {
  const { type, limit, offset } = query;
  const url = query.url === undefined ? undefined : await pageAt(reading, query.url);
  const plain = (name: string): string => name.toLowerCase().replace(/[-_ +]|(?<=table)s$/g, '');
  const format = [...ITEM_FORMATS, 'table'].find((name) => plain(name) === plain(type ?? ''));
  const kind = type === undefined || format !== undefined ? undefined : shortTypeName(type.toLowerCase());

  const { database, from } = await reading.engine.openStored(reading.crawl, 'structured_data');
  const matching = `FROM ${from} WHERE ($1 = '' OR url = $1) AND ($2 = '' OR format = $2)
    AND ($3 = '' OR list_contains(list_transform(types, lambda name: lower(name)), $3))`;
  const parameters = [url ?? '', format ?? '', kind?.toWellFormed() ?? ''];
  const count = await database.number(`SELECT count(*) ${matching}`, parameters);
  const rows = await database.rows<Omit<Item, 'data'> & { content: string }>(
    `SELECT url, format, types, valid, content FROM ${from}
    WHERE ${ROW_NUMBER} IN (SELECT ${ROW_NUMBER} ${matching} ORDER BY ALL LIMIT ${limit} OFFSET ${offset}) ORDER BY ${ROW_NUMBER}`,
    parameters,
  );
  const { tables, pages } = await (type === undefined || format === 'table' ? tablesOf : noTables)(reading, url);
  const all = [
    ...rows.map(({ content, ...item }) => ({ ...item, data: parsed(content) })),
    ...tables.slice(Math.max(0, offset - count), Math.max(0, offset + limit - count)),
  ];
  const items = fitting(all, MAX_REPLY_BYTES, jsonBytes);
  const [total, next] = [count + tables.length, offset + items.length];
  return { items, total, next_offset: next < total ? next : null, pages };
}

/** Where its redirects end. */
async function pageAt({ engine, crawl }: Reading, url: string): Promise<string> {
  const { database, from } = await engine.openStored(crawl, 'pages');
  const [page] = await database.rows<{ url: string }>(
    `SELECT coalesce(final_redirect_location, url) AS url FROM ${from} page WHERE page.url = $1 AND status_code IS NOT NULL`,
    [url],
  );
  if (page === undefined) throw new Refusal('not_found', `Crawl ${crawl.id} did not fetch ${quoted(url)}.`);
  return page.url;
}

function tablesOf(reading: Reading, url: string | undefined): Promise<Tables> {
  return url === undefined
    ? kept(reading, 'tables', async () => tablesIn(await samplePages(reading, 'varied')))
    : samplePages(reading, 'named', [url]).then(tablesIn);
}

async function tablesIn({ pages, total }: { pages: readonly SampledPage[]; total: number }): Promise<Tables> {
  const found: [url: string, tables: Table[]][] = [];
  let bytes = 0;
  for await (const { url, shown } of paced(pages)) {
    const tables = readTables(shown()).map((table): Table => ({ url, format: 'table', ...table }));
    found.push([url, tables]);
    bytes += jsonBytes(tables);
    if (bytes > MAX_TABLE_BYTES) break;
  }
  const byUrl = found.sort(([one], [other]) => (one < other ? -1 : 1));
  return { tables: byUrl.flatMap(([, tables]) => tables), pages: { read: found.length, total } };
}

async function noTables({ engine, crawl }: Reading, url: string | undefined): Promise<Tables> {
  const { database, from } = await engine.openStored(crawl, 'pages');
  const total = await database.number(`SELECT count(*) FROM ${from} WHERE parsed_html AND $1 IN ('', url)`, [
    url ?? '',
  ]);
  return { tables: [], pages: { read: total, total } };
}

function parsed(content: string): unknown {
  try {
    return JSON.parse(content);
  } catch {
    return content;
  }
}
