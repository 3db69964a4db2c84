import starlight from '@astrojs/starlight';
import { defineConfig } from 'astro/config';

export default defineConfig({
  publicDir: 'static',
  outDir: 'public',
  integrations: [
    starlight({
      title: 'Fastify',
      description: 'Guides and reference for the Fastify web framework.',
      sidebar: [
        { label: 'Guides', items: [{ autogenerate: { directory: 'guides' } }] },
        { label: 'Reference', items: [{ autogenerate: { directory: 'reference' } }] },
      ],
    }),
  ],
});
