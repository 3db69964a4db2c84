import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { sliceLinks } from '../../shared/analysis/link-slices.ts';
import { Database } from '../../shared/query/database.ts';
import { useAuditor } from '../support/crawler.ts';
import { serveSite } from '../support/site.ts';
import { variedSite } from '../support/varied-site.ts';

const atOnce = useAuditor();
const inRuns = useAuditor({ pagesPerRun: 1, maxLanes: 3, analysisThreads: 2 });

const TIMES = /_time|_date/;

it('finds the same in many runs as in one', { tags: ['slow'] }, async () => {
  using site = await serveSite(variedSite());
  const [one, many] = [await atOnce.crawl(site), await inRuns.crawl(site)];
  const rowsOf = (rows) => rows.map((row) => Object.entries(row).filter(([name]) => !TIMES.test(name)));
  const byUrl = (rows) => rows.toSorted((a, b) => a.url.localeCompare(b.url));

  expect(one.links.length).toBeGreaterThan(40);
  expect(rowsOf(byUrl(many.pages))).toEqual(rowsOf(byUrl(one.pages)));
  for (const table of ['links', 'issues', 'resources', 'clusters'])
    expect(rowsOf(many[table]), table).toEqual(rowsOf(one[table]));
});

it("puts each page's links in one slice, which has their part", async () => {
  const idsOfParts = fc.array(fc.array(fc.nat(60), { maxLength: 6 }), { maxLength: 12 });
  const property = fc.property(idsOfParts, fc.integer({ min: 1, max: 9 }), (lists, size) => {
    const spanOf = (ids) => ({ count: ids.length, firstId: Math.min(...ids), lastId: Math.max(...ids) });
    const parts = lists.map((ids) => ({ ids, links: ids.length > 0 ? spanOf(ids) : undefined }));
    const slices = sliceLinks(parts, size);
    for (const part of parts) {
      for (const id of part.ids)
        expect(slices.filter(({ from, to }) => id >= from && id < to).map((one) => one.parts.includes(part))).toEqual([
          true,
        ]);
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 300 });
});

it('gives DuckDB more memory when it runs out, up to the most that there is', async () => {
  const work = 'CREATE TABLE first AS SELECT 1; CREATE TABLE second AS SELECT list(range) FROM range(5000000)';
  const open = (maxAnalysisMemoryMb) =>
    Database.open({ ...atOnce.ports.capacity, analysisMemoryMb: 20, maxAnalysisMemoryMb });
  await using tight = await open(30);
  await expect(tight.run(work)).rejects.toThrow('Out of Memory');
  await using roomy = await open(1000);
  await roomy.run(work);
  expect(await roomy.number('SELECT len(COLUMNS(*)) FROM second')).toBe(5_000_000);
});
