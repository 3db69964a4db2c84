import { isMarked } from '../../verdict/marks.ts';
import { isTheOriginal } from '../excuses.ts';
import { each, eachDuplicate } from '../findings.ts';
import { type Rule, tunable } from '../rule.ts';

const TITLE_WITH_LENGTH = `title_length || ' characters: ' || if(title_length > 200, left(title, 200) || '…', title)`;
/** Chinese, Japanese and Korean characters are twice as wide as letters, and say as much more. */
function isShorter(text: string, length: string, min: number): string {
  const wide = `length(regexp_replace(${text}, '[^\\p{Han}\\p{Hiragana}\\p{Katakana}\\p{Hangul}]+', '', 'g'))`;
  return `${length} < ${min} AND ${length} + if(strlen(${text}) = ${length}, 0, ${wide}) < ${min}`;
}

export const TITLE_RULES: Rule[] = [
  {
    id: 'missing_title',
    category: 'titles_and_headings',
    severity: 'error',
    title: 'Page has no title',
    why: 'The title is the headline of a search result and the label of a tab. Without one, search engines make one up.',
    fix: 'Add a <title> to the head that says what this page, and no other, is about.',
    weight: 2,
    isAboutContent: true,
    findings: each('html_pages', {
      where: 'title IS NULL',
      details: `if(num_titles = 0, 'No <title> element', 'The <title> is empty')`,
    }),
  },
  {
    id: 'multiple_titles',
    category: 'titles_and_headings',
    severity: 'warning',
    title: 'Page has several titles',
    why: 'Browsers show the first, and search engines may take any of them.',
    fix: 'Keep one <title>. The extra one usually comes from a second template or a plugin.',
    isAboutContent: true,
    findings: each('html_pages', { where: 'num_titles > 1', details: `num_titles || ' <title> elements'` }),
  },
  {
    id: 'duplicate_title',
    category: 'titles_and_headings',
    severity: 'warning',
    title: 'Title is shared with other pages',
    why: 'Searchers cannot tell the pages apart, and the pages compete for the same searches.',
    fix: 'Give each page a title of its own. If they are really one page, point their canonicals at one URL.',
    weight: 1.5,
    isAboutContent: true,
    followsFrom: ['duplicate_content', 'soft_404', 'url_twins'],
    foldWhen: isTheOriginal('title'),
    findings: eachDuplicate('title', 'title'),
  },
  tunable(30, 'characters', (min) => ({
    id: 'title_too_short',
    category: 'titles_and_headings',
    severity: 'info',
    title: `Title is under ${min} characters`,
    why: 'A very short title leaves out words that people search for, and gives them little reason to click.',
    fix: 'Say what the page offers, in the words that people would search for.',
    isTaste: true,
    isAboutContent: true,
    findings: each('html_pages', { where: isShorter('title', 'title_length', min), details: TITLE_WITH_LENGTH }),
  })),
  tunable(60, 'characters', (max) => ({
    id: 'title_too_long',
    category: 'titles_and_headings',
    severity: 'info',
    title: `Title is over ${max} characters`,
    why: 'Search results cut a long title short, or replace it.',
    fix: 'Shorten it, and put the words that matter most first.',
    isAboutContent: true,
    isTaste: true,
    findings: each('html_pages', { where: `title_length > ${max}`, details: TITLE_WITH_LENGTH }),
  })),
  {
    id: 'missing_meta_description',
    category: 'titles_and_headings',
    severity: 'warning',
    title: 'Page has no meta description',
    why: 'Search engines then quote whatever text they find, which is seldom the best invitation to click.',
    fix: 'Add <meta name="description"> with a sentence or two about this page.',
    isAboutContent: true,
    followsFrom: ['empty_page', 'soft_404'],
    findings: each('html_pages', {
      where: 'meta_description IS NULL',
      details: `if(num_meta_descriptions = 0, 'No meta description', 'The meta description is empty')`,
    }),
  },
  {
    id: 'duplicate_meta_description',
    category: 'titles_and_headings',
    severity: 'warning',
    title: 'Meta description is shared with other pages',
    why: 'A description that fits many pages says little about any of them, so search engines tend to pass it over.',
    fix: "Write one for each page, or have the template build it from the page's own content.",
    isAboutContent: true,
    followsFrom: ['duplicate_content', 'duplicate_title', 'soft_404', 'url_twins'],
    foldWhen: `${isMarked('url', 'is_aside')} OR ${isTheOriginal('meta_description')}`,
    findings: eachDuplicate('meta_description', 'description'),
  },
  tunable(160, 'characters', (max) => ({
    id: 'meta_description_too_long',
    category: 'titles_and_headings',
    severity: 'info',
    title: `Meta description is over ${max} characters`,
    why: 'Search results show only its beginning.',
    fix: 'Shorten it, or make its first sentence stand alone.',
    isTaste: true,
    isAboutContent: true,
    findings: each('html_pages', {
      where: `description_length > ${max}`,
      details: `description_length || ' characters'`,
    }),
  })),
  tunable(580, 'pixels', (max) => ({
    id: 'title_too_wide',
    category: 'titles_and_headings',
    severity: 'info',
    title: `Title is over ${max} pixels wide`,
    why: 'Search results have room for a width, not for a number of letters, and cut off the rest.',
    fix: 'Shorten it, or write less of it in capitals.',
    isAboutContent: true,
    yieldsTo: ['title_too_long'],
    isTaste: true,
    findings: each('html_pages', {
      where: `title_width > ${max}`,
      details: `title_width || ' pixels: ' || left(title, 200)`,
    }),
  })),
  tunable(70, 'characters', (min) => ({
    id: 'meta_description_too_short',
    category: 'titles_and_headings',
    severity: 'info',
    title: `Meta description is under ${min} characters`,
    why: 'It leaves most of its room in search results unused, and is more often replaced.',
    fix: 'Add what the reader will find on the page.',
    isTaste: true,
    isAboutContent: true,
    findings: each('html_pages', {
      where: isShorter('meta_description', 'description_length', min),
      details: `description_length || ' characters'`,
    }),
  })),
  {
    id: 'multiple_meta_descriptions',
    category: 'titles_and_headings',
    severity: 'warning',
    title: 'Page has several meta descriptions',
    why: 'Search engines may take any of them, or run them together.',
    fix: 'Keep one. The extra one usually comes from a second template or a plugin.',
    weight: 0.75,
    isAboutContent: true,
    findings: each('html_pages', {
      where: 'num_meta_descriptions > 1',
      details: `num_meta_descriptions || ' meta descriptions'`,
    }),
  },
];
