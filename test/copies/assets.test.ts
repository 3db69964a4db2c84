import { expect, it } from 'vitest';
import { useCrawler } from '../support/crawler.ts';
import { serveSite, typed } from '../support/site.ts';
import { WEAVERS } from './site.ts';

const crawler = useCrawler();

it('fetches the kinds that are asked for, as far as scope and robots.txt allow', async () => {
  using site = await serveSite(WEAVERS);

  const { resources } = await crawler.crawl(site, { resource_checker: false, keep_assets: ['image', 'style', 'font'] });

  const fetched = resources.filter((row) => row.fetched).map(({ url }) => url.replace(site.origin, ''));
  expect(fetched.sort().join(' ')).toBe(
    '/css/base.css /css/f.woff2 /i/1.png /i/2.png /i/inline.png /i/lazy.png /i/moved.png /i/poster.png /i/set.png /icon /icons.svg /theme?v=2',
  );
  expect(resources.find(({ url }) => url.endsWith('/private/p.png')).fetch_status).toBe('robots_txt');
  expect(resources.filter(({ intern }) => !intern)).toEqual([]);
});

it('stops in style sheets that import each other without end', { tags: ['slow'] }, async () => {
  using site = await serveSite({
    '/': '<link rel="stylesheet" href="/s.css">',
    '*': ({ path }) => typed('text/css', `@import "${path}x";`),
  });

  const { resources } = await crawler.crawl(site, { keep_assets: ['style'] });

  expect(resources.map(({ fetch_status }) => fetch_status)).toEqual([...Array(10).fill('success'), 'too_many_assets']);
});
