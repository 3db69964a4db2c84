import type { TableName } from '../../../../../shared/query/catalogue.ts';
import { type Source, search } from '../../../api/data.ts';
import { filterOf } from '../../../api/filter.ts';
import type { Row } from '../../../api/types.ts';

/** A link may lead to a URL of any of these. */
const TABLES = ['pages', 'resources', 'external_links', 'sitemaps'] as const;

/** The URL on the screen, and its row. Without a table, the crawl has none for it. */
export interface Subject {
  readonly url: string;
  readonly table: TableName | undefined;
  readonly row: Row;
}

/** Of a page it reads `pageFields`, and of anything else all fields. */
export async function findSubject(
  source: (table: TableName) => Source,
  url: string,
  pageFields: readonly string[],
  signal: AbortSignal,
): Promise<Subject> {
  for (const table of TABLES) {
    const query = { oql: filterOf([['url', 'equals', url]]), fields: table === 'pages' ? pageFields : undefined };
    const [row] = (await search(source(table), query, signal)).urls;
    if (row !== undefined) return { url, table, row };
  }
  return { url, table: undefined, row: {} };
}
