/** Reads the Debian Administrator's Handbook as articles, in the plain HTML that an editor would paste. */
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type CheerioAPI, load } from 'cheerio';

export const HANDBOOK = '/usr/share/doc/debian-handbook/html/en-US';

const NUMBERING = /^((Chapter|Appendix|Figure)\s)?[\dA-B]+(\.\d+)*\.\s/;
const KEPT_ATTRIBUTES = ['href', 'src', 'alt', 'colspan', 'rowspan'];
const BLOCKS = 'p, div, pre, ul, ol, dl, table, figure, blockquote';

export interface Article {
  /** The name of its file in the handbook, by which other articles link to it. */
  readonly file: string;
  readonly slug: string;
  readonly title: string;
  readonly chapter: { readonly slug: string; readonly title: string };
  /** Those of its chapter's keywords that it mentions. */
  readonly keywords: readonly string[];
  readonly html: string;
}

export interface Addresses {
  article(article: Article): string;
  /** The path is relative to `HANDBOOK`. */
  picture(path: string): string;
}

/** Returns the articles of the chapters whose files are named, in the book's order, and linked to each other. */
export async function readHandbook(addresses: Addresses, chapterFiles?: readonly string[]): Promise<Article[]> {
  const contents = await readPage('index.html');
  const chapters = contents('.toc .chapter a, .toc .appendix a')
    .toArray()
    .map((link) => link.attribs.href ?? '');
  const articles = (await Promise.all((chapterFiles ?? chapters).map(readChapter))).flat();
  return articles.map((article) => ({ ...article, html: relink(article, articles, addresses) }));
}

async function readChapter(firstFile: string): Promise<Article[]> {
  const articles: Article[] = [];
  let keywords: string[] = [];
  for (let file: string | undefined = firstFile; file === firstFile || file?.startsWith('sect.'); ) {
    const $ = await readPage(file);
    const title = $('title').text().replace(NUMBERING, '').replaceAll(/\s+/g, ' ');
    const slug = file.replace(/^sect\.|\.html$/g, '').replaceAll(/[^a-z\d]+/g, '-');
    if (file === firstFile) keywords = $('meta[name=keywords]').attr('content')?.split(', ') ?? [];
    const html = simplify($);
    const mentioned = keywords.filter((keyword) => html.includes(keyword));
    articles.push({ file, slug, title, chapter: articles[0]?.chapter ?? { slug, title }, keywords: mentioned, html });
    file = $('link[rel=next]').attr('href');
  }
  return articles;
}

async function readPage(file: string): Promise<CheerioAPI> {
  return load(await readFile(join(HANDBOOK, file), 'utf8'));
}

/** Leaves the title out, since each site's template shows it. */
function simplify($: CheerioAPI): string {
  $('#banner, #title, .docnav, .toc, a:not([href])').remove();
  $('.titlepage').first().remove();
  for (const callout of $('img.callout')) $(callout).replaceWith(`(${callout.attribs.alt})`);
  for (const heading of $('h2, h3, h4, h5')) {
    heading.name = `h${Math.max(2, $(heading).parents('.section').length)}`;
    $(heading).text($(heading).text().replace(NUMBERING, ''));
  }
  for (const figure of $('.figure')) {
    const caption = $('<figcaption>').text($(figure).find('.title').text().replace(NUMBERING, ''));
    $(figure).replaceWith($('<figure>').append($(figure).find('img'), caption));
  }
  for (const sidebar of $('.sidebar')) sidebar.name = 'blockquote';
  for (const address of $('div.url')) address.name = 'span';
  for (const paragraph of $('.para')) if ($(paragraph).find(BLOCKS).length === 0) paragraph.name = 'p';
  for (const wrapper of $('div:not(.para), span').toArray().reverse()) $(wrapper).replaceWith($(wrapper).contents());
  for (const element of $('body').find('*')) {
    element.attribs = Object.fromEntries(
      Object.entries(element.attribs).filter(([name]) => KEPT_ATTRIBUTES.includes(name)),
    );
  }
  return ($('body').html() ?? '').replaceAll(/\n\t+/g, ' ');
}

/** A reference to a part of the book that the site lacks becomes text, so that no broken link is planted. */
function relink(article: Article, articles: readonly Article[], addresses: Addresses): string {
  const $ = load(article.html, null, false);
  for (const link of $('a')) {
    const { href = '' } = link.attribs;
    if (URL.canParse(href)) continue;
    const target = articles.find(({ file }) => file === href.split('#')[0]);
    if (target && target !== article) link.attribs.href = addresses.article(target);
    else $(link).replaceWith($(link).contents());
  }
  for (const { attribs } of $('img')) attribs.src = addresses.picture(attribs.src ?? '');
  return $.html();
}
