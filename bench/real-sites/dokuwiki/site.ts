/** A wiki on Debian's DokuWiki, which anyone may read and only its users may edit. */
import { execFileSync } from 'node:child_process';
import { cp, mkdir, utimes, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { run } from '../../measure.ts';
import { letApacheWrite, PHP_PACKAGES, startApache, WITH_PHP } from '../apache.ts';
import { type Article, HANDBOOK, readHandbook } from '../handbook.ts';
import { type RealSite, urlOf } from '../site.ts';

const port = 8402;
const CHAPTERS = ['installation', 'packaging-system', 'apt', 'unix-services', 'network-services', 'workstation'];
const DATA_FOLDERS = 'attic cache index locks log media media_attic media_meta meta pages tmp'.split(' ');
/** DokuWiki marks a page noindex for five days after it was changed. */
const WRITTEN_AT = new Date('2024-03-01T12:00:00Z');

const isOpening = ({ slug, chapter }: Article) => slug === chapter.slug;
const idOf = (article: Article) => `${article.chapter.slug}:${isOpening(article) ? 'start' : article.slug}`;
const listOf = (articles: Article[]) => articles.map((one) => `  * [[:${idOf(one)}|${one.title}]]\n`).join('');

export const dokuwiki: RealSite = {
  name: 'dokuwiki',
  port,
  debianPackages: [...PHP_PACKAGES, 'dokuwiki', 'debian-handbook', 'pandoc'],
  sources: ['dokuwiki', 'handbook.ts'],
  crawlFlags: ['--speed', '40'],

  async build(folder) {
    await copyProgram(folder);
    await writePages(join(folder, 'data'));
    const root = join(folder, 'public');
    await writeFile(
      join(root, 'robots.txt'),
      `User-agent: *\nDisallow:\n\nSitemap: ${urlOf({ port })}doku.php?do=sitemap\n`,
    );
    await run('php', ['bin/indexer.php', '--quiet'], { cwd: root });
    const env = { ...process.env, WIKI_URL: urlOf({ port }) };
    await run('php', [join(import.meta.dirname, 'write-sitemap.php')], { cwd: root, env });
    await letApacheWrite(join(folder, 'data'));
  },

  serve: (folder) =>
    startApache(folder, port, `${WITH_PHP}\n<Directory "${folder}/public">\nAllowOverride All\n</Directory>`),
};

/** Makes a copy that has its own settings and data, so that the system's wiki is left alone. */
async function copyProgram(folder: string): Promise<void> {
  const isPublic = (path: string) => !/^(testing|.*\.auth\.php|.*local\.php)$/.test(basename(path));
  const options = { recursive: true, dereference: true, filter: isPublic };
  await cp('/usr/share/dokuwiki', join(folder, 'public'), options);
  await cp('/etc/dokuwiki', join(folder, 'conf'), options);
  await cp(join(import.meta.dirname, 'local.php'), join(folder, 'conf/local.php'));
  await writeFile(join(folder, 'conf/acl.auth.php'), '* @ALL 1\n* @user 8\n');
  await writeFile(join(folder, 'conf/users.auth.php'), '');
  await writeFile(join(folder, 'public/inc/preload.php'), "<?php define('DOKU_CONF', dirname(__DIR__, 2) . '/conf/');");
  for (const name of DATA_FOLDERS) await mkdir(join(folder, 'data', name), { recursive: true });
}

/** Pandoc falls back on HTML for nested blocks, which a wiki with the default settings would show as code. */
function toWikiText(html: string): string {
  const input = html.replaceAll(/<\/?blockquote>/g, '');
  const text = execFileSync('pandoc', ['--from=html', '--to=dokuwiki'], { input, encoding: 'utf8' });
  return text.replaceAll(/<HTML>.*?<\/HTML>/gs, '');
}

async function writePages(data: string): Promise<void> {
  const pictures = new Set<string>();
  const articles = await readHandbook(
    {
      article: (article) => `:${idOf(article)}`,
      picture(path) {
        pictures.add(path);
        return `:pictures:${basename(path).toLowerCase()}`;
      },
    },
    CHAPTERS.map((name) => `${name}.html`),
  );
  for (const path of pictures)
    await cp(join(HANDBOOK, path), join(data, 'media/pictures', basename(path).toLowerCase()));

  const writePage = async (id: string, title: string, text: string) => {
    const file = join(data, 'pages', `${id.replaceAll(':', '/')}.txt`);
    await mkdir(dirname(file), { recursive: true });
    await writeFile(file, `====== ${title} ======\n\n${text}`);
    await utimes(file, WRITTEN_AT, WRITTEN_AT);
  };
  for (const article of articles) {
    const sections = articles.filter((one) => one.chapter.slug === article.slug && !isOpening(one));
    const contents = sections.length > 0 ? `\n===== In this chapter =====\n\n${listOf(sections)}` : '';
    await writePage(idOf(article), article.title, toWikiText(article.html) + contents);
  }
  const welcome = 'This wiki explains how to install Debian, keep it up to date and run services on it.';
  await writePage('start', 'Debian Admin Wiki', `${welcome}\n\n${listOf(articles.filter(isOpening))}`);
}
