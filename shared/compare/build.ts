import { rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { CRAWLS } from '../crawl/record.ts';
import { InputError } from '../errors.ts';
import type { Ports, Storage } from '../ports/ports.ts';
import { requireLive } from '../projects/archive.ts';
import { fieldsOf } from '../query/catalogue.ts';
import { Database } from '../query/database.ts';
import { ROW_NUMBER } from '../query/results.ts';
import { identifier, literal, PARQUET, readParquet } from '../query/sql.ts';
import { sidedField } from './fields.ts';
import { findingsQuery } from './findings.ts';
import { pairPages } from './pairs.ts';
import { COMPARISONS, type Comparison, comparisonKey, comparisonRoot, type Manifest } from './record.ts';
import { openSide, SIDE_NAMES, type Side, type SideName, type Sides } from './sides.ts';
import { summarise } from './summary.ts';

/** So many findings take about the memory of one page's row. */
const FINDINGS_PER_PAGE = 40;

type BuildPorts = Pick<Ports, 'table' | 'blobs' | 'capacity'>;

/** The job. What its user can put right fails the comparison; anything else is thrown, and tried again. */
export async function buildComparison(ports: BuildPorts, id: number): Promise<void> {
  const comparison = await COMPARISONS.find(ports.table, id);
  if (comparison?.status !== 'running') return;
  await using database = await Database.open(ports.capacity);
  const open = async (name: SideName, crawlId: number): Promise<Side> => {
    const crawl = await CRAWLS.find(ports.table, crawlId);
    if (crawl?.deletedAt !== null) throw new InputError(`Crawl ${crawlId} has been deleted.`);
    requireLive(crawl, 'pages');
    return openSide(database, ports.blobs, name, crawl);
  };
  try {
    const sides = {
      previous: await open('previous', comparison.previousId),
      current: await open('current', comparison.currentId),
    };
    await pairPages(database, sides, comparison.origins, 'in full');
    await storeComparison(ports, database, sides, comparison);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    await failComparison(ports, id, error.message);
  }
}

export async function failComparison(
  { table, blobs }: Storage,
  id: number,
  failure = "It failed three times. The server's log has the cause.",
): Promise<void> {
  await COMPARISONS.update(table, id, { status: 'failed', failure }, { status: ['running'] });
  if ((await COMPARISONS.find(table, id))?.status !== 'done') await blobs.deleteFolder(comparisonRoot(id));
}

/** Writes a comparison's tables from `pairs`, and lets it be seen as done. */
export async function storeComparison(
  { table, blobs, capacity }: BuildPorts,
  database: Database,
  sides: Sides,
  { id, origins }: Comparison,
): Promise<void> {
  const [pages, issues] = [join(database.folder, 'compared-pages'), join(database.folder, 'compared-issues')];
  const write = (query: string, path: string, groupSize: number): Promise<void> =>
    database.run(`COPY (${query}) TO ${literal(path)} (${PARQUET}, ROW_GROUP_SIZE ${groupSize})`);
  await write(await findingsQuery(database, sides, origins, capacity.pagesPerRun * FINDINGS_PER_PAGE), issues, 61_440);
  const runs = await setRunsAside(database, sides, capacity.pagesPerRun);
  await (runs.length === 1 ? rename(runs[0] as string, pages) : write(`FROM ${readParquet(...runs)}`, pages, 16_384));
  for (const run of runs) await rm(run, { force: true });
  const manifest: Manifest = {
    summary: await summarise(database, sides, readParquet(issues)),
    sidedFields: SIDE_NAMES.flatMap((side) =>
      fieldsOf('pages', sides[side].crawl).map((field) => sidedField(side, field)),
    ),
  };
  await blobs.putFile(comparisonKey(id, 'pages.parquet'), pages);
  await blobs.putFile(comparisonKey(id, 'issues.parquet'), issues);
  await blobs.put(comparisonKey(id, 'manifest.json'), Buffer.from(JSON.stringify(manifest)));
  // It may have been deleted meanwhile, perhaps with a crawl.
  if (!(await COMPARISONS.update(table, id, { status: 'done', failure: null })))
    await blobs.deleteFolder(comparisonRoot(id));
}

/** The rows are too wide to be joined all at once, so this writes a file for each run of them. */
async function setRunsAside(database: Database, sides: Sides, size: number): Promise<string[]> {
  const rowsOf = async ({ name, crawl, table }: Side): Promise<string> => {
    const [first, last] = ['min', 'max'].map((end) =>
      database.number(`SELECT coalesce(${end}(${name}_row), -1) FROM run`),
    );
    const columns = fieldsOf('pages', crawl).map(
      (field) => `${identifier(field.name)} AS ${identifier(`${name}_${field.name}`)}`,
    );
    return `(SELECT ${ROW_NUMBER} AS ${name}_row, ${columns} FROM ${await table('pages')}
      WHERE ${ROW_NUMBER} BETWEEN ${await first} AND ${await last} AND ${ROW_NUMBER} IN (SELECT ${name}_row FROM run))`;
  };
  await database.run(`CREATE TABLE ordered AS SELECT url, change_type, changed_fields, not_reached_by, previous_row, current_row
    FROM pairs ORDER BY place`);
  const paths: string[] = [];
  for (let start = 0, total = await database.number('SELECT count(*) FROM ordered'); start < total; start += size) {
    await database.run(
      `CREATE OR REPLACE TABLE run AS SELECT rowid AS place, * FROM ordered WHERE rowid >= ${start} AND rowid < ${start + size}`,
    );
    const path = join(database.folder, `run-${start}`);
    await database.setAside(
      `SELECT * EXCLUDE (place, previous_row, current_row) FROM run
      LEFT JOIN ${await rowsOf(sides.previous)} USING (previous_row) LEFT JOIN ${await rowsOf(sides.current)} USING (current_row) ORDER BY place`,
      path,
      'in order',
    );
    paths.push(path);
  }
  return paths;
}
