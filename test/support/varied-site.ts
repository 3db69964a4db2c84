import { anchors, linking, prose, range, redirect, typed, urlset } from './site.ts';

const page = (title, body, head = '') => `<!doctype html><title>${title}</title>${head}<h1>${title}</h1>${body}`;

/** A site that takes a crawl through every phase, and answers each URL the same way every time. */
export const variedSite = () => ({
  '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /private'),
  '/sitemap.xml': ({ origin }) => urlset(origin, '/', '/orphan'),
  '/': page(
    'Home',
    `${anchors(
      range(14, (at) => `/a/${at}`),
      '/old',
      '/gone',
      '/private',
    )}<img src="/logo.png">`,
  ),
  '/old': redirect(301, '/new'),
  '/gone': { status: 404 },
  '/logo.png': typed('image/png', 'png'),
  '/orphan': linking('/behind-orphan'),
  '*': ({ path }) => {
    const onward = path.startsWith('/a/')
      ? anchors(`/b/${path.at(-1)}`, '/')
      : path === '/b/1'
        ? anchors('/c', '/private/too')
        : '';
    const text = path.startsWith('/b/') ? prose('shared', 120) : prose(path, 80);
    return page(
      `Page ${path.slice(0, 2)}`,
      `<p>${text} the and of this with</p>${onward}`,
      `<link rel="canonical" href="${path}">`,
    );
  },
});

const TIMED = [
  'fetch_date',
  'first_byte_time',
  'load_time',
  'load_time_range',
  'body_key',
  'frame_offset',
  'frame_length',
  'body_offset',
  'headers',
];

/** Rows without what depends on the clock, or on where they were stored. */
export function timeless(rows) {
  const kept = rows.filter(({ rule }) => !/slow/.test(rule ?? ''));
  return kept.map((row) => Object.fromEntries(Object.entries(row).filter(([name]) => !TIMED.includes(name))));
}
