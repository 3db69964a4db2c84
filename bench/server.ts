import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Api } from './api.ts';
import { GOSSAMER } from './measure.ts';

/** `gossamer serve`, on the data in `cwd`. */
export async function serveFolder(cwd: string): Promise<Disposable & { readonly api: Api }> {
  const token = randomUUID();
  const server = spawn(process.execPath, [GOSSAMER, 'serve', '--port', '0'], {
    cwd,
    env: { ...process.env, GOSSAMER_ADMIN_TOKEN: token },
  });
  const api = new Api(/http:\/\/[\w.]+:\d+/.exec(String(await once(server.stdout, 'data')))?.[0] ?? '', token);
  return { api, [Symbol.dispose]: () => void server.kill() };
}
