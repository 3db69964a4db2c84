import { NEAR_DUPLICATE_THRESHOLD } from '../../extract/sketch.ts';
import { literals } from '../../query/sql.ts';
import { isMarked } from '../../verdict/marks.ts';
import { isListing } from '../../verdict/url-kinds.ts';
import { IS_OPTIONAL, isTheOriginal } from '../excuses.ts';
import { each, eachDuplicate, firstOf } from '../findings.ts';
import { type Rule, tunable } from '../rule.ts';

/** What editors and project generators leave behind. */
const PLACEHOLDER_TITLES = [
  'untitled',
  'untitled document',
  'untitled page',
  'insert title here',
  'react app',
  'create next app',
  'vite app',
  'vite + react',
  'vite + react + ts',
];

/** Of a page and an archive that repeats it, the archive is what must change. */
const IS_THE_BETTER_TWIN = `(NOT ${IS_OPTIONAL} AND ${isMarked('similar_page', 'is_optional')}
  OR NOT ${isListing('url')} AND ${isListing('similar_page')})`;

export const CONTENT_RULES: Rule[] = [
  tunable(300, 'words', (min) => ({
    id: 'thin_content',
    category: 'content',
    severity: 'info',
    title: `Page has under ${min} words`,
    why: 'A page with little text gives search engines little to match a search with.',
    fix: 'If it is meant to rank, answer the reader more fully, or merge it with a related page. A contact page may be short.',
    isLaborious: true,
    isTaste: true,
    isAboutContent: true,
    yieldsTo: ['empty_page', 'soft_404'],
    findings: each('html_pages', {
      where: `word_count < ${min}`,
      details: `word_count || if(word_count = 1, ' word', ' words')`,
    }),
  })),
  {
    id: 'duplicate_content',
    category: 'content',
    severity: 'warning',
    title: 'Page is an exact copy of another',
    why: 'Search engines show one of the copies, perhaps not the one that you want, and links are split between them.',
    fix: 'Redirect the copies to one URL, or point their canonicals at it.',
    isLaborious: true,
    weight: 2,
    followsFrom: ['soft_404', 'url_twins'],
    foldWhen: isTheOriginal('content_hash'),
    findings: eachDuplicate('content_hash', 'text'),
  },
  tunable(
    NEAR_DUPLICATE_THRESHOLD,
    'of the phrases',
    () => ({
      id: 'near_duplicate_content',
      category: 'content',
      severity: 'warning',
      title: 'Page is almost a copy of another',
      why: 'Pages that differ in a few words compete with each other, and search engines may index only one.',
      fix: 'Merge them, point their canonicals at the best one, or give each content of its own.',
      isLaborious: true,
      followsFrom: ['duplicate_content', 'soft_404'],
      foldWhen: `url IN (SELECT url FROM pages WHERE similar_page IS NOT NULL AND ${IS_THE_BETTER_TWIN})`,
      // The analysis applies the threshold.
      findings: each('indexable_pages', {
        where: 'similar_page IS NOT NULL',
        details: `'About ' || least(99, round(similar_page_similarity * 100)::INTEGER) || '% the same as ' || similar_page`,
      }),
    }),
    [0.75, 1],
  ),
  {
    id: 'empty_page',
    category: 'content',
    severity: 'warning',
    title: 'Page is empty',
    why: 'Visitors see nothing, and search engines treat it as an error.',
    fix: 'Find out why the template wrote nothing, or answer 404 if there is nothing to show.',
    weight: 2,
    isAboutContent: true,
    findings: each('html_pages', {
      where: `word_count = 0 AND num_img = 0 AND NOT is_app_shell AND meta_refresh_url IS NULL AND refresh_header_url IS NULL
        AND url NOT IN (SELECT origin FROM links WHERE type = 'frame')`,
      details: `'No text and no image'`,
    }),
  },
  tunable(
    10,
    'percent',
    (min) => ({
      id: 'low_text_ratio',
      category: 'content',
      severity: 'info',
      title: `Text is under ${min}% of the HTML`,
      why: 'Nearly all that is downloaded is markup, styles or scripts, which slows the page and says nothing.',
      fix: 'Move inline styles, scripts and data to files that can be cached.',
      isLaborious: true,
      isTaste: true,
      isAboutContent: true,
      findings: each('html_pages', {
        where: `word_count > 0 AND text_to_code * 100 < ${min}`,
        details: `format('{:.1f}% is text', floor(text_to_code * 1000) / 10)`,
      }),
    }),
    [0, 100],
  ),
  {
    id: 'placeholder_text',
    category: 'content',
    severity: 'warning',
    title: 'Page shows placeholder text',
    why: 'It tells visitors and search engines that the page was never finished.',
    fix: 'Replace it with real text, or take the page down.',
    isAboutContent: true,
    findings: each('html_pages', {
      where: `placeholder_text IS NOT NULL OR title ILIKE 'lorem ipsum dolor%' OR lower(title) IN ${literals(PLACEHOLDER_TITLES)}`,
      details: `coalesce('It says "' || placeholder_text || '…"', 'Its title is "' || title || '"')`,
    }),
  },
  {
    id: 'missing_doctype',
    category: 'content',
    severity: 'info',
    title: 'Page has no doctype',
    why: 'Browsers lay it out in quirks mode, by the rules of the 1990s.',
    fix: 'Start the page with <!doctype html>.',
    isAboutContent: true,
    followsFrom: ['empty_page', 'soft_404'],
    isOneFix: true,
    findings: each('html_pages', {
      where: `NOT has_doctype AND content_type IS DISTINCT FROM 'application/xhtml+xml'`,
      details: `'Nothing declares it before the first element'`,
    }),
  },
  {
    id: 'missing_charset',
    category: 'content',
    severity: 'info',
    title: 'Page declares no encoding',
    why: 'Browsers then guess, and a wrong guess garbles every letter that is not ASCII.',
    fix: 'Put <meta charset="utf-8"> first in the head, or add the charset to the Content-Type header.',
    isAboutContent: true,
    followsFrom: ['empty_page', 'soft_404'],
    isOneFix: true,
    findings: each('html_pages', {
      where: `NOT declares_charset AND content_type IS DISTINCT FROM 'application/xhtml+xml'`,
      details: `'None in the Content-Type header or a meta tag'`,
    }),
  },
  {
    id: 'head_closed_early',
    category: 'content',
    severity: 'warning',
    title: 'Something ends the head early',
    why: 'Whatever follows it counts as part of the body, where search engines ignore canonicals and hreflang.',
    fix: 'Move it to the body. Only title, meta, link, script, style, base, noscript and template may stand in the head.',
    findings: each('html_pages', {
      where: 'head_closed_by IS NOT NULL',
      details: `'The head holds ' || head_closed_by`,
    }),
  },
  {
    id: 'meta_outside_head',
    category: 'content',
    severity: 'warning',
    title: 'Title or meta tag stands outside the head',
    why: 'Search engines and social networks may not read it there.',
    fix: 'Move it into the head. If it seems to be there already, an element before it ends the head early.',
    followsFrom: ['head_closed_early'],
    findings: each('html_pages', {
      where: 'len(tags_outside_head) > 0',
      details: `'The body holds ' || ${firstOf('tags_outside_head')}`,
    }),
  },
  {
    id: 'duplicate_id',
    category: 'content',
    severity: 'info',
    title: 'Several elements have the same id',
    why: 'Links, labels and scripts find only the first of them.',
    fix: 'Give each its own id, or use a class.',
    isTaste: true,
    isAboutContent: true,
    findings: each('html_pages', {
      where: 'len(duplicate_ids) > 0',
      details: `'Repeats ' || ${firstOf('duplicate_ids')}`,
    }),
  },
];
