import type { Declarations, HtmlFacts } from '../../extract/facts.ts';
import { extractPage } from '../../extract/page.ts';
import { detectTechnologies } from '../../insight/technologies/detect.ts';
import { inScope, scopeOf } from '../../url/scope.ts';
import { FORMAT_VERSION } from '../../version.ts';
import { RENDERED_HEADERS } from '../assets.ts';
import { MANIFEST, type Totals } from '../kinds.ts';
import type { Tree } from '../output/output.ts';
import { assignPaths, escapePath, relativePath } from '../paths.ts';
import type { Locate } from '../relink/body.ts';
import { kindOf } from '../relink/relink.ts';
import type { File, Site } from '../site.ts';
import type { Stored } from '../stored.ts';
import { mainTextOf } from './main-text.ts';
import { locateIn, totalsOf } from './mirror.ts';

/** The first of these that the home page shows is what built it. */
const FRAMEWORKS = ['Site generator', 'Web framework', 'CMS', 'JavaScript framework'] as const;

/** Each page's main text in `pages/` and what it says of itself in `metadata/`. All else is in `assets/`, as it came. */
export async function writeExtracted(site: Site, tree: Tree): Promise<Totals> {
  const { homeUrl, crawl } = site.stored;
  const files = [...site.files.values()].sort((one, other) => (one.url < other.url ? -1 : 1));
  const [pages, assets] = [files.filter(({ isPage }) => isPage), files.filter(({ isPage }) => !isPage)];
  const texts = assignPaths(pages, { homeUrl, pageExtension: '.md' });
  const facts = assignPaths(pages, { homeUrl, pageExtension: '.json' });
  const others = assignPaths(assets, { homeUrl });
  const pathOf = ({ url, isPage }: File): string => (isPage ? `pages/${texts.get(url)}` : `assets/${others.get(url)}`);
  const factsPathOf = ({ url }: File): string => `metadata/${facts.get(url)}`;
  const scope = scopeOf([homeUrl, ...pages.map(({ url }) => url)], crawl.config.crawl_subdomains);
  const missing = new Set<string>();
  const { home } = site;
  let framework = 'static';

  for await (const [file, stored] of site.contents()) {
    const path = pathOf(file);
    const locate = locateIn(site, (target) => escapePath(relativePath(path, pathOf(target))));
    const noting: Locate = (reference) => {
      const href = locate(reference);
      const isAsset = kindOf(reference.role) !== undefined;
      if (href === undefined && isAsset && inScope(scope, reference.url)) missing.add(reference.url);
      return href;
    };
    if (!file.isPage) {
      if (file.contentType === 'text/css') site.relink(file, stored, noting);
      await tree.add(path, stored.bytes);
      continue;
    }
    const metadata = metadataOf(
      file,
      site.relink(file, stored, () => undefined),
    );
    await tree.add(path, `${frontMatterOf(metadata)}\n${mainTextOf(site.relink(file, stored, noting))}\n`);
    await tree.add(factsPathOf(file), `${JSON.stringify(metadata, null, 2)}\n`);
    if (file === home) framework = frameworkOf(stored) ?? framework;
  }

  const totals = { ...totalsOf(site), missing: missing.size, framework };
  const manifest = {
    format: FORMAT_VERSION,
    homeUrl,
    framework,
    pages: pages.map((file) => ({ url: file.url, path: pathOf(file), metadata: factsPathOf(file) })),
    assets: assets.map((file) => ({ url: file.url, path: pathOf(file), contentType: file.contentType })),
    missing: [...missing].sort(),
  };
  await tree.add(MANIFEST, JSON.stringify(manifest, null, 1));
  return totals;
}

function metadataOf({ url, entry }: File, html: Buffer): Record<string, unknown> {
  const facts: Declarations & HtmlFacts = Object.assign({}, ...extractPage(url, RENDERED_HEADERS, html).facts);
  return {
    url,
    title: facts.title,
    description: facts.meta_description,
    language: facts.lang,
    canonical: facts.canonicals[0] ?? null,
    fetchedAt: new Date(entry.fetched_at).toISOString(),
    rendered: entry.kind === 'rendered',
    wordCount: facts.word_count,
    headings: Object.fromEntries(facts.headings.map((texts, level) => [`h${level + 1}`, texts])),
    meta: facts.meta_tags,
    openGraph: facts.og_tags,
    twitter: facts.twitter_tags,
    structuredData: facts.structured_data,
  };
}

/** A JSON string is also YAML, but for a few characters that YAML wants escaped. */
function frontMatterOf(metadata: Record<string, unknown>): string {
  const lines = ['url', 'title', 'description', 'language', 'fetchedAt']
    .filter((name) => metadata[name] !== null)
    .map((name) => `${name}: ${JSON.stringify(metadata[name]).replace(/[\x7f-\x9f\u2028\u2029\ufffe\uffff]/g, ' ')}\n`);
  return `---\n${lines.join('')}---\n`;
}

function frameworkOf({ url, headers, bytes }: Stored): string | undefined {
  const found = detectTechnologies({ url, headers, body: bytes });
  const [first] = FRAMEWORKS.flatMap((category) => found.filter(({ categories }) => categories.includes(category)));
  return first?.name.toLowerCase().replace(/[^a-z\d]/g, '');
}
