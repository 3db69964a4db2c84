import { expect, it } from 'vitest';
import { resultKey } from '../../shared/crawl/keys.ts';
import { parseSitemap } from '../../shared/extract/sitemap.ts';
import { Database } from '../../shared/query/database.ts';
import { writeSitemap } from '../../shared/report/sitemap.ts';
import { sound } from '../audit/sound.ts';
import { useAuditor } from '../support/crawler.ts';
import { anchors, range, redirect, serveSite, typed } from '../support/site.ts';

const crawler = useAuditor();
const stored = async (id, name) => String(await crawler.ports.blobs.get(resultKey(id, name)));

it('shows as one fix what repeats across a section, a template, the site or the links to one URL', async () => {
  const footer = anchors('/gone');
  const routes = Object.fromEntries([
    ...range(6, (at) => [`/blog/${at}`, sound({ description: null, viewport: null, body: footer })]),
    ...range(4, (at) => [
      `/item-${at}`,
      sound({ h1: null, viewport: null, body: `<div class="product p${at}"></div>${footer}` }),
    ]),
    ['/odd', sound({ h1: null, viewport: null, title: `<b>[x](javascript:1)</b> @all | \`${'x'.repeat(60)}` })],
  ]);
  using site = await serveSite({ ...routes, '/': sound({ body: anchors(Object.keys(routes)) }) });
  const { crawl } = await crawler.crawl(site, { rules: { title_too_long: true, single_inlink: true } });
  const markdown = await stored(crawl.id, 'report.md');
  const fixesOf = (rule) =>
    markdown
      .split('\n### ')
      .find((part) => part.includes(`\`${rule}\``))
      .match(/^- .*/gm);

  expect(markdown.match(/^## .*/gm)).toEqual(['## Summary', '## Critical', '## Quick wins', '## Longer-term']);
  expect(fixesOf('missing_meta_description')).toEqual([expect.stringContaining('**6 pages under `/blog/`**')]);
  expect(fixesOf('missing_h1')).toEqual([
    expect.stringContaining('**4 of the template `/*` (4 pages)**'),
    '- `/odd`: No \\<h1\\> element',
  ]);
  expect(fixesOf('missing_viewport')).toEqual([expect.stringContaining('**11 pages, across the site**')]);
  expect(fixesOf('broken_internal_link')).toEqual([
    expect.stringMatching(
      /^- \*\*10 pages\*\*.*Links to `\/gone`, which answers 404 \(The link "link", in the body\)$/,
    ),
  ]);
  expect(fixesOf('title_too_long')[0]).toContain('\\<b\\>\\[x\\](javascript:1)\\</b\\> `@all` \\| \\`x');
  expect(markdown.indexOf('`broken_internal_link`')).toBeLessThan(markdown.indexOf('## Quick wins'));
  expect(markdown.indexOf('`single_inlink`')).toBeGreaterThan(markdown.indexOf('## Longer-term'));
  expect(await stored(crawl.id, 'report.html')).toContain('<strong>6 pages under /blog/</strong>');
});

it('writes a sitemap of the indexable pages, with the dates that were known', async () => {
  using site = await serveSite({
    '/': sound({ body: anchors('/a?x=1&amp;y=2', '/hidden', '/copy', '/moved', '/gone', '/file.pdf', '/soft') }),
    '/a?x=1&y=2': sound(),
    '/hidden': sound({ head: '<meta name=robots content=noindex>' }),
    '/copy': sound({ canonical: '/' }),
    '/moved': redirect(301, '/'),
    '/file.pdf': typed('application/pdf', '%PDF-'),
    '/soft': '<title>Not found</title>',
    '/sitemap.xml': ({ origin }) => `<urlset><url><loc>${origin}/</loc><lastmod>2026-01-31</lastmod></url></urlset>`,
  });
  const { crawl } = await crawler.crawl(site);
  const { entries, flaw } = parseSitemap(site.url('/'), Buffer.from(await stored(crawl.id, 'sitemap.xml')));
  expect(flaw).toBeUndefined();
  expect(entries).toMatchObject([
    { url: site.url('/'), lastmod: '2026-01-31' },
    { url: site.url('/a?x=1&y=2'), lastmod: null },
  ]);
});

it('splits a sitemap that would be too large, under an index', async () => {
  await using database = await Database.open(crawler.ports.capacity);
  await database.run(`
    CREATE TABLE pages AS SELECT 'https://a.test/' || range AS url, true AS indexable, true AS parsed_html, 'soon' AS sitemaps_lastmod FROM range(5);
    CREATE TABLE issues (url VARCHAR, rule VARCHAR)`);
  const names = await writeSitemap(database, crawler.ports.blobs, 99, 'https://a.test/', 2);
  const files = await Promise.all(
    names.map(async (name) => parseSitemap('https://a.test/', Buffer.from(await stored(99, name)))),
  );
  expect(files.map(({ format, entries }) => `${format} ${entries.length}`)).toEqual([
    'sitemapindex 3',
    'urlset 2',
    'urlset 2',
    'urlset 1',
  ]);
  expect(files[0].entries.map(({ url }) => url)).toEqual(names.slice(1).map((name) => `https://a.test/${name}`));
  expect(files[1].entries[0].lastmod).toBeNull();
});
