import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { run } from '../../measure.ts';
import { IS_ROOT, runFolder, startDaemon } from '../daemon.ts';

export interface Database extends AsyncDisposable {
  readonly socket: string;
}

function flagsFor(data: string): string[] {
  return ['--no-defaults', `--datadir=${data}`, '--innodb-log-file-size=8M', ...(IS_ROOT ? ['--user=root'] : [])];
}

/** Its root has no password, and it has one empty database, `test`. */
export async function createDatabase(data: string): Promise<void> {
  await run('mariadb-install-db', [
    ...flagsFor(data),
    '--auth-root-authentication-method=normal',
    '--skip-name-resolve',
  ]);
}

/** It opens no port. On a copy, nothing that a run writes reaches the next, and several can run at once. */
export async function startDatabase(data: string, where: 'in place' | 'on a copy'): Promise<Database> {
  await using stack = new AsyncDisposableStack();
  const { path } = stack.use(await runFolder());
  const used = where === 'in place' ? data : join(path, 'data');
  if (used !== data) await cp(data, used, { recursive: true });
  const socket = join(path, 'socket');
  const command = ['/usr/sbin/mariadbd', ...flagsFor(used), '--skip-networking', `--socket=${socket}`];
  stack.use(await startDaemon(command, { path: socket }));
  return Object.assign(stack.move(), { socket });
}
