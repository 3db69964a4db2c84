import { sitemapDocument } from '../../report/sitemap.ts';
import { xmlText } from '../../text/xml.ts';
import { isHttp, originOf } from '../../url/resolve.ts';
import { FORMAT_VERSION } from '../../version.ts';
import { MANIFEST, type Totals } from '../kinds.ts';
import { unescaped } from '../names.ts';
import type { Tree } from '../output/output.ts';
import { assignPaths, escapePath, START_PAGE } from '../paths.ts';
import type { File, Site } from '../site.ts';
import { locateIn, startPage, totalsOf } from './mirror.ts';
import { forwardingPage, plainPage } from './pages.ts';

const NOT_FOUND = '404.html';
/** Ours, and those that a host would obey. */
const RESERVED = [MANIFEST, '_redirects', 'sitemap.xml', '_headers', '_worker.js', 'netlify.toml', 'vercel.json'];
const URLS_PER_SITEMAP = 50_000;

interface Redirect {
  readonly from: string;
  readonly to: string;
  readonly status: number;
}

/** A mirror for the top of a static host, which serves as many of the site's own paths as it can. */
export async function writeDeploy(site: Site, tree: Tree): Promise<Totals> {
  const { homeUrl } = site.stored;
  const files = [...site.files.values()].sort((one, other) => (one.url < other.url ? -1 : 1));
  const ownPath = (url: string): string | undefined => {
    const { host, pathname, search, hash } = new URL(url);
    return host === new URL(homeUrl).host && search + hash === '' ? pathname : undefined;
  };
  const answered = new Set(files.flatMap(({ url }) => ownPath(url) ?? []).map(placeOf));
  const moved = [...site.redirects.keys()]
    .sort()
    .filter((url) => !answered.has(placeOf(ownPath(url) ?? '')) && ownPath(url));
  const forwarded = moved.filter((url) => site.find({ url, fragment: '' })?.file.isPage !== false);
  const sitemaps = Array.from(
    { length: Math.ceil(files.length / URLS_PER_SITEMAP) },
    (_, at) => `sitemap-${at + 1}.xml`,
  );
  const ownsNotFound = answered.has(`/${NOT_FOUND}`);
  const paths = assignPaths([...files, ...forwarded.map((url) => ({ url, contentType: 'text/html', isSpare: true }))], {
    homeUrl,
    isForHosting: true,
    reserved: [...RESERVED, ...sitemaps, ...(ownsNotFound ? [] : [NOT_FOUND])],
  });
  const hrefOf = ({ url }: Pick<File, 'url'>): string =>
    `/${escapePath(paths.get(url) as string)}`.replace(/\/index\.html$/, '/');

  const served = new Set(files.map((file) => placeOf(hrefOf(file))));
  const redirects: Redirect[] = [];
  const written = new Set(files.map(({ url }) => paths.get(url)));
  for (const url of [...moved, ...files.map((file) => file.url)]) {
    const from = ownPath(url);
    const found = site.find({ url, fragment: '' });
    const { redirect_location, status_code: status = 301 } = site.redirects.get(url) ?? {};
    // Any other on this site would lead back to the host that is being made.
    const elsewhere =
      redirect_location && new URL(redirect_location).host !== new URL(url).host ? redirect_location : '';
    const to = found ? hrefOf(found.file) + found.fragment : isHttp(elsewhere) && elsewhere;
    if (from === undefined || !to || served.has(placeOf(from))) continue;
    served.add(placeOf(from));
    redirects.push({ from, to, status: status < 300 ? 302 : status });
    // For a host that knows no `_redirects`.
    if (!site.redirects.has(url) || !paths.has(url) || placeOf(hrefOf({ url })) !== placeOf(from)) continue;
    await tree.add(paths.get(url) as string, forwardingPage(to));
    written.add(paths.get(url));
  }

  const notFound = ownsNotFound ? undefined : site.notFound;
  for await (const [file, stored] of site.contents(notFound && [notFound])) {
    const content = site.relink(file, stored, locateIn(site, hrefOf), { keepsCrossOrigin: true });
    await tree.add(file === notFound ? NOT_FOUND : (paths.get(file.url) as string), content);
  }
  if (!ownsNotFound && notFound === undefined)
    await tree.add(NOT_FOUND, plainPage('Not found', '<h1>Not found</h1>\n<p><a href="/">Go to the home page</a></p>'));
  if (!written.has(START_PAGE)) await tree.add(START_PAGE, startPage(site, hrefOf));
  // Without it, GitHub Pages leaves out what begins with `_`.
  await tree.add('.nojekyll', '');
  await tree.add('_redirects', redirects.map(ruleOf).join(''));
  const listed = files.filter(({ isPage, entry }) => isPage && entry.indexable).map(hrefOf);
  await addSitemaps(tree, originOf(homeUrl), listed, sitemaps);
  const described = files.map((file) => ({
    url: file.url,
    path: paths.get(file.url),
    href: hrefOf(file),
    contentType: file.contentType,
    fetchedAt: new Date(file.entry.fetched_at).toISOString(),
  }));
  await tree.add(MANIFEST, JSON.stringify({ format: FORMAT_VERSION, homeUrl, files: described, redirects }, null, 1));
  return totalsOf(site);
}

/** Equal for the paths that a static host answers with one file. */
function placeOf(path: string): string {
  return unescaped(path).replace(/\/(?:index\.html)?$/, '');
}

/** https://docs.netlify.com/manage/routing/redirects/redirect-options/, where `:` and `*` are patterns. */
function ruleOf({ from, to, status }: Redirect): string {
  return `${from.replaceAll(':', '%3A').replaceAll('*', '%2A')} ${to} ${status}\n`;
}

async function addSitemaps(
  tree: Tree,
  origin: string,
  hrefs: readonly string[],
  names: readonly string[],
): Promise<void> {
  const entriesOf = (tag: string, all: readonly string[]): string[] =>
    all.map((href) => `<${tag}><loc>${xmlText(origin + href)}</loc></${tag}>\n`);
  if (hrefs.length <= URLS_PER_SITEMAP)
    return tree.add('sitemap.xml', sitemapDocument('urlset', entriesOf('url', hrefs)));
  const parts = names.slice(0, Math.ceil(hrefs.length / URLS_PER_SITEMAP));
  for (const [at, name] of parts.entries()) {
    const some = hrefs.slice(at * URLS_PER_SITEMAP, (at + 1) * URLS_PER_SITEMAP);
    await tree.add(name, sitemapDocument('urlset', entriesOf('url', some)));
  }
  const index = entriesOf(
    'sitemap',
    parts.map((name) => `/${name}`),
  );
  await tree.add('sitemap.xml', sitemapDocument('sitemapindex', index));
}
