import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { useCrawler } from '../support/crawler.ts';
import { hangUp, linking, serveSite, typed, urlset, wide } from '../support/site.ts';

const crawler = useCrawler();

it.each([1, 3])('has at most %i requests under way, over all its lanes', async (max_concurrency) => {
  let [open, most] = [0, 0];
  const slow = async () => {
    most = Math.max(most, ++open);
    await sleep(30);
    open--;
    return 'Page';
  };
  using site = await serveSite({ ...wide(20), '*': slow });
  expect((await crawler.crawl(site, { max_concurrency })).fetched).toHaveLength(21);
  expect(most).toBeLessThanOrEqual(max_concurrency);
});

it.each([0, 1])('makes %i retries, of what may yet succeed', async (max_retries) => {
  using site = await serveSite({ '/': linking('/down', '/drop', '/gone'), '/down': { status: 500 }, '/drop': hangUp });
  await crawler.crawl(site, { max_retries });
  expect([site.hits('/down'), site.hits('/gone')]).toEqual([max_retries + 1, 1]);
});

it('reads max_body_mb of a page, fetches only page_extensions, and only the sitemaps that it is given', async () => {
  using site = await serveSite({
    '/robots.txt': ({ origin }) => typed('text/plain', `Sitemap: ${origin}/found.xml`),
    '/given.xml': ({ origin }) => urlset(origin, '/listed'),
    '/': `${linking('/a.PHP?b.zip', '/a.zip', '/v1.2')}<img src="/a.png">${' '.repeat(1024 * 1024)}${linking('/late')}`,
    '*': 'Page',
  });
  const settings = { max_body_mb: 1, page_extensions: ['.php'], discover_sitemaps: false };
  const { fetched, page } = await crawler.crawl(site, { ...settings, sitemaps: [site.url('/given.xml')] });
  expect(fetched).toEqual(['/', '/a.PHP?b.zip', '/listed', '/v1.2']);
  expect([page('/').body_truncated, page('/a.zip').fetch_status]).toEqual([true, 'excluded']);
  expect([site.hits('/a.png'), site.hits('/found.xml')]).toEqual([1, 0]);
});
