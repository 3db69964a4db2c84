import type { Crawl } from '../crawl/record.ts';
import type { Blobs } from '../ports/blobs.ts';
import type { TableName } from '../query/catalogue.ts';
import type { Database } from '../query/database.ts';
import { numbered, Results } from '../query/results.ts';
import { type Overview, readOverview } from '../report/overview.ts';

export const SIDE_NAMES = ['previous', 'current'] as const;
export type SideName = (typeof SIDE_NAMES)[number];

/** One of two crawls that are being compared. */
export interface Side {
  readonly name: SideName;
  readonly crawl: Crawl;
  readonly overview: Overview;
  /** For a `FROM`: the catalogue's fields and `ROW_NUMBER`. */
  table(name: TableName): Promise<string>;
}

export type Sides = Readonly<Record<SideName, Side>>;

export async function openSide(database: Database, blobs: Blobs, name: SideName, crawl: Crawl): Promise<Side> {
  const results = new Results(database, blobs, crawl);
  const tables = new Map<TableName, Promise<string>>();
  return {
    name,
    crawl,
    overview: await readOverview(blobs, crawl.id),
    table(table): Promise<string> {
      const from = tables.get(table) ?? results.source(table).then((source) => numbered(table, crawl, source));
      tables.set(table, from);
      return from;
    },
  };
}

/** Where a crawl takes its pages from. What one kind lacks of another's says nothing about the site. */
export function modeOf({ listedUrls, config }: Crawl): 'list' | 'sitemaps' | 'links' {
  return listedUrls > 0 ? 'list' : config.sitemap_only ? 'sitemaps' : 'links';
}
