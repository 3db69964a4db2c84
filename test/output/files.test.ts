import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, it } from 'vitest';
import { temporaryFolder } from '../support/basics.ts';
import { launchBrowser } from '../support/browser.ts';
import { readOutput, runCommand } from '../support/command.ts';
import { linking, range, serveSite } from '../support/site.ts';

const MARKUP = '</script><img src=x onerror=alert(1)>';
const TITLES = ['=1+2', '+1', '-1', '@SUM(A1)', 'a;=1+2', 'Thé, "vert" – 茶', 'well-made + cheap', MARKUP];
const folder = temporaryFolder();

let site;
beforeAll(async () => {
  site = await serveSite({
    ...Object.fromEntries(
      TITLES.map((title, at) => [`/${at}`, `<title>${title}</title><a href=/gone>${title.slice(0, 8)}</a>`]),
    ),
    '/': linking(
      range(TITLES.length, (at) => `/${at}`),
      '/long',
      "/x'onclick='alert(1)",
    ),
    '/long': `<title>${MARKUP.repeat(3)}</title>${`<h2>${'😀'.repeat(450)}</h2>`.repeat(50)}${range(6, (at) => `<a href=#part${at}>Part</a>`).join('')}`,
  });
  // Named, so that the report shows the long title.
  writeFileSync(join(folder.path, 'config.json'), '{"rules": {"title_too_long": true}}');
  const flags = ['--speed', 'max', '--config', 'config.json', '--out', '.'];
  expect((await runCommand(folder, 'crawl', site.origin, ...flags)).code).toBe(0);
  return () => [site, folder].map((resource) => resource[Symbol.dispose]());
});

describe('CSV', () => {
  const rowsOf = (name) => parse(readOutput(folder, name), { bom: true, columns: true });

  it('tells a spreadsheet that it is UTF-8, and keeps text as it was unless it could be a formula', () => {
    expect(readOutput(folder, 'pages.csv')).toMatch(/^\ufeffurl,status_code,.*\r\n/);
    const titles = rowsOf('pages.csv')
      .filter(({ urlpath }) => /^\/\d$/.test(urlpath))
      .map(({ title }) => title);
    expect(titles).toEqual(["'=1+2", "'+1", "'-1", "'@SUM(A1)", "a;'=1+2", ...TITLES.slice(5)]);
  });

  it.each(['pages.csv', 'links.csv', 'issues.csv'])('has no formula and no oversized cell in %s', (name) => {
    const cells = rowsOf(name).flatMap(Object.values);
    expect(cells.length).toBeGreaterThan(50);
    expect(cells.filter((cell) => /(^|;)\s*[=+\-@]/.test(cell) || cell.length > 32_767)).toEqual([]);
  });
});

it('shows the report in a browser, with no request and with crawled text as text', async () => {
  await using browser = await launchBrowser();
  const page = await browser.newPage({ viewport: { width: 390, height: 800 } });
  const events = [];
  page.on('request', (request) => events.push(request.url())).on('console', (message) => events.push(message.text()));
  const url = pathToFileURL(join(folder.path, 'report.html')).href;
  await page.goto(url);

  const { health_score } = JSON.parse(readOutput(folder, 'summary.json'));
  expect(await page.locator('.gauge .score').textContent()).toBe(String(health_score));
  expect(await page.locator('.charts figcaption').allInnerTexts()).toEqual([
    'Status\nURLs',
    'Depth\nURLs',
    'Response time\nURLs',
  ]);
  expect(await page.locator('.ranking tbody tr').first().innerText()).toMatch(
    /Error\s+Link leads to a broken page\s+2\s+9/,
  );
  expect(await page.locator('#broken_internal_link').innerText()).toMatch(
    /Why it matters.*How to fix it.*Links to \/gone, which answers 404/s,
  );
  expect(await page.locator('#title_too_long').innerText()).toContain(MARKUP);
  expect(await page.locator('img, script, [onclick]').count()).toBe(0);

  const hidden = page.locator('.problem details a').first();
  expect(await hidden.isVisible()).toBe(false);
  await page.locator('.problem summary').first().click();
  expect(await hidden.isVisible()).toBe(true);
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(390);
  expect(events).toEqual([url]);
});
