import type { Caller } from '../accounts/access.ts';
import { resultKey, SCREENSHOT_NAME, screenshotKey } from '../crawl/keys.ts';
import { Refusal } from '../errors.ts';
import { quoted } from '../input.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { TABLE_NAMES } from '../query/catalogue.ts';
import { withReport } from '../recovery/report.ts';
import { requireResults } from '../recovery/results.ts';
import { readOverview } from '../report/overview.ts';
import { REPORT_FILES } from '../report/report.ts';
import { isLive, requireLive } from './archive.ts';
import { getFinishedCrawl } from './crawls.ts';

const TYPES: Record<string, string> = {
  html: 'text/html; charset=utf-8',
  md: 'text/markdown; charset=utf-8',
  xml: 'application/xml',
  json: 'application/json',
  parquet: 'application/vnd.apache.parquet',
};

/** A short-lived link to each of these files that is not archived. By default, to all that the crawl has for its owner. */
export async function linkResults(
  ports: ServicePorts,
  caller: Caller,
  crawlId: number,
  wanted?: readonly string[],
): Promise<{ name: string; url: string }[]> {
  const { table, blobs, downloads } = ports;
  const crawl = await getFinishedCrawl(table, caller, crawlId);
  const tables = TABLE_NAMES.filter((name) => isLive(crawl, name)).map((name) => `${name}.parquet`);
  const names = await withReport(ports, crawl, async () => {
    const all = wanted ?? [
      ...REPORT_FILES,
      'overview.json',
      ...(await readOverview(blobs, crawlId)).sitemap_files,
      ...tables,
    ];
    await requireResults(blobs, crawl, all);
    return all;
  });
  return Promise.all(
    names.map(async (name) => {
      const contentType = TYPES[name.slice(name.lastIndexOf('.') + 1)] ?? 'application/octet-stream';
      const fileName = `crawl-${crawlId}-${name}`;
      return { name, url: await downloads.link({ key: resultKey(crawlId, name), fileName, contentType }) };
    }),
  );
}

/** `name` is a page's `screenshot` field. */
export async function linkScreenshot(
  { table, blobs, downloads }: ServicePorts,
  caller: Caller,
  crawlId: number,
  name: string,
): Promise<string> {
  requireLive(await getFinishedCrawl(table, caller, crawlId), 'pages');
  const key = screenshotKey(crawlId, name);
  if (!SCREENSHOT_NAME.test(name) || (await blobs.get(key, { offset: 0, length: 1 })) === undefined)
    throw new Refusal('not_found', `Crawl ${crawlId} has no screenshot ${quoted(name)}.`);
  return downloads.link({ key, fileName: name, contentType: 'image/jpeg' });
}
