import { CRAWLS, type Crawl } from '../crawl/record.ts';
import type { Table } from '../ports/table.ts';

/** Undefined once it is deleted or archived. A crawl that continues it then asks the site for what it has yet to take. */
export async function findSource(table: Table, { continues }: Crawl): Promise<Crawl | undefined> {
  const source = continues && (await CRAWLS.find(table, continues.crawlId));
  return source?.deletedAt === null && (source.shelf === 'live' || source.shelf.includes('links')) ? source : undefined;
}
