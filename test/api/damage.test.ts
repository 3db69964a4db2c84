import { globSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { HARMS } from '../faults/disk.ts';
import { useServer } from '../support/api.ts';
import { serveSite, until, wide } from '../support/site.ts';

const api = useServer();

function harm({ id }, pattern, kind) {
  const paths = globSync(join(api.folder.path, `blobs/crawls/${id}/v1`, pattern));
  expect(paths).not.toEqual([]);
  for (const path of paths) HARMS[kind](path);
}

async function download(path) {
  return (await api.request('GET', (await api.send('GET', path)).headers.get('location'))).text;
}

it("makes a finished crawl's overview and reports again", async () => {
  using site = await serveSite(wide(3));
  const crawl = await api.crawl(site);
  const path = `/crawls/${crawl.id}`;
  const read = async () => [
    (await api.ok('GET', `${path}/summary`)).summary.problems,
    await download(`${path}/report?format=md`),
  ];
  const before = await read();
  for (const [name, kind] of [
    ['overview.json', 'emptied'],
    ['report.md', 'cut'],
  ]) {
    harm(crawl, `results/${name}`, kind);
    expect(await read()).toEqual(before);
  }
});

it('names a table that is damaged, and holds the next crawl against an earlier one', async () => {
  using site = await serveSite(wide(3));
  const { project, launchPath } = await api.prepare(site.url('/'));
  const crawl = async () => api.reach((await api.ok('POST', launchPath)).crawl, 'done');
  const [first, second] = [await crawl(), await crawl()];
  harm(second, 'results/{pages.parquet,overview.json,alerts.json}', 'cut');

  for (const path of [`/data/crawl/${second.id}/pages`, `/data/crawl/${second.id}/pages/aggs`]) {
    const { status, json } = await api.send('POST', path, path.endsWith('aggs') ? { aggs: [{}] } : {});
    expect([status, json.code, json.message]).toEqual([
      409,
      'damaged',
      expect.stringContaining('pages.parquet is cut short'),
    ]);
  }
  expect((await api.send('GET', `/crawls/${second.id}/alerts`)).status).toBe(409);
  expect((await api.ok('GET', `/crawls/${(await crawl()).id}/alerts`)).baseline_crawl_id).toBe(first.id);
  const { trends } = await api.ok('GET', `/projects/${project.id}/trends`);
  expect(trends.map(({ damage, totals }) => [damage, totals?.fetched_urls])).toEqual([
    [null, 4],
    [expect.stringContaining('overview.json'), undefined],
    [null, 4],
  ]);
});

it('works out again the insight and the topics that it had kept', async () => {
  using site = await serveSite(wide(3));
  using rival = await serveSite({ '/': '<title>Polar bears</title>' });
  const [crawl, other] = [await api.crawl(site), await api.crawl(rival)];
  const read = async () => [
    await api.ok('GET', `/crawls/${crawl.id}/insight/keywords`),
    await api.ok('GET', `/crawls/${crawl.id}/gaps?competitors=${other.id}`),
  ];
  const before = await read();
  harm(crawl, '{insight,phrases}/*', 'cut');
  expect(await read()).toEqual(before);
});

it('refuses an export that is cut short, and names a table that is damaged while it is open', async () => {
  using site = await serveSite(wide(3));
  const crawl = await api.crawl(site);
  const { download_url } = await api.exported({ resource_id: crawl.id, data_type: 'page', output_format: 'csv' });
  await api.pages(crawl, {});
  harm(crawl, '{exports/*/*,results/pages.parquet}', 'cut');

  const replies = [await fetch(download_url), await api.send('POST', `/data/crawl/${crawl.id}/pages`, {})];
  expect(replies.map(({ status }) => status)).toEqual([409, 409]);
});

it('makes a damaged comparison again when it is asked for', async () => {
  using site = await serveSite(wide(3));
  const { launchPath } = await api.prepare(site.url('/'));
  const crawl = async () => api.reach((await api.ok('POST', launchPath)).crawl, 'done');
  await crawl();
  const wish = { crawl_over_crawl: { current_crawl_id: (await crawl()).id } };
  const { crawl_over_crawl, summary } = await api.ok('POST', '/crawl_over_crawls', wish);
  for (const path of globSync(join(api.folder.path, `blobs/comparisons/${crawl_over_crawl.id}/v1/*.*`)))
    HARMS.emptied(path);
  await api.ok('POST', '/crawl_over_crawls', wish);
  expect(await until(async () => (await api.ok('GET', `/crawl_over_crawls/${crawl_over_crawl.id}`)).summary)).toEqual(
    summary,
  );
});
