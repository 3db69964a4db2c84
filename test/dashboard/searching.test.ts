import { expect, it } from 'vitest';
import { serveSite, wide } from '../support/site.ts';
import { useDashboard } from './support.ts';

const { api, open } = useDashboard();

it('searches a crawl, explains a bad query, and publishes the search', async () => {
  using site = await serveSite({ ...wide(25), '*': ({ path }) => `<title>Page ${path}</title>Fresh penguins` });
  const { id, project_id } = await api.crawl(site);
  await using tab = await open(`/crawls/${id}/search`);
  const ask = async (text) => {
    await tab.page.getByRole('searchbox').fill(text);
    await tab.page.keyboard.press('Enter');
  };

  await ask('pengiuns~');
  await tab.sees('25 pages');
  expect(await tab.page.locator('mark').allTextContents()).toEqual(Array(20).fill('penguins'));
  await ask('(fresh');
  await tab.sees('this bracket is not closed');
  await tab.page.goBack();
  await tab.sees('25 pages');
  expect(await tab.page.getByRole('searchbox').inputValue()).toBe('pengiuns~');

  await tab.page.goto(`/app/projects/${project_id}/search`);
  await tab.press('Let visitors search');
  await tab.sees(new RegExp(`Visitors search crawl ${id} of .*, with 26 pages`));
  await tab.sees(`<gossamer-search site="${project_id}">`);
  expect((await api.as().request('GET', `/api/sites/${project_id}/search?q=fresh`)).json.total).toBe(25);
});

it('crawls a competitor, ranks its topics, and leads to its pages', async () => {
  using site = await serveSite({ '/': '<title>Penguins</title>' });
  using rival = await serveSite({ '/': '<title>Penguins and polar bears</title>' });
  await using tab = await open(`/crawls/${(await api.crawl(site)).id}/gaps`);

  await tab.fill('Another site', rival.url('/'));
  await tab.press('Crawl and compare');

  await tab.heading('polar bears Missing');
  await tab.follow('Thin 0');
  await tab.sees('No topic is thin');
  await tab.page.goBack();
  await tab.follow('Penguins and polar bears');
  await tab.sees('At a glance');
});
