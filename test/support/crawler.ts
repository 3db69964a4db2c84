import { afterAll, beforeAll } from 'vitest';
import { localCapacity, startRuntime } from '../../local/runtime.ts';
import { openStore } from '../../local/store.ts';
import { readCrawl } from '../../shared/crawl/record.ts';
import { LOOPBACK, readTables, startCrawl, temporaryFolder } from './basics.ts';
import { until } from './site.ts';

/** The laptop's runtime, shared by the tests of a file. */
export function useCrawler(capacity = {}, reach = LOOPBACK, defaults = {}) {
  const folder = temporaryFolder();
  const store = openStore(folder.path);
  const crawler = {
    ports: undefined,
    async start(url, settings = {}) {
      return startCrawl(crawler.ports, url, { ...defaults, ...settings });
    },
    reach: (id, ...statuses) =>
      until(async () => {
        const crawl = await readCrawl(store.table, id);
        if (crawl.status === 'interrupted') throw new Error(crawl.error);
        return statuses.includes(crawl.status) && crawl;
      }),
    async results(id, site) {
      const crawl = await crawler.reach(id, 'done', 'failed');
      if (crawl.status === 'failed') return { crawl };
      const tables = await readTables(crawler.ports, id);
      return {
        crawl,
        ...tables,
        page: (path) => tables.pages.find(({ url }) => url === site.url(path)),
        rules: (path) => tables.issues.filter(({ url }) => url === site.url(path)).map(({ rule }) => rule),
        fetched: tables.pages
          .filter((row) => row.fetched)
          .map(({ url }) => url.replace(site.origin, ''))
          .sort(),
      };
    },
    crawl: async (site, settings) => crawler.results(await crawler.start(site.url('/'), settings), site),
  };
  beforeAll(async () => {
    const fail = (error) => {
      throw error;
    };
    crawler.ports = await startRuntime(store, {
      warmFetchers: 1,
      onBatchError: fail,
      onExecutionError: fail,
      reach,
      capacity: { ...localCapacity(store), maxLanes: 2, analysisThreads: 1, ...capacity },
    });
  });
  afterAll(async () => {
    await crawler.ports[Symbol.asyncDispose]();
    store[Symbol.dispose]();
    folder[Symbol.dispose]();
  });
  return crawler;
}

/** The same, with every rule on. */
export const useAuditor = (capacity) => useCrawler(capacity, LOOPBACK, { rules: {} });
