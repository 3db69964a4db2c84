import { showCrawls, type WireCrawl } from '../../functions/api/rest/crawls.ts';
import { ADMIN } from '../../shared/accounts/access.ts';
import { type Crawl, isActive } from '../../shared/crawl/record.ts';
import { listCrawls } from '../../shared/projects/crawls.ts';
import { formatCount } from '../../shared/text/strings.ts';
import { isLockedElsewhere } from '../lock.ts';
import { RemoteApi } from '../remote/api.ts';
import { openToRead } from './folder.ts';
import type { PlaceFlags } from './options.ts';
import { formatTable, formatTime } from './terminal.ts';

export interface ListFlags extends PlaceFlags {
  readonly json?: boolean;
  readonly limit: number;
}

export async function listCommand(flags: ListFlags): Promise<number> {
  const crawls = await (flags.remote === undefined ? inFolder(flags) : new RemoteApi(flags.remote).crawls(flags.limit));
  const rows = crawls.map(({ id, state, created_at, fetched_urls, end_reason, crawl_config }) => [
    id,
    state,
    formatTime(created_at),
    formatCount(fetched_urls),
    String(crawl_config.start_url),
    end_reason ?? '',
  ]);
  const table =
    rows.length === 0
      ? 'No crawls yet.'
      : formatTable(['ID', 'Status', 'Started', 'Pages', 'Start URL', 'End reason'], rows);
  console.log(flags.json ? JSON.stringify(crawls, null, 2) : table);
  return 0;
}

async function inFolder(flags: ListFlags): Promise<WireCrawl[]> {
  const store = openToRead(flags);
  // A process that was killed had no chance to record that.
  const asItIs = (crawl: Crawl): Crawl =>
    isActive(crawl) && crawl.status !== 'paused' && !isLockedElsewhere(store, crawl.id)
      ? { ...crawl, status: 'interrupted' }
      : crawl;
  return showCrawls(store.table, (await listCrawls(store.table, ADMIN)).slice(-flags.limit).reverse().map(asItIs));
}
