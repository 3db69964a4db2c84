import { expect, it } from 'vitest';
import { field, useServer } from '../support/api.ts';
import { linking, serveSite } from '../support/site.ts';

const api = useServer();

it('filters findings by the segment of their page', async () => {
  using site = await serveSite({ '/': linking('/blog/a', '/shop/a'), '*': '<p>No title' });
  const crawl = await api.crawl(site, { rules: { missing_title: true } });
  const groups = [{ name: 'Blog', oql: field('urlpath', 'startswith', '/blog/') }];
  await api.ok('POST', `/projects/${crawl.project_id}/page_group_lists`, {
    page_group_list: { name: 'Parts', groups },
  });

  const oql = { and: [field('rule', 'equals', 'missing_title'), field('page_group', 'equals', 'Blog')] };
  const { urls } = await api.ok('POST', `/data/crawl/${crawl.id}/issues`, { oql, fields: ['url', 'page_group'] });
  expect(urls).toEqual([{ url: site.url('/blog/a'), page_group: 'Blog' }]);
});
