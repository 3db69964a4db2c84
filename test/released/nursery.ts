import { setTimeout as sleep } from 'node:timers/promises';
import { anchors, range, redirect, serveSite, typed, urlset } from '../support/site.ts';

/** A stored crawl knows its site's port, so that is fixed. It is below those that a system hands out. */
const PORT = 24_817;
export const ORIGIN = `http://127.0.0.1:${PORT}`;
export const TRADE_LOGIN = { scheme: 'Basic', username: 'grower', password: 'a barrow of mulch' };

const page = (title, body) =>
  `<!doctype html><html lang=en><title>${title}</title><meta name=description content="${title} at the nursery">` +
  `<h1>${title}</h1>${body}`;
const plant = (name, price, text) => page(name, `<p>${text}</p><b class=price>${price}</b>${anchors('/')}`);

/** The public pages of a plant nursery, as they were in spring. */
export const SPRING = {
  '/robots.txt': typed('text/plain', 'User-agent: *\nDisallow: /shed'),
  '/sitemap.xml': urlset(ORIGIN, '/', '/plants/fern', '/plants/moss'),
  '/': page(
    'Plants for shade',
    `<link rel=stylesheet href=/leaf.css>${anchors('/plants/fern', '/plants/hosta', '/ferns', '/shed', 'https://seeds.test/')}` +
      '<script type=application/ld+json>{"@context":"https://schema.org","@type":"Organization","name":"Nursery"}</script>',
  ),
  '/leaf.css': typed('text/css', 'body { color: #254117 }'),
  '/ferns': redirect(301, '/plants/fern'),
  '/plants/fern': plant('Royal fern', 9, 'Its fronds unfurl in damp shade beside a pond.'),
  '/plants/hosta': plant('Blue hosta', 7, 'Broad leaves for dry shade, if the slugs allow.'),
  '/plants/moss': plant('Cushion moss', 3, 'It covers stones where nothing else will grow. Café tables too.'),
};

export const SUMMER = {
  ...SPRING,
  '/plants/fern': plant('Royal fern, potted', 11, 'Its fronds unfurl in damp shade beside a pond.'),
  '/plants/hosta': { status: 410 },
};

/** The pages for the trade need a password. Each leads to the next, so a crawl of them can be paused half way. */
export const TRADE = Object.fromEntries(
  range(6, (at) => [`/trade/${at}`, page(`Tray ${at}`, at < 5 ? anchors(`/trade/${at + 1}`) : '')]),
);

/** If another run of the tests has the port, this waits for it. */
export async function serveNursery({ origin, open, guarded, login }) {
  const expected = `Basic ${btoa(`${login.username}:${login.password}`)}`;
  const refusal = { status: 401, headers: { 'www-authenticate': 'Basic realm="trade"' } };
  const routes = { ...open };
  for (const [path, html] of Object.entries(guarded))
    routes[path] = ({ request }) => (request.headers.authorization === expected ? html : refusal);
  for (let triesLeft = 60; ; triesLeft--) {
    try {
      return await serveSite(routes, { port: Number(new URL(origin).port) });
    } catch (error) {
      if (error.code !== 'EADDRINUSE' || triesLeft === 0) throw error;
      await sleep(1000);
    }
  }
}
