import { crawlTable, type DataTable, type Question } from './data-table.ts';
import type { Dataset, QueryEngine, Subject } from './engine.ts';
import { leavesOf } from './filter.ts';
import { ROW_NUMBER } from './results.ts';

/** A crawl's findings, with the fields and segments of each one's page. The pages are read only by a question that names one. */
export function findingsTable(issues: Subject, pages: Subject): DataTable {
  const isOwn = (name: string): boolean => issues.fields.some((field) => field.name === name);
  const borrowed = pages.fields.flatMap((field) => (isOwn(field.name) ? [] : { ...field, isBorrowed: true }));
  const open = async (engine: QueryEngine, { filter, fields, sort = [] }: Question): Promise<Dataset> => {
    const named = [
      ...fields,
      ...[...leavesOf(filter), ...sort.filter((key) => 'field' in key)].map(({ field }) => field),
    ];
    const { database, from } = await engine.open(issues);
    if (!named.some(({ isBorrowed }) => isBorrowed)) return { database, from };
    const ofPages = `(SELECT * EXCLUDE (${ROW_NUMBER}) FROM ${(await engine.open(pages)).from})`;
    return { database, from: `(FROM ${from} LEFT JOIN ${ofPages} USING (url))`, isUnordered: true };
  };
  return { ...crawlTable(issues), fields: [...issues.fields, ...borrowed], open };
}
