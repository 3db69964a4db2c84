import { formatCount } from '../../text/strings.ts';
import { EMBEDDED, each, eachLink, firstOf, firstOnEachPage, kilobytes } from '../findings.ts';
import { ENDS_BROKEN, FINAL_OUTCOME } from '../outcomes.ts';
import { type Rule, tunable } from '../rule.ts';

/** A large download takes its time through no fault of the server's. */
const WAIT = 'if(parsed_html, load_time, first_byte_time)';

/** Object stores answer 403 for a file that is missing, and an app's server its one page. */
const IS_REFUSED = '(intern AND status_code = 403)';
const IS_A_PAGE = `(intern AND status_code = 200 AND size_bytes > 0 AND content_type = 'text/html')`;

const VIEWPORT = `(meta_tags->>'viewport')`;

/** A page, or if that is compressed, its scripts and styles. */
function eachUncompressed(minBytes: number): string {
  const isPlain = `content_encoding IS NULL AND size_bytes > ${minBytes}`;
  const size = kilobytes('size_bytes');
  const pages = each('html_pages', { where: isPlain, details: `${size} || ' of HTML'` });
  const resources = eachLink(
    ['script', 'style'],
    'resources',
    { where: `status_code = 200 AND ${isPlain}`, details: `url || ' (' || ${size} || ')'` },
    `origin IN (SELECT url FROM pages WHERE NOT (${isPlain}))`,
  );
  return `${pages} UNION ALL ${firstOnEachPage(resources)}`;
}

export const PERFORMANCE_RULES: Rule[] = [
  tunable(3000, 'milliseconds', (max) => ({
    id: 'slow_response',
    category: 'performance',
    severity: 'warning',
    title: `Page takes over ${max / 1000} seconds to arrive`,
    why: 'Visitors leave before anything shows, and search engines crawl less of a slow site.',
    fix: 'Cache the page, or find the query or outside call that holds it up.',
    isLaborious: true,
    weight: 1.5,
    findings: each('pages', { where: `${WAIT} > ${max}`, details: `format('Took {:.1f} s', ${WAIT} / 1000)` }),
  })),
  tunable(800, 'milliseconds', (max) => ({
    id: 'slow_first_byte',
    category: 'performance',
    severity: 'info',
    title: `Server takes over ${formatCount(max)} ms to begin its answer`,
    why: 'Nothing can be shown until it does, so every other measure of speed is late by as much.',
    fix: 'Cache the page, or serve it from nearer the visitor.',
    isLaborious: true,
    yieldsTo: ['slow_response'],
    findings: each('pages', { where: `first_byte_time > ${max}`, details: `format('Took {:,} ms', first_byte_time)` }),
  })),
  tunable(1024, 'KB', (max) => ({
    id: 'heavy_html',
    category: 'performance',
    severity: 'warning',
    title: `HTML is over ${formatCount(max)} KB`,
    why: 'It is slow to download and to parse, and search engines read only so much of a page.',
    fix: 'Move inline data, styles and images to files, or split the page.',
    isLaborious: true,
    findings: each('pages', { where: `parsed_html AND size_bytes > ${max} * 1024`, details: kilobytes('size_bytes') }),
  })),
  tunable(1400, 'bytes', (min) => ({
    id: 'no_compression',
    category: 'performance',
    severity: 'info',
    title: 'Text is sent without compression',
    why: 'HTML, scripts and styles shrink to about a quarter with it.',
    fix: 'Turn on gzip or Brotli in the server or the CDN.',
    isOneFix: true,
    findings: eachUncompressed(min),
  })),
  {
    id: 'uncached_resource',
    category: 'performance',
    severity: 'info',
    title: 'Image, script or style may not be cached',
    why: 'Browsers ask for it again on each page and each visit.',
    fix: 'Send Cache-Control with a long max-age, and change the name of a file when it changes.',
    needs: 'resources',
    isOneFix: true,
    findings: firstOnEachPage(
      eachLink(EMBEDDED, 'resources', {
        where: 'intern AND status_code = 200 AND coalesce(cache_seconds, 0) = 0',
        details: `'No lifetime on ' || url`,
      }),
    ),
  },
  {
    id: 'broken_resource',
    category: 'performance',
    severity: 'error',
    title: 'Script or style sheet does not load',
    why: 'The page looks wrong, or does not work.',
    fix: 'Restore the file, or correct its address.',
    needs: 'resources',
    weight: 1.5,
    findings: eachLink(['script', 'style'], 'resources', {
      where: `${ENDS_BROKEN} OR ${IS_REFUSED} OR ${IS_A_PAGE}`,
      details: `'The ' || type || ' ' || url || ' ' || if(${IS_A_PAGE}, 'answers with an HTML page', ${FINAL_OUTCOME})`,
    }),
  },
  tunable(1500, 'elements', (max) => ({
    id: 'large_dom',
    category: 'performance',
    severity: 'info',
    title: `Page has over ${formatCount(max)} elements`,
    why: 'Each change to the page takes longer to lay out, so it responds slowly on a phone.',
    fix: 'Split long lists, and build hidden menus only when they are opened.',
    isLaborious: true,
    isTaste: true,
    isAboutContent: true,
    findings: each('html_pages', { where: `num_elements > ${max}`, details: `format('{:,} elements', num_elements)` }),
  })),
  {
    id: 'render_blocking_scripts',
    category: 'performance',
    severity: 'info',
    title: 'Scripts in the head hold up the page',
    why: 'The browser shows nothing until it has fetched and run them.',
    fix: 'Add defer or async, or load them as modules.',
    isTaste: true,
    isAboutContent: true,
    findings: each('html_pages', {
      where: 'len(blocking_scripts) > 0',
      details: `'Waits for ' || ${firstOf('blocking_scripts')}`,
    }),
  },
  tunable(2500, 'milliseconds', (max) => ({
    id: 'poor_lcp',
    category: 'performance',
    severity: 'warning',
    title: `Main content takes over ${max / 1000} seconds to show`,
    why: 'Largest Contentful Paint is a Core Web Vital. Visitors give up on a slow page, and it counts in ranking.',
    fix: 'Make the largest image or text arrive early: no lazy loading on it, smaller files, fewer blocking scripts and styles.',
    isLaborious: true,
    needs: 'paints',
    findings: each('pages', {
      where: `coalesce(cwv_lcp, render_lcp) > ${max}`,
      details: `format('{:.1f} s, ', coalesce(cwv_lcp, render_lcp) / 1000) || if(cwv_lcp IS NULL, 'without throttling', 'by Lighthouse')`,
    }),
  })),
  tunable(0.1, 'of layout shift', (max) => ({
    id: 'poor_cls',
    category: 'performance',
    severity: 'warning',
    title: `Layout shifts by over ${max} while it loads`,
    why: 'Cumulative Layout Shift is a Core Web Vital. Readers lose their place, and tap the wrong thing.',
    fix: 'Keep room for images, adverts and banners, and add nothing above what is already shown.',
    isLaborious: true,
    needs: 'paints',
    findings: each('pages', {
      where: `coalesce(cwv_cls, render_cls) > ${max}`,
      details: `format('Shifts by {:.2f}', coalesce(cwv_cls, render_cls))`,
    }),
  })),
  {
    id: 'missing_viewport',
    category: 'performance',
    severity: 'warning',
    title: 'Page has no viewport',
    why: 'Phones show it as a shrunken desktop page, and that is the version which search engines judge.',
    fix: 'Add <meta name="viewport" content="width=device-width, initial-scale=1">.',
    weight: 2,
    isAboutContent: true,
    followsFrom: ['empty_page', 'soft_404'],
    isOneFix: true,
    findings: each('html_pages', { where: `coalesce(${VIEWPORT}, '') = ''`, details: `'No viewport meta tag'` }),
  },
  {
    id: 'zoom_blocked',
    category: 'performance',
    severity: 'info',
    title: 'Page forbids zooming',
    why: 'People with weak sight cannot enlarge it on a phone.',
    fix: 'Take user-scalable=no and maximum-scale out of the viewport.',
    isAboutContent: true,
    isOneFix: true,
    findings: each('html_pages', {
      where: `regexp_matches(${VIEWPORT}, '(?i)user-scalable *= *(no|0)|maximum-scale *= *[01]?([.][0-9]*)?($|[ ,;])')`,
      details: VIEWPORT,
    }),
  },
];
