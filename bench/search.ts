/** Times searches of 100,000 pages through `gossamer serve`. Given a folder, it keeps its crawl there for the next run. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { mix } from '../shared/text/hash.ts';
import { timeIndexing } from './indexing.ts';
import { judge, percentile, scratchFolder, timeCrawl } from './measure.ts';
import { serveFolder } from './server.ts';
import { serveSite } from './sites/serve.ts';
import { WORDS, words } from './sites/shop.ts';

const SIZE = 100_000;
const TURNS = 100;

/** Each search draws new words. A word is on about a tenth of the pages, and `no` and those of the menu on all. */
function searches(draw: number): Record<string, string> {
  const [a = '', b = '', c = '', d = ''] = words(draw * 67, 4).split(' ');
  const common = WORDS[mix(draw) % 10];
  return {
    'a word': a,
    'a rare word': String(mix(draw) % SIZE),
    'two words': `${a} ${b}`,
    'a title': `${a} ${b} ${c} ${d} no. ${draw * 67}`,
    'a word of every page': `${common} ${c}`,
    'a phrase': `"${b} ${c}"`,
    'AND, OR and NOT': `(${a} OR ${b}) AND ${c} -${d}`,
    'a prefix': `${a.slice(0, -2)}*`,
    'a suffix': `*${b.slice(1)}`,
    fuzzy: `${c.slice(0, -1)}x~1`,
    proximity: `"${a} ${d}"~5`,
    fields: `title:${a}^2 ${b} language:en`,
    'a URL': `url:/${common}/ AND ${d}`,
    everything: '*',
  };
}

await using scratch = await scratchFolder();
const [folder = scratch.path] = process.argv.slice(2);
if (!existsSync(join(folder, '.gossamer'))) {
  using site = await serveSite({ name: 'shop', size: SIZE });
  await timeCrawl(site.url, folder, ['--speed', 'max', '--format', 'parquet']);
}
await timeIndexing(folder);

using server = await serveFolder(folder);
const times: Record<string, number[]> = {};
let asked = 0;
for (let turn = 0; turn <= TURNS; turn++)
  for (const name of Object.keys(searches(0))) {
    const q = searches(asked++)[name] as string;
    const path = turn % 2 === 0 ? '/api/sites/1/search' : '/api/v1/search/127.0.0.1';
    const start = performance.now();
    await server.api.request(`${path}?${new URLSearchParams({ q })}`);
    const ms = Math.round(performance.now() - start);
    if (Object.keys(times).length === 0) console.log(`        the first search takes ${ms} ms`);
    times[name] ??= [];
    if (turn > 0) times[name].push(ms);
  }
const kinds = Object.entries(times).map(([name, all]) => `${name} ${percentile(all, 0.5)}/${percentile(all, 0.95)}`);
console.log(`        median/p95 in ms: ${kinds.join(', ')}`);
const all = Object.values(times).flat();
judge(
  `${all.length} warm searches: median ${percentile(all, 0.5)} ms, p95 ${percentile(all, 0.95)} ms`,
  percentile(all, 0.95) < 50,
);
