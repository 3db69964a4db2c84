import { beforeAll, expect, it } from 'vitest';
import { resultKey } from '../../shared/crawl/keys.ts';
import { useAuditor } from '../support/crawler.ts';
import { judge, NOINDEX, named, page, soundSite } from './site.ts';

const crawler = useAuditor();
const bare = (head) => `<!doctype html><title>Short</title>${head}<p>A few words.`;
const routes = {
  ...soundSite(10, (n) => ({
    title: `Note ${n} of a very long series about walking, weather, windows and the long way home again`,
    social: '',
    body: `<footer>${named('/privacy', '/login', '/notes/1?print=1', '/hidden')} <a href=/tag/link>link</a> <a href="#cookies" onclick="ask()">Cookies</a></footer>`,
  })),
  '/privacy': bare(NOINDEX),
  '/login': bare(NOINDEX),
  '/hidden': bare(NOINDEX),
  '/notes/1?print=1': bare('<link rel=canonical href=/notes/1>'),
  '/tag/link': page(),
};
let result;
beforeAll(async () => {
  result = await judge(crawler, routes);
});

it('says nothing of the content of a page that is kept out of the index', () => {
  expect(result.rules('/privacy')).toEqual(['noindex']);
  expect(result.rules('/notes/1?print=1').sort()).toEqual(['canonical_relative', 'canonicalised']);
});

it('warns only of the noindex that may be a mistake', () => {
  expect(result.rows('noindex').map(({ url, severity, folded }) => [url, severity, folded])).toEqual([
    ['/hidden', 'warning', false],
    ['/login', 'info', true],
    ['/privacy', 'info', true],
  ]);
  expect(result.problems[0]).toMatchObject({
    rule: 'noindex',
    urls: 1,
    findings: 1,
    folded: false,
    folded_findings: 2,
  });
});

it('gives one finding for one cause, and none for a tag or a button', () => {
  expect(result.rules('/notes/4').filter((rule) => /title_too|generic_anchor|fragment/.test(rule))).toEqual([
    'title_too_long',
  ]);
  expect(result.rows('link_to_non_indexable').filter(({ target }) => /login|privacy/.test(target))).toEqual([]);
});

it('keeps the rows of a matter of taste, and folds it once', async () => {
  expect(result.rows('missing_twitter_card')).toHaveLength(11);
  expect(result.fixes).toEqual({ error: 0, warning: 1, info: 1 });
  const report = Buffer.from(await crawler.ports.blobs.get(resultKey(result.crawl.id, 'report.md'))).toString();
  const [open, folded] = report.split('<details>');
  expect([open, folded].map((part) => part.split('missing_twitter_card').length - 1)).toEqual([0, 1]);
});

it('reports in full what the user names', async () => {
  const full = await judge(crawler, routes, {
    rules: { noindex: true, title_too_wide: true, missing_h1: true, missing_twitter_card: true },
  });
  expect(full.rows('noindex').map(({ severity }) => severity)).toEqual(['warning', 'warning', 'warning']);
  expect(full.rows('title_too_wide')).toHaveLength(11);
  expect(full.rules('/login')).toContain('missing_h1');
  expect(full.problems.find(({ rule }) => rule === 'missing_twitter_card').folded).toBe(false);
});

it('names a template for where its pages are', () => {
  expect(result.page('/notes/4').template_name).toBe('/notes/* (11 pages)');
});

it('lays a title that archives repeat at their door, as one fix', async () => {
  const tags = ['/tag/a', '/tag/b', '/tag/c', '/tag/d', '/tag/e'];
  const { rows, problems } = await judge(crawler, {
    ...soundSite(4, (n) => ({ title: `Note number ${n}`, body: named(tags) })),
    ...Object.fromEntries(tags.map((path, at) => [path, page(at < 2 ? { title: `Note number ${at + 1}` } : {})])),
  });
  expect(
    rows('duplicate_title')
      .filter(({ folded }) => !folded)
      .map(({ url }) => url),
  ).toEqual(['/tag/a', '/tag/b']);
  expect(problems[0]).toMatchObject({ rule: 'duplicate_title', urls: 2, fixes: 1 });
});
