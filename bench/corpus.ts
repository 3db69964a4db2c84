/** Times a whole audit of Debian's manuals beside other crawlers. Pass `--alone` to leave those out. */
import { cp, glob, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { judge, run, scratchFolder, type Timing, time, timeCrawl } from './measure.ts';
import { serveCorpus } from './nginx.ts';

/** wget2 ends with this if any page is missing. */
const SERVER_ERROR = 8;

type Run = Timing & { readonly urls: number };

/** Prints the median run, and returns its seconds. */
async function measure(name: string, turns: number, once: () => Promise<Run>): Promise<number> {
  const runs: Run[] = [];
  while (runs.length < turns) runs.push(await once());
  const { urls, seconds, peakMb } = runs.toSorted((one, other) => one.seconds - other.seconds)[turns >> 1] as Run;
  console.log(`        ${name}: ${urls} URLs in ${seconds} s and ${peakMb} MB (${runs.map((one) => one.seconds)})`);
  return seconds;
}

await using scratch = await scratchFolder();
using corpus = await serveCorpus(scratch.path);
const folder = scratch.path;

await writeFile(join(folder, 'config.json'), '{"resource_checker": false}');
const ours = await measure('Gossamer, the whole audit', 5, async () => {
  const timing = await timeCrawl(corpus.url, folder, ['--speed', 'max', '--config', 'config.json']);
  return { ...timing, urls: timing.summary.fetched_urls };
});

if (!process.argv.includes('--alone')) {
  const peers = join(folder, 'peers');
  await cp(join(import.meta.dirname, 'peers'), peers, { recursive: true });
  await run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd: peers });
  const timePeer = async (...command: string[]): Promise<Run> => {
    const timing = await time([...command, corpus.url], peers);
    return { ...timing, urls: JSON.parse(timing.stdout).urls };
  };
  const crawlee = await measure('Crawlee, titles and links', 1, () => timePeer(process.execPath, 'crawlee.js'));
  await measure('Crawlee with its defaults', 1, () => timePeer(process.execPath, 'crawlee.js', '--defaults'));
  await measure('Scrapy, titles and links', 1, () => timePeer('/usr/bin/python3', 'spider.py'));
  await measure('wget2, downloads only', 5, async () => {
    const files = join(folder, 'downloads');
    await rm(files, { recursive: true, force: true });
    const flags = [
      '-q',
      '-r',
      '-l',
      'inf',
      '-e',
      'robots=off',
      '--ignore-tags=img,link,script,object,form',
      '-P',
      files,
    ];
    const timing = await time(['wget2', ...flags, corpus.url], folder, [SERVER_ERROR]);
    const entries = await Array.fromAsync(glob(join(files, '**'), { withFileTypes: true }));
    return { ...timing, urls: entries.filter((entry) => entry.isFile()).length };
  });
  judge(`Gossamer is ${(crawlee / ours).toFixed(1)} times as fast as Crawlee`, crawlee / ours >= 12);
}
