import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { GENERATED } from '../../docs/generate.ts';
import { parseConfig } from '../../shared/crawl/config.ts';

const read = (name) => readFileSync(join(import.meta.dirname, '../../docs', name), 'utf8');

it.each(Object.keys(GENERATED))('has docs/%s as `npm run docs` writes it', (name) => {
  expect(read(name)).toBe(GENERATED[name]);
});

it('documents every setting', () => {
  const settings = Object.keys(parseConfig({ start_url: 'https://shop.test/' }));
  expect(
    settings.filter(
      (key) =>
        !['crawling.md', 'auditing.md', 'rendering.md', 'monitoring.md'].map(read).join().includes(`| \`${key}\` |`),
    ),
  ).toEqual([]);
});

it('has no link to a page or a heading that is not there', () => {
  const docs = join(import.meta.dirname, '../../docs');
  const anchorsOf = (name) =>
    read(name)
      .match(/(?<=^#+ ).*/gm)
      .map((heading) =>
        heading
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
  const broken = ['../README.md', ...readdirSync(docs).filter((name) => name.endsWith('.md'))].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(docs, target)) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
