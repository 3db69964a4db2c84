import { readFile } from 'node:fs/promises';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, it } from 'vitest';
import { ADMIN_SECRET } from '../support/api.ts';
import { anchors, linking, range, redirect, serveSite, wide } from '../support/site.ts';
import { eventually, useDashboard } from './support.ts';

const { api, open } = useDashboard();

async function downloadOf({ page }, start) {
  const [download] = await Promise.all([page.waitForEvent('download'), start()]);
  return readFile(await download.path(), 'utf8');
}

describe('a crawl', () => {
  it('goes from signing in, through a pasted address, to an exported file', async () => {
    using site = await serveSite({ '/': linking('/gone', '/lost', '/fine'), '/fine': linking('/gone') });
    await using tab = await open('/', null);

    await tab.press('Use a token');
    await tab.fill('Token', ADMIN_SECRET);
    await tab.press('Sign in');
    await tab.fill('Site address', ` ${site.origin.replace('http://', '')}  `);
    await tab.page.keyboard.press('Enter');
    await tab.follow('Page answers with a 4xx error');
    await tab.sees('How to fix it');
    await tab.press('Export');
    const file = await downloadOf(tab, () => tab.confirm('Download'));

    expect(parse(file, { bom: true, columns: true })).toEqual([
      { url: site.url('/gone'), details: 'Answers 404; 2 links lead here' },
      { url: site.url('/lost'), details: 'Answers 404; 1 link leads here' },
    ]);
    await tab.page.getByText('Download', { exact: true }).click();
    expect(await downloadOf(tab, () => tab.press('Report, as Markdown'))).toContain('Page answers with a 4xx error');
    await tab.page.getByText('Download', { exact: true }).click();
    await tab.press('A copy of the site');
    await tab.page.getByLabel('Format').selectOption('singleHTML');
    expect(await downloadOf(tab, () => tab.confirm('Download'))).toContain('#/fine.html');
  });

  it('can be watched, paused, resumed and finished early, and the next one cancelled', async () => {
    using site = await serveSite(wide(3000));
    const { id } = await api.launch(site, { max_speed: 10 });
    await using tab = await open(`/crawls/${id}`);
    const requested = () => site.requests.length;

    await tab.sees(/^\/p\/\d+$/);
    await tab.press('Pause');
    await tab.heading('Paused');
    const atPause = requested();
    await tab.press('Resume');
    await eventually(requested).toBeGreaterThan(atPause);
    await tab.press('Finish early');
    await tab.confirm('Finish and audit');
    await tab.sees('The crawl stopped because it was ended early on request.');
    await tab.press('Crawl again');
    await tab.press('Cancel');
    await tab.confirm('Cancel the crawl');
    await tab.heading('This crawl was cancelled');

    const { crawls } = await api.ok('GET', '/crawls?limit=2');
    expect(crawls.map(({ end_reason }) => end_reason)).toEqual(['user_cancelled', 'user_requested']);
  });

  it('says why it failed, and offers its address to be corrected', async () => {
    using site = await serveSite({ '/robots.txt': 'User-agent: *\nDisallow: /' });
    await using tab = await open('/');

    await tab.fill('Site address', 'not an address');
    await tab.press('Start crawl');
    await tab.sees('Give the address of a website');
    await tab.fill('Site address', site.origin);
    await tab.press('Start crawl');
    await tab.heading('The site could not be crawled');

    expect(await tab.page.getByRole('main').innerText()).toContain('robots.txt');
    expect(await tab.page.getByLabel('Site address').inputValue()).toBe(site.url('/'));
  });
});

describe('the results', () => {
  const ESCAPED = '/odd?share=100%25&path=a%2Fb+c';
  let site;
  let base;
  beforeAll(async () => {
    const items = range(60, (at) => [`/items/${at}`, `<title>Item ${at}</title><p>${'word '.repeat(at + 1)}`]);
    site = await serveSite({
      '/': `<title>Home</title>${anchors(
        items.map(([path]) => path),
        '/old',
        ESCAPED,
      )}`,
      '/old': redirect(301, '/older'),
      '/older': redirect(302, '/gone'),
      [ESCAPED]: { headers: { 'x-served-by': 'shelf-2' }, body: '<title>Odd one</title><!-- as sent -->' },
      ...Object.fromEntries(items),
    });
    base = `/crawls/${(await api.crawl(site)).id}`;
    return () => site[Symbol.dispose]();
  });

  it('keep a filter, columns, a sort and a page in an address that can be shared', async () => {
    await using tab = await open(`${base}/explore?size=25`);

    await tab.press('Add a filter');
    await tab.fill('Find a field', 'words');
    await tab.page.getByRole('radio', { name: /^Words / }).check();
    await tab.page.getByRole('combobox', { name: 'Words' }).selectOption('is over');
    await tab.page.getByRole('spinbutton').fill('30');
    await tab.confirm('Apply');
    await tab.fill('Search pages', 'ITEM');
    await tab.heading('30 pages');
    await tab.press('Columns');
    await tab.page.getByRole('checkbox', { name: /^Status status_code/ }).uncheck();
    await tab.confirm('Apply');
    await tab.press('Words');
    await tab.press('Words');
    await tab.press('Next page');
    const lastTitles = [34, 33, 32, 31, 30].map((at) => `Item ${at}`);
    await eventually(() => tab.column(2)).toEqual(lastTitles);

    await using other = await open(tab.page.url().replace(`${api.url}/app`, ''), null);
    await other.press('Use a token');
    await other.fill('Token', ADMIN_SECRET);
    await other.press('Sign in');
    await eventually(() => other.column(2)).toEqual(lastTitles);
    await tab.page.goBack();
    await eventually(async () => (await tab.column(2))[0]).toBe('Item 59');
  });

  it('lead from a bar to the rows that it counts, and on to a chain of redirects', async () => {
    await using tab = await open(base);

    await tab.follow('301 Moved Permanently');
    await tab.heading('1 page');
    expect(await tab.page.evaluate(() => document.activeElement.tagName)).toBe('MAIN');
    await tab.follow('/old');

    const hops = () => tab.page.locator('.chain li').allTextContents();
    await eventually(hops).toEqual(['301/old', '302/older', '404/gone']);
  });

  it('show the links, headers and source of a URL that is full of escapes', async () => {
    await using tab = await open(`${base}/explore?q=odd`);

    await tab.follow(ESCAPED);
    await tab.sees('Odd one');
    await tab.follow('Inlinks');
    await eventually(() => tab.column(1)).toEqual(['/']);
    await tab.follow('Headers');
    await tab.sees('shelf-2');
    await tab.follow('Source');

    expect(await tab.page.locator('pre').textContent()).toBe(site.routes[ESCAPED].body);
  });

  it('mend an address that asks for too late a page, and explain one that asks for no real field', async () => {
    await using tab = await open(`${base}/explore?page=99999999999&columns=url,retired`);
    await tab.sees('51–65 of 65');

    await tab.page.goto(`/app${base}/explore?where=retired:equals:1`);
    await tab.sees('retired is not one of the fields');
    await tab.press('Remove the filter Retired is 1');

    await eventually(() => tab.column(1)).toHaveLength(50);
  });

  it('count the directories, and come back from the archive', async () => {
    await api.pilot({ id: base.split('/')[2] }, 'archive');
    await using tab = await open(`${base}/structure?by=directory`);

    await tab.heading('This crawl is archived');
    await tab.press('Restore');

    await eventually(() => tab.page.locator('tbody td').allInnerTexts()).toEqual(['/items/', '60', '100%', '0']);
  });
});
