import { readdir, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { Hono } from 'hono';
import type { Env } from './services.ts';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
};

/** The web app's files. They hold no data, so anyone may have them. */
export function dashboardDoor(folder: string): Hono<Env> {
  const door = new Hono<Env>({ strict: false });
  const send = async (name: string, caching: string): Promise<Response> =>
    new Response(await readFile(join(folder, name)), {
      headers: { 'content-type': TYPES[extname(name)] ?? 'application/octet-stream', 'cache-control': caching },
    });
  door.get('/', (context) => context.redirect('/app/'));
  door.get('/app/assets/:name', async (context) => {
    const name = (await readdir(join(folder, 'assets'))).find((one) => one === context.req.param('name'));
    // Each name has a hash of its content.
    return name === undefined ? context.notFound() : send(`assets/${name}`, 'public, max-age=31536000, immutable');
  });
  door.get('/search-box.js', async () => {
    const script = await send('search-box.js', 'public, max-age=3600');
    script.headers.set('access-control-allow-origin', '*');
    return script;
  });
  door.get('/app/*', () => send('index.html', 'no-cache'));
  return door;
}
