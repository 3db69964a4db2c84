import type { Command } from '../../shared/crawl/control.ts';
import { screenshotKey } from '../../shared/crawl/keys.ts';
import { isResumable, readCrawl } from '../../shared/crawl/record.ts';
import { mustGet } from '../../shared/ports/stored.ts';
import { requireLive } from '../../shared/projects/archive.ts';
import { rebuildReport } from '../../shared/recovery/report.ts';
import { readSummary } from '../../shared/report/summary.ts';
import { RENDERERS } from '../../web/report/renderers.ts';
import { localCapacity } from '../runtime.ts';
import type { Store } from '../store.ts';
import { deliver } from './deliver.ts';
import { drive } from './drive.ts';
import { glanceAt } from './glance.ts';
import { dataFlag } from './options.ts';
import { closeOrder, type Order } from './order.ts';
import { conclude, explainStop } from './outcome.ts';

/** Takes a crawl, new or unfinished, to its files. Returns the exit code. */
export async function runOrder(store: Store, order: Order, command?: Command): Promise<number> {
  const { table, blobs } = store;
  const { crawlId } = order;
  const crawl = await readCrawl(table, crawlId);
  const glance = await (isResumable(crawl) ? drive(store, crawl, command) : glanceAt(table, crawlId));
  if (glance.status !== 'done') {
    if (!isResumable(glance)) await closeOrder(table, order);
    return explainStop(glance, `gossamer resume${dataFlag(store.folder)}`);
  }
  requireLive(crawl, 'links');
  const capacity = localCapacity(store);
  await rebuildReport({ table, blobs, capacity }, crawlId, RENDERERS);
  const summary = await readSummary({ table, blobs, capacity }, await readCrawl(table, crawlId));
  const screenshot = (name: string): Promise<Buffer> => mustGet(blobs, screenshotKey(crawlId, name));
  const delivered = await deliver({ blobs, capacity, crawl, summary, screenshot }, order);
  await closeOrder(table, order);
  return conclude(delivered, order);
}
