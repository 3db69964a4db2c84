/** Searches Debian's manuals for each page's first heading, as it stands. Given a folder, it keeps its crawl there. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { timeIndexing } from './indexing.ts';
import { judge, percentile, scratchFolder, timeCrawl } from './measure.ts';
import { serveCorpus } from './nginx.ts';
import { serveFolder } from './server.ts';

type Page = { url: string; h1: string | null } & Record<'h2' | 'h3' | 'h4', string[]>;

await using scratch = await scratchFolder();
const [folder = scratch.path] = process.argv.slice(2);
if (!existsSync(join(folder, '.gossamer'))) {
  using corpus = await serveCorpus(scratch.path);
  await timeCrawl(corpus.url, folder, ['--speed', 'max', '--format', 'parquet']);
}
await timeIndexing(folder);

using server = await serveFolder(folder);
const { urls: all } = await server.api.call<{ urls: Page[] }>('/data/crawl/1/pages', {
  fields: ['url', 'h1', 'h2', 'h3', 'h4'],
  oql: { field: ['parsed_html', 'equals', true] },
  limit: 10_000,
});
const pages = all.flatMap(({ url, h1, h2, h3, h4 }) => {
  const heading = [h1, ...h2, ...h3, ...h4].find(Boolean)?.replace(/\s+/g, ' ');
  return heading ? { url, heading } : [];
});
const headingOf = new Map(pages.map(({ url, heading }) => [url, heading]));
const sharing = Map.groupBy(pages, ({ heading }) => heading);

const times: number[] = [];
const firstThree = new Map<string, string[]>();
for (const q of sharing.keys()) {
  const start = performance.now();
  // A heading that is not a valid query finds nothing.
  const { results } = await server.api
    .request<{ results: { url: string }[] }>(`/api/sites/1/search?${new URLSearchParams({ q })}`)
    .catch(() => ({ results: [] }));
  times.push(performance.now() - start);
  firstThree.set(
    q,
    results.slice(0, 3).map(({ url }) => url),
  );
}

function share(
  some: typeof pages,
  isFound: (page: (typeof pages)[number], found: string[]) => boolean,
): [string, number] {
  const missed = some.filter((page) => !isFound(page, firstThree.get(page.heading) ?? []));
  const percent = 100 - (100 * missed.length) / some.length;
  return [`${percent.toFixed(1)}% of ${some.length} pages`, percent];
}

const possible = [...sharing.values()].reduce((sum, { length }) => sum + Math.min(3, length), 0);
const [strict] = share(pages, ({ url }, found) => found.includes(url));
const [loose] = share(pages, ({ heading }, found) => found.some((url) => headingOf.get(url) === heading));
const [fair, percent] = share(
  pages.filter(({ heading }) => Number(sharing.get(heading)?.length) <= 3),
  ({ url }, found) => found.includes(url),
);
console.log(
  `        ${times.length} searches: median ${percentile(times, 0.5).toFixed()} ms, p95 ${percentile(times, 0.95).toFixed()} ms`,
);
console.log(
  `        the page itself is in the first three for ${strict}; shared headings allow ${((100 * possible) / pages.length).toFixed(1)}%`,
);
console.log(`        a page with that heading is there for ${loose}`);
judge(`where at most three pages share the heading, the page itself is there for ${fair}`, percent >= 90);
