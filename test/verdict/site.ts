import { readOverview } from '../../shared/report/overview.ts';
import { gzipped, sound } from '../audit/sound.ts';
import { range, serveSite, typed, urlset } from '../support/site.ts';

export const NOINDEX = '<meta name=robots content=noindex>';
export const named = (...paths) =>
  paths
    .flat()
    .map((path) => `<a href="${path}">About ${path}</a>`)
    .join(' ');
export const notes = (count) => range(count, (at) => `/notes/${at + 1}`);
export const page = (parts) => gzipped(sound({ ...parts, body: `${named('/')}${parts?.body ?? ''}` }));
export const all = (paths, route) => Object.fromEntries(paths.map((path) => [path, route]));

/** A home page and `count` notes, all in the sitemap and with nothing wrong. `change(n)` alters page n; the home page is 0. */
export function soundSite(count, change = (_) => ({}), robots = 'User-agent: *\nAllow: /') {
  const paths = ['/', ...notes(count)];
  const pages = paths.map((path, n) => {
    const { links = n === 0 ? notes(count) : [], body = '', ...parts } = change(n) ?? {};
    return [path, page({ ...parts, body: named(links) + body })];
  });
  return {
    '/robots.txt': ({ origin }) => typed('text/plain', `${robots}\nSitemap: ${origin}/sitemap.xml`),
    '/sitemap.xml': ({ origin }) => urlset(origin, ...paths),
    ...Object.fromEntries(pages),
  };
}

export async function judge(crawler, routes, settings = {}) {
  using site = await serveSite(routes);
  const result = await crawler.crawl(site, { max_retries: 0, ...settings });
  const rows = (id) =>
    result.issues.filter(({ rule }) => rule === id).map((row) => ({ ...row, url: row.url.replace(site.origin, '') }));
  return { ...result, ...(await readOverview(crawler.ports.blobs, result.crawl.id)), rows, site };
}
