import { expect, it } from 'vitest';
import { useCrawler } from '../support/crawler.ts';
import { linking, serveSite } from '../support/site.ts';

const crawler = useCrawler();

it('follows a chain of 2,000 pages across several executions', { tags: ['slow'], timeout: 300_000 }, async () => {
  using site = await serveSite({
    '*': ({ path }) => (path === '/1999' ? linking() : linking(`/${Number(path.slice(1)) + 1}`)),
  });
  const { crawl, page, fetched } = await crawler.crawl(site, { max_depth: 2000 });
  expect([fetched.length, page('/1999').depth, crawl.endReason, crawl.generation]).toEqual([2000, 2000, 'ok', 5]);
  expect([crawl.tally.lastDepth, crawl.tally.byDepth.length, crawl.tally.byDepth.at(-1)[0]]).toEqual([2000, 100, 1901]);
});
