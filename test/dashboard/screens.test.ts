import axe from 'axe-core';
import { beforeAll, describe, expect, it } from 'vitest';
import { GPTBOT, line } from '../logs/samples.ts';
import { anchors, redirect, serveSite, wide } from '../support/site.ts';
import { useDashboard } from './support.ts';

const { api, open } = useDashboard({ entrance: { allowsGuests: true } });

const MARKUP = '<img src=x onerror=alert(1)><script>alert(2)</script>';
const ESCAPED = MARKUP.replaceAll('<', '&lt;');
const LONG_PATH = `/shelf/${'unbroken'.repeat(80)}`;

let site;
let crawl;
let project;
const others = {};

beforeAll(async () => {
  site = await serveSite({
    '/': {
      headers: { 'x-note': MARKUP, server: `nginx ${MARKUP}` },
      body: `<title>${ESCAPED} 🕸️ ${'W'.repeat(300)}</title><meta name="description" content="${'שלום עולם '.repeat(30)}">
        <h1 style="color: #0a7d55; font: 2rem '${ESCAPED}'">${ESCAPED}</h1><a href="javascript:alert(3)">${ESCAPED}</a><a href="${LONG_PATH}">${ESCAPED}</a>
        ${anchors('/old', '/gone')}${MARKUP}`,
    },
    [LONG_PATH]: '<title>مرحبا بالعالم</title>',
    '/old': redirect(301, LONG_PATH),
  });
  using endless = await serveSite(wide(500));
  using closed = await serveSite({ '/robots.txt': 'User-agent: *\nDisallow: /' });
  using competitor = await serveSite({ '/': `<title>Tide tables, ${ESCAPED} ${'W'.repeat(300)}</title>` });
  const thresholds = [{ name: MARKUP, filter: { field: ['fetched', 'equals', true] }, above: 0 }];
  const [done, rival, paused, failed] = await Promise.all([
    api.crawl(site, { name: MARKUP, alerts: { thresholds } }),
    api.crawl(competitor),
    api.launch(endless, { max_speed: 5 }).then(async (one) => api.reach(await api.pilot(one, 'pause'), 'paused')),
    api
      .ok('POST', '/crawls', { crawl_config: { start_url: closed.url('/') } })
      .then((one) => api.reach(one.crawl, 'failed')),
  ]);
  [crawl, project] = [`/crawls/${done.id}`, `/projects/${done.project_id}`];
  Object.assign(others, { rival: rival.id, paused: paused.id, failed: failed.id, config: done.crawl_config.id });
  site.routes[LONG_PATH] = `<title>${ESCAPED}</title><meta name="robots" content="noindex">`;
  const second = await api.ok('POST', `${project}/launch-crawl?configId=${others.config}`);
  others.second = (await api.reach(second.crawl, 'done')).id;
  await api.ok('POST', '/crawl_over_crawls', { crawl_over_crawl: { current_crawl_id: others.second } });
  const log = line(LONG_PATH, { status: 404 }) + line('/', { agent: GPTBOT });
  await api.upload({ id: done.project_id }, 'log_files', 'access.log', log);
  const ranks = ['2026-03-01', '2026-03-02'].map((day, at) => `${day},${MARKUP},${LONG_PATH},1,20,${2 + 5 * at}`);
  await api.upload(
    { id: done.project_id },
    'ranking_files',
    'a.csv',
    `Date,Query,Page,Clicks,Impressions,Position\n${ranks.join('\n')}`,
  );
  await api.ok('POST', `${project}/rankings/keywords`, { keywords: [MARKUP] });
  const scheduled_crawl = { config_id: others.config, start_date: Date.UTC(2090, 0) };
  await api.ok('POST', `${project}/scheduled_crawls`, { scheduled_crawl });
  await api.ok('POST', '/account/tokens', { token: { name: MARKUP, scopes: ['projects:read'] } });
  await api.ok('POST', '/registrations', {
    user: { username: 'editor', email: 'editor@example.com', password: 'a long password' },
  });
  return () => site[Symbol.dispose]();
});

const pagePath = (path, tab = '') => `${crawl}/page?${new URLSearchParams({ url: site.url(path), tab })}`;

/** Each with words that show it has loaded, and perhaps a button that opens a dialog. */
const screens = () => [
  ['/', 'Paused'],
  [`/crawls/${others.paused}`, 'Queued'],
  [`/crawls/${others.failed}`, 'could not be crawled'],
  ['/crawls/999', 'There is nothing here'],
  [crawl, 'Fix these first'],
  [`${crawl}/problems`, 'checks passed'],
  [`${crawl}/problems/client_error`, '1 finding'],
  [`${crawl}/explore`, '4 pages', 'Add a filter'],
  [`${crawl}/explore/links?where=follow:equals:true`, 'Anchor text', 'Export'],
  [pagePath('/'), 'At a glance'],
  [pagePath('/old'), 'Redirect chain'],
  [pagePath(LONG_PATH, 'fields'), 'Title length'],
  [pagePath('/', 'headers'), 'x-note'],
  [pagePath('/', 'source'), 'javascript:'],
  [`${crawl}/structure`, 'Outline'],
  [`${crawl}/structure?by=directory`, 'This directory itself'],
  [`${crawl}/search`, 'any near spelling'],
  [`${crawl}/search?q=script+${encodeURIComponent('بالعالم')}`, '2 pages'],
  [`${crawl}/insight`, 'Nginx'],
  [`${crawl}/insight?show=design`, '#0a7d55'],
  [`${crawl}/insight?show=keywords`, 'Density'],
  [`${crawl}/gaps?against=${others.rival}`, 'tide tables'],
  [`${project}/search`, 'Only you may search'],
  [project, 'Done', 'Delete the project'],
  [`/crawls/${others.second}?alert=1`, 'See it in the comparison'],
  [`${project}/trends`, 'One rule'],
  ['/comparisons/1', 'Findings by rule'],
  ['/comparisons/1/pages', 'noindex'],
  [`${project}/settings`, 'Configurations'],
  [`${project}/settings/${others.config}`, 'Rendering'],
  [`${project}/rankings`, 'lost 5 places', 'Connect'],
  [`${project}/schedules`, '2090', 'New schedule'],
  [`${project}/files`, 'access.log'],
  [`${project}/notifications`, 'Nothing has been sent'],
  [`${project}/bots`, 'Most frequent errors', 'Log settings'],
  [`${project}/ownership`, 'A DNS record'],
  ['/account', 'Set a password'],
  ['/account/tokens', 'projects:read', 'New token'],
  ['/account/users', 'Waiting'],
];

/** Within the page, as a link would: loading it anew would mean loading axe anew. */
async function visit(tab, path, words) {
  await tab.page.evaluate((to) => history.pushState(null, '', to), `/app${path}`);
  await tab.sees(words);
  await tab.page.locator('[aria-busy=true]').first().waitFor({ state: 'detached' });
}

/** Only colours differ in the dark theme, so only they are checked again. */
async function flawsOf({ page }) {
  const run = async (colorScheme, options) => {
    await page.emulateMedia({ colorScheme });
    const { violations } = await page.evaluate((given) => window.axe.run(given), {
      ...options,
      resultTypes: ['violations'],
    });
    return violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${colorScheme}: ${id} at ${target}`));
  };
  const flaws = [
    ...(await run('light')),
    ...(await run('dark', { runOnly: ['color-contrast', 'link-in-text-block'] })),
  ];
  await page.setViewportSize({ width: 375, height: 700 });
  const boxes = await page
    .locator('html, dialog')
    .evaluateAll((all) => all.map((box) => box.scrollWidth - box.clientWidth));
  await page.setViewportSize({ width: 1280, height: 720 });
  return [...flaws, ...boxes.filter((excess) => excess > 0).map((excess) => `${excess} px too wide for a phone`)];
}

describe('every screen', () => {
  it('passes axe in both themes, and fits a phone', async () => {
    await using tab = await open('/');
    await tab.page.evaluate(axe.source);

    for (const [path, words, button] of screens()) {
      await visit(tab, path, words);
      expect.soft(await flawsOf(tab), path).toEqual([]);
      if (button === undefined) continue;
      await tab.press(button);
      expect.soft(await flawsOf(tab), button).toEqual([]);
      await tab.confirm('Close');
    }
    await tab.page.context().clearCookies();
    await visit(tab, '/', 'Try it as a guest');
    expect(await flawsOf(tab)).toEqual([]);
  }, 300_000);

  it('shows crawled markup as text, and links out only to the web', async () => {
    await using tab = await open('/');

    for (const path of [
      `${crawl}/explore`,
      `${crawl}/search?q=onerror`,
      '/comparisons/1/pages',
      ...['', 'outlinks', 'fields', 'headers', 'source'].map((part) => pagePath('/', part)),
    ]) {
      await tab.page.goto(`/app${path}`);
      await tab.sees(MARKUP);
      expect(await tab.page.locator('main :is(img, script), a[href^="javascript"]').count(), path).toBe(0);
    }
    const outward = tab.page.locator('a[target]');
    expect([await outward.getAttribute('href'), await outward.getAttribute('rel')]).toEqual([
      site.url('/'),
      'noreferrer noopener',
    ]);

    await visit(tab, `${crawl}/page?url=javascript:alert(4)`, 'no record of that URL');
    expect(await outward.count()).toBe(0);
  });
});
