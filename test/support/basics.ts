import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RULES } from '../../shared/audit/rules.ts';
import { parseConfig } from '../../shared/crawl/config.ts';
import { createCrawl, keepRunning } from '../../shared/crawl/control.ts';
import { sealConfig } from '../../shared/crawl/credentials.ts';
import { CRAWLS, readCrawl } from '../../shared/crawl/record.ts';
import { CATALOGUE } from '../../shared/query/catalogue.ts';
import { Database } from '../../shared/query/database.ts';
import { Results } from '../../shared/query/results.ts';

export function temporaryFolder() {
  const path = mkdtempSync(join(process.env.GOSSAMER_TEST_FOLDER ?? tmpdir(), 'test-'));
  return { path, [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true, maxRetries: 3 }) };
}

export const LOOPBACK = { spaces: ['loopback'], hosts: [] };

const KEPT_RULES = [
  'client_error',
  'fetch_failed',
  'broken_internal_link',
  'broken_external_link',
  'orphan_page',
  'unknown_url_answers_200',
];
/** Running them all takes longer than a small crawl does. */
export const FEW_RULES = Object.fromEntries(RULES.map(({ id }) => [id, KEPT_RULES.includes(id)]));

export async function startCrawl(ports, url, settings = {}) {
  const config = parseConfig({ start_url: url, max_speed: 'max', rules: FEW_RULES, ...settings });
  const id = await CRAWLS.nextId(ports.table);
  await keepRunning(
    ports,
    await createCrawl(ports, {
      ...(await sealConfig(ports.vault, 1, config)),
      id,
      projectId: 1,
      configId: null,
      fastOn: null,
      attended: false,
    }),
  );
  return id;
}

/** Every table of a finished crawl, as rows. */
export async function readTables(ports, crawlId) {
  await using database = await Database.open(ports.capacity);
  const results = new Results(database, ports.blobs, await readCrawl(ports.table, crawlId));
  const tables = { responses: await database.rows(`FROM ${await results.source('responses')}`) };
  for (const table of Object.keys(CATALOGUE)) {
    await results.open([table]);
    tables[table] = await database.rows(`FROM ${table}`);
  }
  return tables;
}
