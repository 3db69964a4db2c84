import { each, firstOf } from '../findings.ts';
import type { Rule } from '../rule.ts';

/** A cookie notice on a short page is not its content. */
const MIN_ADDED_WORDS = 20;

const listed = (list: string): string => `nullif(array_to_string(list_sort(${list}), ', '), '')`;

function eachChange(before: string, after: string): string {
  const shown = (value: string): string => `coalesce('"' || left(${value}, 200) || '"', 'none')`;
  return each('html_pages', {
    where: `rendered AND ${before} IS DISTINCT FROM ${after}`,
    details: `'From ' || ${shown(before)} || ' to ' || ${shown(after)}`,
  });
}

export const RENDERING_RULES: Rule[] = [
  {
    id: 'title_changed_by_script',
    category: 'rendering',
    severity: 'info',
    title: 'A script changes the title',
    why: 'Crawlers that run no scripts, and previews of shared links, get the first one.',
    fix: 'Send the final title in the HTML.',
    needs: 'rendering',
    isAboutContent: true,
    followsFrom: ['content_needs_script'],
    findings: eachChange('raw_title', 'title'),
  },
  {
    id: 'canonical_changed_by_script',
    category: 'rendering',
    severity: 'warning',
    title: 'A script changes the canonical',
    why: 'Search engines read it before and after rendering, and may act on either.',
    fix: 'Send the final canonical in the HTML, and leave it alone.',
    needs: 'rendering',
    findings: eachChange('raw_canonical', 'rel_canonical'),
  },
  {
    id: 'robots_changed_by_script',
    category: 'rendering',
    severity: 'warning',
    title: 'A script changes the robots directives',
    why: 'A page that arrives as noindex is never rendered, and a noindex that is added comes late.',
    fix: 'Send the final directives in the HTML, or in a header.',
    needs: 'rendering',
    findings: eachChange(listed('raw_meta_robots'), listed('meta_robots')),
  },
  {
    id: 'content_needs_script',
    category: 'rendering',
    severity: 'warning',
    title: 'Most of the text needs a script',
    why: 'Search engines render late and not always, and most AI crawlers never do.',
    fix: 'Render the content on the server, or at build time.',
    isLaborious: true,
    needs: 'rendering',
    weight: 2.5,
    isAboutContent: true,
    findings: each('html_pages', {
      where: `raw_word_count * 2 < word_count AND (raw_word_count <= 3 OR word_count - raw_word_count >= ${MIN_ADDED_WORDS})`,
      details: `format('{:,} of {:,} words are in the HTML', raw_word_count, word_count)`,
    }),
  },
  {
    id: 'links_need_script',
    category: 'rendering',
    severity: 'info',
    title: 'Links are there only after a script has run',
    why: 'Crawlers that run no scripts do not find them, and the others find them later.',
    fix: 'Send the links that matter in the HTML.',
    isLaborious: true,
    needs: 'rendering',
    isAboutContent: true,
    followsFrom: ['content_needs_script'],
    findings: each('html_pages', {
      where: 'len(script_links) > 0',
      details: `'A script adds the link to ' || ${firstOf('script_links')}`,
    }),
  },
  {
    id: 'console_errors',
    category: 'rendering',
    severity: 'warning',
    title: 'Scripts fail',
    why: 'A script that fails may leave the page without its content, for visitors and search engines alike.',
    fix: "Open the page with the browser's console, and fix the first error. The console_messages table has them all.",
    needs: 'rendering',
    findings: `SELECT url, NULL AS target, coalesce('It could not be rendered: ' || render_error, first_error) AS details FROM pages
      LEFT JOIN (SELECT url, min(text) AS first_error FROM console_messages WHERE level = 'error' GROUP BY url) USING (url)
      WHERE details IS NOT NULL`,
  },
  {
    id: 'empty_app_shell',
    category: 'rendering',
    severity: 'warning',
    title: 'Page is an empty shell until its scripts run',
    why: 'A crawler that runs no scripts finds no text and no links here.',
    fix: 'Render the content on the server, or at build time. To audit what the scripts make, crawl with --render.',
    isLaborious: true,
    weight: 2.5,
    findings: each('html_pages', {
      where: 'is_app_shell',
      details: `word_count || if(word_count = 1, ' word', ' words') || ' and no link'`,
    }),
  },
];
