/** `node bench/real-sites/serve.ts [NAME...]` serves the real sites until it is stopped. */
import { once } from 'node:events';
import { setUp } from './cache.ts';
import { urlOf } from './site.ts';
import { sitesNamed } from './sites.ts';

await using servers = new AsyncDisposableStack();
for (const site of sitesNamed(process.argv.slice(2))) {
  servers.use(await site.serve(await setUp(site)));
  console.log(`${site.name}: gossamer crawl ${urlOf(site)} ${site.crawlFlags.join(' ')}`);
}
console.log('Ready. Ctrl-C stops the servers.');
await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
