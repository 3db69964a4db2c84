import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

/**
 * A site on loopback. A route is HTML, `{status, headers, body, delayMs}`, or a function that returns one of those or
 * answers by itself. `*` takes every other path but robots.txt and sitemap.xml.
 */
export async function serveSite(routes, { port = 0 } = {}) {
  const requests = [];
  const hits = (path) => requests.filter((request) => request.path === path).length;
  const server = createServer(async (request, response) => {
    const path = request.url;
    requests.push({ path, headers: request.headers, at: Date.now(), port: request.socket.remotePort });
    const fallback = path === '/robots.txt' || path === '/sitemap.xml' ? undefined : routes['*'];
    let route = routes[path] ?? fallback ?? { status: 404 };
    if (typeof route === 'function') route = await route({ request, response, origin, path, nth: hits(path) });
    if (route === undefined) return;
    const { status = 200, headers, body = '', delayMs } = typeof route === 'string' ? { body: route } : route;
    if (delayMs) await sleep(delayMs);
    response.writeHead(status, { 'content-type': 'text/html; charset=utf-8', ...headers }).end(body);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  return {
    origin,
    routes,
    requests,
    hits,
    url: (path) => origin + path,
    [Symbol.dispose]: () => server.close().closeAllConnections(),
  };
}

export const anchors = (...paths) =>
  paths
    .flat()
    .map((path) => `<a href="${path}">link</a>`)
    .join(' ');
export const linking = (...paths) => `<!doctype html><title>Links</title>${anchors(...paths)}`;
export const redirect = (status, location) => ({ status, headers: { location } });
export const typed = (type, body) => ({ headers: { 'content-type': type }, body });
export const range = (count, make) => Array.from({ length: count }, (_, at) => make(at));
export const hangUp = ({ request }) => void request.socket.destroy();

export function urlset(origin, ...paths) {
  return typed(
    'text/xml',
    `<urlset>${paths.map((path) => `<url><loc>${origin}${path}</loc></url>`).join('')}</urlset>`,
  );
}

/** A home page that links to `count` others. */
export function wide(count) {
  return { '/': linking(range(count, (at) => `/p/${at}`)), '*': linking('/') };
}

/** Words that depend on the seed alone. */
export function prose(seed, words) {
  let state = [...String(seed)].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 2147483647, 7);
  return range(words, () => {
    state = (state * 48271) % 2147483647;
    return `w${(state % 5000).toString(36)}`;
  }).join(' ');
}

export async function until(probe, pollMs = 20) {
  for (;;) {
    const value = await probe();
    if (value) return value;
    await sleep(pollMs);
  }
}

/** A route that does not answer until it is told to. */
export function heldPage(body) {
  const { promise, resolve } = Promise.withResolvers();
  return Object.assign(() => promise.then(() => body), { release: resolve });
}
