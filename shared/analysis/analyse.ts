import type { Crawl } from '../crawl/record.ts';
import { countTasks, readWave } from '../crawl/wave.ts';
import { type Ports, sizedFor } from '../ports/ports.ts';
import { Database } from '../query/database.ts';
import { Results } from '../query/results.ts';
import { CLUSTERS_QUERY, groupDuplicates } from './duplicates.ts';
import { checkFragments } from './fragments.ts';
import { clusterAlternates } from './hreflang.ts';
import { detectLanguages } from './language.ts';
import { measureLinking } from './linking.ts';
import { loadFetches } from './load.ts';
import { findNearDuplicates } from './near-duplicates.ts';
import { numberUrls, openEdges } from './nodes.ts';
import { openOutside } from './outside.ts';
import { describePages, gatherStanding, pagesQueries } from './pages.ts';
import { resolveRedirects } from './redirects.ts';
import {
  browserLogQuery,
  externalLinksQuery,
  linksQuery,
  PROBES_QUERY,
  RESPONSES_QUERY,
  resourcesQuery,
  SITEMAPS_QUERY,
  STRUCTURED_DATA_QUERY,
} from './tables.ts';
import { nameTemplates } from './templates.ts';

/** Turns what was fetched into the crawl's tables. Each step adds a table to the database, and later ones read it. */
export async function analyse(ports: Ports, crawl: Crawl): Promise<void> {
  const { frontier } = await readWave(ports.blobs, crawl.id, crawl.wave);
  await using database = await Database.open(sizedFor(ports.capacity, countTasks(frontier)));
  // DuckDB cannot tell how much a compressed file holds, and would hash all the links to join them with their URLs. So
  // joins run as they are written here: the right side is the one that is held in memory.
  await database.run(`SET disabled_optimizers = 'join_order,build_side_probe_side'`);
  const results = new Results(database, ports.blobs, crawl);
  const links = await loadFetches(database, ports, crawl, frontier);
  await numberUrls(database, frontier, crawl);
  const relate = async (): Promise<void> => {
    await openEdges(database, await results.writeInTurn('links', links.map(linksQuery)));
    await Promise.all([
      // One after the other, since all hold large arrays.
      resolveRedirects(database)
        .then(() => measureLinking(database))
        .then(() => compareAll(database, crawl)),
      checkFragments(database),
    ]);
  };
  await Promise.all([relate(), detectLanguages(database).then(() => nameTemplates(database))]);
  await openOutside(database, ports.blobs, crawl);
  await gatherStanding(database, crawl);
  await Promise.all([
    results.writeInTurn('pages', pagesQueries(crawl, frontier, ports.capacity.pagesPerRun)),
    storeAsFetched(results).then(() => storeTheRest(results, crawl)),
  ]);
  await results.publish('pages');
}

async function compareAll(database: Database, { config }: Crawl): Promise<void> {
  await clusterAlternates(database);
  await describePages(database);
  await findNearDuplicates(database, config.rules.near_duplicate_content?.threshold);
  await groupDuplicates(database);
}

async function storeAsFetched(results: Results): Promise<void> {
  await results.store('structured_data', STRUCTURED_DATA_QUERY);
  await results.store('sitemaps', SITEMAPS_QUERY);
  for (const log of ['console_messages', 'requests'] as const) await results.store(log, browserLogQuery(log));
  await results.store('probes', PROBES_QUERY);
  await results.store('responses', RESPONSES_QUERY);
}

async function storeTheRest(results: Results, { config }: Crawl): Promise<void> {
  await results.store('resources', resourcesQuery(config));
  await results.store('external_links', externalLinksQuery(config));
  await results.store('clusters', CLUSTERS_QUERY);
  await results.publish('links');
}
