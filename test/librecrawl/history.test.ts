import { expect, it } from 'vitest';
import { useServer } from '../support/api.ts';
import { serveSite, until, wide } from '../support/site.ts';
import { follower, scriptAt, signedIn } from './client.ts';

const api = useServer();

it('lists, loads, archives and deletes earlier crawls', async () => {
  using site = await serveSite(wide(3));
  const script = await signedIn(api);
  const first = await script.crawl(site);
  const second = await script.crawl(site, { maxUrls: 2 });
  const path = `crawls/${first.crawl_id}`;
  const { crawls, total } = await script.get('crawls/list?limit=1&offset=1&status=');
  expect([total, crawls.length]).toEqual([2, 1]);
  expect(crawls[0]).toMatchObject({
    id: first.crawl_id,
    base_url: site.origin,
    status: 'completed',
    urls_crawled: 4,
    max_depth_reached: 1,
    completed_at: expect.stringMatching(/^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/),
    can_resume: false,
  });
  expect(await script.get(path)).toMatchObject({ crawl: crawls[0], urls: first.urls, links: first.links });
  expect(await script.refusal('POST', `${path}/resume`)).toMatch(/^400 .* it is completed/);
  expect(await script.refusal('GET', 'crawls/list?limit=many')).toMatch(/^400 limit must be/);

  await script.post(`${path}/archive`);
  expect(await script.get('crawls/stats')).toMatchObject({ total_crawls: 2, by_status: { archived: 1, completed: 1 } });
  const client = follower(script);
  await client.poll();
  expect(client.urls.size).toBe(second.urls.length);
  expect(await script.post(`${path}/load`)).toMatchObject({ urls_count: 4, links_count: 6, should_refresh_ui: true });
  expect((await client.poll()).reset).toBe(true);
  expect([...client.urls.values()]).toEqual(first.urls);
  const picture = await script.get('visualization_data');
  expect(picture).toMatchObject({ total_pages: 4, visualized_pages: 4, truncated: false, edges: { length: 6 } });
  expect(picture.nodes[0].data).toMatchObject({ id: picture.edges[0].data.source, url: site.url('/'), depth: 0 });

  await script.ok('DELETE', `${path}/delete`);
  expect(await script.refusal('GET', path)).toMatch(/^404/);
  expect(await client.poll()).toMatchObject({ status: 'idle', reset: true });
});

it('resumes in a new session the crawl that an earlier one paused', async () => {
  using site = await serveSite(wide(15));
  const script = await signedIn(api);
  const id = await script.start(site, { crawlDelay: 0.2 });
  await until(() => site.hits('/p/0') > 0);
  await script.post('pause_crawl');
  await script.post('logout');
  const later = scriptAt(api);
  await later.post('login', script.account);

  expect((await later.get('crawls/list?status=paused')).crawls).toMatchObject([{ id, can_resume: true }]);
  await later.post(`crawls/${id}/resume`);

  expect((await later.completed()).urls).toHaveLength(16);
});
