import { settledUrls } from '../../../shared/crawl/counts.ts';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { LIVE_REQUESTS } from '../../../shared/inspect/checkpoints.ts';
import { requireLive } from '../../../shared/projects/archive.ts';
import { isUnderWay, readDesk } from '../../../shared/projects/desk.ts';
import { formatCount } from '../../../shared/text/strings.ts';
import type { Format } from './files.ts';
import { Lists } from './lists.ts';
import { badRequest, type Call } from './route.ts';
import { FORMATS } from './settings.ts';

export const NO_DATA = 'No crawl data available to export';

export function formatOf(given: unknown): Format {
  const format = FORMATS.find((one) => typeof given === 'string' && one === given.toLowerCase());
  if (format === undefined) throw badRequest('Invalid format. Must be csv, json, or xml');
  return format;
}

/** The crawl in hand. An export is whole, or it is refused. */
export async function openForExport(call: Call): Promise<{ crawl: Crawl; lists: Lists }> {
  const crawl = (await readDesk(call.table, call.caller))?.crawl;
  const hasData = crawl && (isUnderWay(crawl) || (crawl.status === 'done' && settledUrls(crawl.tally.counts) > 0));
  if (!hasData) throw badRequest(NO_DATA);
  requireLive(crawl, 'links');
  const lists = await Lists.open(call, crawl);
  if (lists.listing.isPartial)
    throw badRequest(
      `Past its first ${formatCount(LIVE_REQUESTS)} URLs, a crawl can be exported once it has ended or been stopped`,
    );
  return { crawl, lists };
}
