import { once } from 'node:events';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, it } from 'vitest';
import { openControlSocket } from '../../local/control-socket.ts';
import { ADMIN_SECRET, useServer } from '../support/api.ts';

const api = useServer();

async function ask(socketPath, path, headers) {
  const [response] = await once(get({ socketPath, path, headers }), 'response');
  return [response.statusCode, JSON.parse(await text(response))];
}

it('answers on a socket for its owner alone, behind the same tokens, and leaves nothing behind', async () => {
  const [path, portFile] = ['control.sock', 'control.port'].map((name) => join(api.folder.path, name));
  writeFileSync(path, ''); // As after a crash.
  {
    using _ = await openControlSocket(api.folder.path, 5000, api.listener);
    expect([statSync(path).mode & 0o777, readFileSync(portFile, 'utf8')]).toEqual([0o600, '5000\n']);
    expect(await ask(path, '/health')).toMatchObject([200, { status: 'ok' }]);
    expect(await ask(path, '/status')).toMatchObject([401, { error: expect.stringContaining('token') }]);
    const headers = { authorization: `Bearer ${ADMIN_SECRET}` };
    expect(await ask(path, '/status', headers)).toMatchObject([200, { engineState: 'idle' }]);
    await expect(openControlSocket(api.folder.path, 5001, api.listener)).rejects.toThrow('another program');
  }
  expect([path, portFile].filter(existsSync)).toEqual([]);
});

it('refuses a path that a socket cannot have', async () => {
  const opening = openControlSocket(join(api.folder.path, 'long'.repeat(30)), 5000, api.listener);
  await expect(opening).rejects.toThrow('--control-dir');
});
