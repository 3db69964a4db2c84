import { ADMIN_SECRET, clientOf } from './api.ts';
import { startCommand } from './command.ts';
import { until } from './site.ts';

/** Starts `gossamer serve` in `folder`, and waits for the end of its greeting. */
export async function serve(folder, env = { GOSSAMER_ADMIN_TOKEN: ADMIN_SECRET }, flags = ['--allow-private']) {
  const { child, said, ended } = startCommand(folder, ['serve', '--port', '0', ...flags], env);
  const [url] = await until(() => said.stdout.includes('curl') && /http:[\d/.:]+\d/.exec(said.stdout));
  const stop = (signal) => child.kill(signal) && ended;
  return { url, said, stop, api: clientOf(url, ADMIN_SECRET), [Symbol.asyncDispose]: () => stop('SIGKILL') };
}
