import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join, relative, sep } from 'node:path';
import { type AuditConfig, rulesOf } from '../../shared/audit/rule-book.ts';
import { resultKey, SCREENSHOT_NAME } from '../../shared/crawl/keys.ts';
import { InputError, messageOf } from '../../shared/errors.ts';
import { exportRows } from '../../shared/export/files.ts';
import { type Ports, sizedFor } from '../../shared/ports/ports.ts';
import { mustGet, unlessDamaged } from '../../shared/ports/stored.ts';
import { fieldsOf } from '../../shared/query/catalogue.ts';
import { Database } from '../../shared/query/database.ts';
import { numbered, Results, ROW_NUMBER } from '../../shared/query/results.ts';
import { selectionOf } from '../../shared/query/search.ts';
import { REPORT_FILES } from '../../shared/report/report.ts';
import type { Summary } from '../../shared/report/summary.ts';
import { originOf } from '../../shared/url/resolve.ts';
import { baselineFor, keepBaseline } from '../gate/baseline.ts';
import { isGated, judge, type Verdict } from '../gate/gate.ts';
import { junitReport } from '../gate/junit.ts';
import { type Locate, sarifReport } from '../gate/sarif.ts';
import { fileAt, unreachedFiles } from '../site-folder/folder.ts';
import type { Output } from './options.ts';
import { makeFolders } from './prepare-output.ts';
import { notify } from './terminal.ts';

export const EXPORTED_TABLES = ['pages', 'links', 'issues'] as const;

/** A finished crawl, wherever it ran. */
export interface Finished extends Pick<Ports, 'blobs' | 'capacity'> {
  readonly crawl: { readonly id: number; readonly config: AuditConfig };
  readonly summary: Summary;
  screenshot(name: string): Promise<Uint8Array>;
}

/** The content of summary.json. */
export type Delivered = Summary & { readonly gate?: Verdict; readonly unreached_files?: readonly string[] };

/** Each file replaces its forerunner only once it is whole. */
async function write(path: string, fill: string | Uint8Array | ((path: string) => Promise<unknown>)): Promise<void> {
  const draft = join(dirname(path), `.${basename(path)}.part`);
  try {
    await (typeof fill === 'function' ? fill(draft) : writeFile(draft, fill));
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    const remedy = 'The crawl is kept: "gossamer resume" writes its files again';
    throw new InputError(`Cannot write ${path}: ${messageOf(error)}\n${remedy}.`);
  }
}

/** Holds a finished crawl to the gate, and writes its files. */
export async function deliver(finished: Finished, output: Output): Promise<Delivered> {
  const { blobs, summary } = finished;
  const crawl = { ...finished.crawl, outside: summary.outside };
  const { out, format } = output;
  await makeFolders(output);
  await using database = await Database.open(sizedFor(finished.capacity, summary.urls));
  // Looking for repeats among the hundreds of columns of `pages` takes longer than writing a small crawl's rows.
  await database.run(`SET disabled_optimizers = 'common_subexpressions'`);
  const results = new Results(database, blobs, crawl);
  // First, since the baseline may be the very files that are about to be replaced.
  const gate = await applyGate(database, results, finished, output);
  await keepBaseline(output.baseline, out, gate?.passed ?? true);
  await Promise.all(
    EXPORTED_TABLES.map(async (table) => {
      const dataset = { database, from: numbered(table, crawl, await results.source(table)) };
      await write(join(out, `${table}.${format}`), (path) =>
        exportRows(dataset, selectionOf({}, fieldsOf(table, crawl)), { format }, path),
      );
    }),
  );
  for (const name of REPORT_FILES) await write(join(out, name), await mustGet(blobs, resultKey(crawl.id, name)));
  await writeSitemaps(finished, output);
  if (summary.rendered_pages > 0) await writeScreenshots(database, await results.source('pages'), finished, out);
  const urls = async (): Promise<string[]> =>
    (await database.rows<{ url: string }>(`SELECT url FROM ${await results.source('pages')}`)).map(({ url }) => url);
  const delivered = {
    ...summary,
    gate,
    unreached_files: output.folder ? unreachedFiles(output.folder, await urls()) : undefined,
  };
  await write(join(out, 'summary.json'), `${JSON.stringify(delivered, null, 2)}\n`);
  return delivered;
}

async function applyGate(
  database: Database,
  results: Results,
  { crawl, summary }: Finished,
  output: Output,
): Promise<Verdict | undefined> {
  const { junit, sarif, folder } = output;
  if (!isGated(output) && junit === null && sarif === null) return undefined;
  await database.run(`CREATE VIEW issues AS SELECT *, ${ROW_NUMBER} AS place FROM ${await results.source('issues')}`);
  const verdict = await judge(
    database,
    { ...output, baseline: output.baseline && baselineFor(output.baseline, output.out) },
    summary,
  );
  const rules = rulesOf(crawl.config);
  // What has no file, such as a page that is missing, goes to the home page: a code host refuses a place that is a URL.
  const locate: Locate = (url) => {
    if (folder === null) return undefined;
    const file = originOf(url) === originOf(summary.home_url) ? fileAt(folder, new URL(url).pathname) : undefined;
    return relative('', file?.path ?? join(folder.path, 'index.html')).replaceAll(sep, '/');
  };
  if (junit !== null) await write(junit, await junitReport(database, rules, output, summary));
  if (sarif !== null) await write(sarif, await sarifReport(database, rules, output, locate, summary));
  return isGated(output) ? verdict : undefined;
}

async function writeSitemaps({ blobs, crawl, summary }: Finished, { out, folder }: Output): Promise<void> {
  for (const name of summary.sitemap_files) {
    const text = (await mustGet(blobs, resultKey(crawl.id, name))).toString();
    const served = originOf(summary.home_url);
    await write(
      join(out, name),
      text.replaceAll(`<loc>${served}/`, `<loc>${originOf(folder?.baseUrl ?? summary.home_url)}/`),
    );
  }
}

async function writeScreenshots(database: Database, pages: string, finished: Finished, out: string): Promise<void> {
  const rows = await database.rows<{ name: string }>(
    `SELECT screenshot AS name FROM ${pages} WHERE screenshot IS NOT NULL`,
  );
  if (rows.length > 0) await mkdir(join(out, 'screenshots'), { recursive: true });
  for (const { name } of rows.filter((row) => SCREENSHOT_NAME.test(row.name))) {
    const picture = await finished.screenshot(name).catch(unlessDamaged);
    if (picture === undefined) notify(`The screenshot ${name} is left out, since its stored file is damaged.`);
    else await write(join(out, 'screenshots', name), picture);
  }
}
