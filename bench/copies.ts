/** Writes each format of a crawl of 20,000 pages, or as many as are given. */
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { COPY_FORMATS } from '../shared/copies/kinds.ts';
import { GOSSAMER, judge, scratchFolder, time, timeCrawl } from './measure.ts';
import { serveSite } from './sites/serve.ts';
import { expectedOf } from './sites/shop.ts';

const MAX_PEAK_MB = 1000;
/** The most of the shop's pages that one HTML file is tried with. */
const SINGLE_PAGES = 2000;
const size = Number(process.argv[2] ?? 20_000);

await using scratch = await scratchFolder();
{
  using site = await serveSite({ name: 'shop', size });
  const { seconds } = await timeCrawl(site.url, scratch.path, [
    '--speed',
    'max',
    '--format',
    'parquet',
    '--keep-assets',
  ]);
  console.log(`        the crawl, with --keep-assets: ${seconds} s`);
}
const formats = COPY_FORMATS.filter((format) => format !== 'singleHTML' || size <= SINGLE_PAGES);
for (const flags of [...formats.map((format) => [format]), ['warc', '--gzip']]) {
  const command = [process.execPath, GOSSAMER, 'export', '--out', 'copy', '--format', ...flags];
  const { seconds, peakMb, stdout } = await time(command, scratch.path);
  const pages = Number(/([\d,]+) page/.exec(stdout)?.[1]?.replaceAll(',', ''));
  judge(
    `${flags.join(' ')}: ${pages} pages in ${seconds} s, ${peakMb} MB at the peak`,
    pages === expectedOf(size)[200] && peakMb <= MAX_PEAK_MB,
  );
  await rm(join(scratch.path, 'copy'), { recursive: true });
}
