import { once } from 'node:events';
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { InputError } from '../shared/errors.ts';

const MAX_CONNECTIONS = 64;
/** What macOS allows. Linux allows four more. */
const MAX_PATH_BYTES = 103;

export interface ControlSocket extends Disposable {
  readonly path: string;
}

/**
 * Serves the APIs on `control.sock` in a folder, for its owner alone, and writes the TCP port to `control.port` beside
 * it, which is where Crawlio's clients look. Disposing of it takes both away.
 */
export async function openControlSocket(
  folder: string,
  port: number,
  listener: RequestListener,
): Promise<ControlSocket> {
  const [path, portFile] = [join(folder, 'control.sock'), join(folder, 'control.port')];
  if (process.platform === 'win32') throw new InputError('Windows has no Unix sockets');
  if (Buffer.byteLength(path) > MAX_PATH_BYTES)
    throw new InputError(`its path would be over ${MAX_PATH_BYTES} bytes. Choose a shorter one with --control-dir`);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (await isAnswered(path)) throw new InputError('another program is listening there');
  rmSync(path, { force: true }); // What a killed server left.
  const server = createServer(listener);
  server.maxConnections = MAX_CONNECTIONS;
  using parts = new DisposableStack();
  await once(server.listen(path), 'listening');
  parts.defer(() => server.close().closeAllConnections());
  chmodSync(path, 0o600);
  writeFileSync(portFile, `${port}\n`, { mode: 0o600 });
  parts.defer(() => rmSync(portFile, { force: true }));
  const kept = parts.move();
  return { path, [Symbol.dispose]: () => kept.dispose() };
}

async function isAnswered(path: string): Promise<boolean> {
  const socket = connect(path);
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
