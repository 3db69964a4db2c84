import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmod, mkdtempDisposable } from 'node:fs/promises';
import { connect, type NetConnectOpts } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const IS_ROOT = process.getuid?.() === 0;

/** Makes a folder for one run of a server, which Apache's user can enter. */
export async function runFolder(): ReturnType<typeof mkdtempDisposable> {
  const folder = await mkdtempDisposable(join(tmpdir(), 'gossamer-server-'));
  await chmod(folder.path, 0o755);
  return folder;
}

/** Starts a server, and resolves when it accepts connections. It ends with this process, even if that is killed. */
export async function startDaemon(command: string[], address: NetConnectOpts): Promise<AsyncDisposable> {
  if (await accepts(address)) throw new Error(`Something already listens at ${JSON.stringify(address)}.`);
  const server = spawn('setpriv', ['--pdeathsig', 'TERM', ...command], { stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = once(server, 'exit');
  let complaints = '';
  server.stderr.on('data', (text) => {
    complaints += text;
  });
  while (!(await accepts(address))) {
    if ((server.exitCode ?? server.signalCode) !== null) throw new Error(`${command[0]} did not start.\n${complaints}`);
    await sleep(50);
  }
  return {
    async [Symbol.asyncDispose]() {
      server.kill();
      await ended;
    },
  };
}

function accepts(address: NetConnectOpts): Promise<boolean> {
  const socket = connect(address);
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}
