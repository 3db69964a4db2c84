import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { run } from '../measure.ts';
import { IS_ROOT, runFolder, startDaemon } from './daemon.ts';

const MODS = '/etc/apache2/mods-available';
const MODULES = ['mpm_prefork', 'authz_core', 'alias', 'dir', 'env', 'mime', 'filter', 'deflate', 'headers', 'rewrite'];
/** Apache refuses to answer as root. */
const USER = 'www-data';

export const PHP_PACKAGES = ['apache2', 'libapache2-mod-php', 'php-cli', 'php-gd', 'php-mbstring', 'php-xml'];
export const WITH_PHP = `Include ${MODS}/php*.load\nInclude ${MODS}/php*.conf`;

/** Serves the site's `public` folder on loopback, with Debian's types and compression. It logs to `error.log`. */
export async function startApache(folder: string, port: number, directives: string): Promise<AsyncDisposable> {
  await using stack = new AsyncDisposableStack();
  const { path } = stack.use(await runFolder());
  const config = join(path, 'apache.conf');
  await writeFile(
    config,
    `${MODULES.map((name) => `Include ${MODS}/${name}.load`).join('\n')}
    Include ${MODS}/mime.conf
    Include ${MODS}/deflate.conf
    ${IS_ROOT ? `User ${USER}\nGroup ${USER}` : ''}
    ServerName 127.0.0.1
    Listen 127.0.0.1:${port}
    DefaultRuntimeDir "${path}"
    PidFile "${path}/apache.pid"
    ErrorLog "${folder}/error.log"
    DocumentRoot "${folder}/public"
    DirectoryIndex index.html index.php
    # A connection holds a whole process, and a request should not have to wait for one to be forked.
    StartServers 24
    MaxSpareServers 64
    ${directives}\n`,
  );
  // Apache signals its whole process group when it stops. NO_DETACH gives it a group of its own.
  stack.use(await startDaemon(['/usr/sbin/apache2', '-f', config, '-DNO_DETACH'], { host: '127.0.0.1', port }));
  return stack.move();
}

export async function letApacheWrite(folder: string): Promise<void> {
  if (IS_ROOT) await run('chown', ['-R', USER, folder]);
}
