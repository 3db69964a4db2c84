/** A blog on Debian's WordPress, with the theme Twenty Twenty-One and no plugins. */
import { cp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { run } from '../../measure.ts';
import { letApacheWrite, PHP_PACKAGES, startApache, WITH_PHP } from '../apache.ts';
import { HANDBOOK, readHandbook } from '../handbook.ts';
import { type RealSite, urlOf } from '../site.ts';
import { createDatabase, startDatabase } from './mariadb.ts';

const port = 8401;

export const wordpress: RealSite = {
  name: 'wordpress',
  port,
  debianPackages: [
    ...PHP_PACKAGES,
    'php-mysql',
    'mariadb-server',
    'wordpress',
    'wordpress-theme-twentytwentyone',
    'debian-handbook',
  ],
  sources: ['wordpress', 'handbook.ts'],
  crawlFlags: ['--speed', '20'],

  async build(folder) {
    const root = join(folder, 'public');
    await run('cp', ['-RL', '/usr/share/wordpress', root]);
    await cp(join(import.meta.dirname, 'wp-config.php'), join(root, 'wp-config.php'));
    const articles = await readHandbook({
      article: ({ slug }) => `${urlOf({ port })}${slug}/`,
      picture: (path) => join(HANDBOOK, path),
    });
    await writeFile(join(folder, 'articles.json'), JSON.stringify(articles));

    await createDatabase(join(folder, 'database'));
    await using database = await startDatabase(join(folder, 'database'), 'in place');
    const env = { ...process.env, DATABASE_SOCKET: database.socket, HTTP_HOST: `127.0.0.1:${port}` };
    for (const script of ['install.php', 'publish.php']) {
      await run('php', [join(import.meta.dirname, script)], { cwd: folder, env });
    }
    await letApacheWrite(join(root, 'wp-content'));
  },

  async serve(folder) {
    await using stack = new AsyncDisposableStack();
    const database = stack.use(await startDatabase(join(folder, 'database'), 'on a copy'));
    // The rewriting is that of the .htaccess file that WordPress writes for pretty permalinks.
    const directives = `${WITH_PHP}
      SetEnv DATABASE_SOCKET "${database.socket}"
      <Directory "${folder}/public">
        RewriteEngine On
        RewriteCond %{REQUEST_FILENAME} !-f
        RewriteCond %{REQUEST_FILENAME} !-d
        RewriteRule . /index.php [L]
      </Directory>`;
    stack.use(await startApache(folder, port, directives));
    return stack.move();
  },
};
