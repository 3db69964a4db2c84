import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { ADMIN_SECRET, clientOf } from '../support/api.ts';
import { until } from '../support/site.ts';

/** A built checkout: this one, or that of a release. */
export function buildAt(root) {
  const env = { ...process.env, FORCE_COLOR: '0', GOSSAMER_ADMIN_TOKEN: ADMIN_SECRET, GOSSAMER_SECRET_KEY: '' };
  const run = (...args) => promisify(execFile)(process.execPath, [join(root, 'bin/gossamer.js'), ...args], { env });
  return {
    root,
    run,
    load: (path) => import(pathToFileURL(join(root, path)).href),
    /** Archiving is off, since a stored crawl gets older with each day that the tests are run. */
    async serve(data) {
      const ended = run('serve', '--data', data, '--port', '0', '--allow-private', '--archive-after', '0');
      let said = '';
      ended.child.stdout.on('data', (chunk) => {
        said += chunk;
      });
      const hasEnded = () => ended.child.exitCode !== null || ended.child.signalCode !== null;
      await Promise.race([ended, until(() => said.includes('curl') || hasEnded())]);
      return {
        api: clientOf(/http:[\d/.:]+\d/.exec(said)[0], ADMIN_SECRET),
        async [Symbol.asyncDispose]() {
          ended.child.kill('SIGINT');
          // A server reports its faults there, those of its sweep too.
          const faults = (await ended).stderr.replace(/^Stopped\..*$/m, '').trim();
          if (faults) throw new Error(faults);
        },
      };
    },
  };
}

export const TODAY = buildAt(join(import.meta.dirname, '../..'));
