/** A React app, built by Vite, that fetches each guide as JSON. Every path without a file gets its empty shell. */
import { cp, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { startApache } from '../apache.ts';
import { generate, startProject } from '../generators.ts';
import { HANDBOOK, readHandbook } from '../handbook.ts';
import type { RealSite } from '../site.ts';

const port = 8404;
const CHAPTERS = ['installation.html', 'basic-configuration.html', 'workstation.html', 'security.html'];

export const react: RealSite = {
  name: 'react',
  port,
  debianPackages: ['apache2', 'debian-handbook'],
  sources: ['react', 'generators', 'handbook.ts'],
  crawlFlags: ['--speed', '40', '--render'],

  async build(folder) {
    await startProject(join(import.meta.dirname, 'project'), folder);
    await cp(join(HANDBOOK, 'images'), join(folder, 'static/images'), { recursive: true, dereference: true });
    const guides = await readHandbook(
      { article: ({ slug }) => `/guides/${slug}`, picture: (path) => `/${path}` },
      CHAPTERS,
    );
    const content = join(folder, 'static/content');
    await mkdir(join(content, 'guides'), { recursive: true });
    for (const guide of guides) await writeFile(join(content, `guides/${guide.slug}.json`), JSON.stringify(guide));
    await writeFile(join(content, 'contents.json'), JSON.stringify(guides, ['slug', 'title', 'chapter']));
    await generate('vite', folder);
  },

  serve: (folder) =>
    startApache(
      folder,
      port,
      `FallbackResource /index.html
      AddOutputFilterByType DEFLATE application/json image/svg+xml
      Header set Cache-Control "max-age=600"`,
    ),
};
