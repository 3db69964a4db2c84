import type { Caller } from '../accounts/access.ts';
import { comparisonTable } from '../compare/tables.ts';
import { logTable } from '../logs/tables.ts';
import type { Storage } from '../ports/ports.ts';
import { rankingTable } from '../rankings/table.ts';
import { TABLE_NAMES } from './catalogue.ts';
import { crawlTable, type DataTable, nameAmong, type SourceName, type TableAddress } from './data-table.ts';
import { subjectOf } from './engine.ts';
import { findingsTable } from './findings-table.ts';

type Finder = (ports: Storage, caller: Caller, id: number, table: string) => Promise<DataTable>;

const FINDERS: Record<SourceName, Finder> = {
  async crawl(ports, caller, id, table): Promise<DataTable> {
    const subject = await subjectOf(ports.table, caller, id, nameAmong(TABLE_NAMES, table));
    if (subject.table !== 'issues') return crawlTable(subject);
    return findingsTable(subject, await subjectOf(ports.table, caller, id, 'pages'));
  },
  crawl_over_crawl: comparisonTable,
  ranking_performance: rankingTable,
  log_monitoring: logTable,
};

/** Reads no rows, so a bad query can be refused before they are fetched. */
export function findTable(ports: Storage, caller: Caller, { source, id, table }: TableAddress): Promise<DataTable> {
  return FINDERS[source](ports, caller, id, table);
}
