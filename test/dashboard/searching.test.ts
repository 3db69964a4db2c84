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
  await tab.sees(`<gossamer-search site="${project_id}">`);
  expect((await api.as().request('GET', `/api/sites/${project_id}/search?q=fresh`)).json.total).toBe(25);
});
