import { hash } from 'node:crypto';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { build, type Metafile, transform } from 'esbuild';

/** This file runs from `dist/infra`, and the app is bundled from its source. */
const ROOT = join(import.meta.dirname, '../..');
const SOURCE = join(ROOT, 'web/app');
const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;

/** Writes the web app and the GraphQL explorer to each of `folders`. */
export async function bundleDashboard(folders: readonly string[]): Promise<void> {
  const files = new Map([
    ...(await bundlePage(SOURCE, 'index.html')),
    ...(await bundlePage(join(SOURCE, 'graphql'), 'explorer.html')),
  ]);
  // Other sites name this one, so it has no hash.
  const searchBox = await transform(await readFile(join(SOURCE, 'search-box.ts')), {
    loader: 'ts',
    format: 'esm',
    minify: true,
  });
  files.set('search-box.js', searchBox.code);
  for (const folder of folders) {
    await mkdir(join(folder, 'assets'), { recursive: true });
    for (const [path, text] of files) await writeFile(join(folder, path), text);
  }
}

/** A page and its `assets/`, with a hash of its content in each name. */
async function bundlePage(source: string, pageName: string): Promise<[path: string, text: string][]> {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [join(source, 'main.tsx'), join(SOURCE, 'icon.svg')],
    entryNames: '[name]-[hash]',
    outdir: 'assets',
    loader: { '.svg': 'copy' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome126', 'firefox128', 'safari18'],
    legalComments: 'none',
    metafile: true,
    write: false,
    logLevel: 'warning',
  });
  const notices = await licenceNotices(metafile);
  const assets = new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
  assets.set(`licences-${hash('sha256', notices).slice(0, 8)}.txt`, notices);
  // The page names each asset by its extension, of which there is one each.
  const page = (await readFile(join(source, 'index.html'), 'utf8')).replace(
    /(?<=\/app\/assets\/)\*(\.\w+)/g,
    (_, extension) => [...assets.keys()].find((name) => extname(name) === extension) as string,
  );
  return [[pageName, page], ...[...assets].map(([name, text]): [string, string] => [`assets/${name}`, text])];
}

/** The licence of each package that is in the bundle. */
async function licenceNotices({ outputs }: Metafile): Promise<string> {
  const inputs = Object.values(outputs).flatMap((output) => Object.keys(output.inputs));
  const packages = new Set(inputs.flatMap((path) => PACKAGE_FOLDER.exec(path)?.[0] ?? []));
  const notices = [...packages].sort().map(async (path) => {
    const folder = join(ROOT, path);
    const { name, version, license } = JSON.parse(await readFile(join(folder, 'package.json'), 'utf8'));
    const file = (await readdir(folder)).find((one) => /^(?:un)?licen[cs]e/i.test(one));
    const text = file === undefined ? '' : await readFile(join(folder, file), 'utf8');
    return `${name} ${version} (${license})\n\n${text}`.trim();
  });
  return `${(await Promise.all(notices)).join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
}
