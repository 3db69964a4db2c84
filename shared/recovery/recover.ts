import { hasKept } from '../continuation/kept.ts';
import { ACTIVE_STATUSES, type Crawl, isActive, readCrawl, type Stage, updateCrawl } from '../crawl/record.ts';
import { restoreUrlList } from '../crawl/url-list.ts';
import { outsideKey } from '../outside/gather.ts';
import { SiteRobots } from '../plan/site-robots.ts';
import type { Blobs } from '../ports/blobs.ts';
import type { Ports, Storage } from '../ports/ports.ts';
import { isWhole, PARQUET_END, requireEnding } from '../ports/stored.ts';
import { firstLostStage } from './results.ts';
import { rewindIfNeeded } from './rewind.ts';
import { hasWholeBodies } from './work.ts';

/** Past this the disk is at fault, and fetching again would only load the site. */
export const MAX_REPAIRS = 20;

/**
 * Runs as an execution begins, as one does after every crash or power cut. It sets the crawl back to the first piece of work
 * whose files are not whole, and the usual steps then do that again. Safe to repeat.
 */
export async function recover(ports: Ports, crawl: Crawl): Promise<void> {
  const { table, blobs } = ports;
  if (!needsFiles(crawl)) return;
  const { repairs = 0 } = crawl;
  if (repairs > MAX_REPAIRS)
    throw new Error('Its files are damaged again each time that they are made. Check the disk.');
  const lost = await stageToRedo(ports, crawl);
  if (lost === undefined && crawl.stage === 'finish') return;
  const { isNeeded: isRewound, origins } = await rewindIfNeeded(ports, crawl);
  const { inheritance, outside } = crawl;
  const lacksKept = inheritance !== undefined && !(await hasKept(blobs, crawl));
  const lacksOutside = outside?.joined === true && !(await hasOutside(blobs, crawl));
  const stage = isRewound || crawl.stage === 'fetch' ? undefined : lacksOutside ? 'analyse' : lost;
  if (isRewound || stage || lacksKept || lacksOutside)
    await updateCrawl(
      table,
      crawl.id,
      {
        repairs: repairs + 1,
        ...(stage && { stage }),
        ...(lacksKept && { isInheriting: true }),
        ...(lacksOutside && { outside: { ...outside, joined: false } }),
      },
      { generation: [crawl.generation], status: ACTIVE_STATUSES },
    );
  if (crawl.listedUrls > 0) await restoreUrlList(blobs, await readCrawl(table, crawl.id));
  // One that is damaged is asked for again.
  const robots = new SiteRobots(ports, crawl);
  await Promise.all(origins.map((origin) => robots.of(origin)));
}

/** The first stage whose work is lost, of those that the crawl is past. Fetching counts as the analysis that reads it. */
export async function stageToRedo(storage: Storage, crawl: Crawl): Promise<Stage | undefined> {
  if (!needsFiles(crawl) || crawl.stage === 'fetch' || crawl.stage === 'analyse') return undefined;
  return (await hasWholeBodies(storage, crawl.id)) ? firstLostStage(storage.blobs, crawl) : 'analyse';
}

function needsFiles(crawl: Crawl): boolean {
  const isWanted = (crawl.status !== 'cancelling' && crawl.deletedAt === null) || crawl.stage === 'fetch';
  return isActive(crawl) && isWanted && crawl.endReason !== 'start_url_failed';
}

async function hasOutside(blobs: Blobs, { id }: Crawl): Promise<boolean> {
  const key = outsideKey(id);
  return isWhole(requireEnding(blobs, key, await blobs.list(key.slice(0, key.lastIndexOf('/') + 1)), [PARQUET_END]));
}
