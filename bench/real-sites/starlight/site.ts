/** Fastify's manual, built by Astro Starlight and served as a static host would. */
import { cp, glob, mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { startApache } from '../apache.ts';
import { generate, NODE_MODULES, startProject } from '../generators.ts';
import { type RealSite, urlOf } from '../site.ts';

const port = 8403;
const MANUAL = join(NODE_MODULES, 'fastify/docs');

export const starlight: RealSite = {
  name: 'starlight',
  port,
  debianPackages: ['apache2'],
  sources: ['starlight', 'generators'],
  crawlFlags: ['--speed', '40'],

  async build(folder) {
    await startProject(join(import.meta.dirname, 'project'), folder);
    const docs = join(folder, 'src/content/docs');
    // Astro cannot read the size of the manual's diagram, so it is published as it is.
    await cp(join(MANUAL, 'resources'), join(folder, 'static/resources'), { recursive: true });
    for await (const file of glob('**/*.md', { cwd: MANUAL })) {
      const page = join(docs, file.toLowerCase());
      await mkdir(dirname(page), { recursive: true });
      await writeFile(page, toPage(file, await readFile(join(MANUAL, file), 'utf8')));
    }
    // Starlight writes a sitemap, and its guide leaves robots.txt to the owner.
    const robots = `User-agent: *\nAllow: /\n\nSitemap: ${urlOf({ port })}sitemap-index.xml\n`;
    await writeFile(join(folder, 'static/robots.txt'), robots);
    await generate('astro', folder, ['--site', urlOf({ port })]);
  },

  serve: (folder) =>
    startApache(
      folder,
      port,
      `ErrorDocument 404 /404.html
      AddDefaultCharset utf-8
      AddOutputFilterByType DEFLATE image/svg+xml
      Header set Cache-Control "max-age=600"`,
    ),
};

/** Moves the first heading into the front matter, and turns links to files into links to pages. */
function toPage(file: string, markdown: string): string {
  const text = markdown.replace(/<h1.*>Fastify<\/h1>/, '');
  const [heading = '', title = ''] = /^(?:#+ |<h1.*?>)(.+?)(?:<\/h1>)?$/m.exec(text) ?? [];
  const body = text.replace(heading, '').replaceAll(/(?<=\]\(|^\[.+\]:\s+)[\w./-]+\.(md|svg)/gm, (target) => {
    const { pathname } = new URL(target, `file:///${file}`);
    return pathname.toLowerCase().replace(/(\/index)?\.md$/, '/');
  });
  return `---\ntitle: ${JSON.stringify(title.replaceAll('`', ''))}\n---\n${body}`;
}
