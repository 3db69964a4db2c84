import { showConfig } from '../../../shared/crawl/config.ts';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { readUsage } from '../../../shared/usage/usage.ts';
import { readLogLevel } from './logs.ts';
import { type Call, crawlInHand, type Reply, type Route } from './route.ts';
import { readSettings } from './settings.ts';
import { readStatus } from './status.ts';

/** The process is the one that answers, which on AWS does no crawling. */
async function metrics(call: Call): Reply {
  const [{ engineState, progress }, crawl] = await Promise.all([readStatus(call), crawlInHand(call)]);
  const { rss, heapUsed } = process.memoryUsage();
  return {
    engineState,
    queueDepth: progress.queued,
    progress,
    usage: crawl ? await readUsage(call.table, crawl) : null,
    uptimeSeconds: Math.round(process.uptime()),
    memory: { residentBytes: rss, heapBytes: heapUsed },
  };
}

/** Names what it shows, since a crawl's record also holds sealed secrets and a workflow's token. */
function shown(crawl: Crawl): object {
  const { id, projectId, status, stage, wave, generation, isWaiting, throttle, endReason, shelf, tally } = crawl;
  const config = showConfig(crawl.config);
  return { id, projectId, status, stage, wave, generation, isWaiting, throttle, endReason, shelf, tally, config };
}

async function dumpState(call: Call): Reply {
  const crawl = await crawlInHand(call);
  return {
    ...(await readStatus(call)),
    ...(await readSettings(call)),
    logLevel: (await readLogLevel(call)).level,
    crawl: crawl ? shown(crawl) : null,
  };
}

export const DEBUG_ROUTES: readonly Route[] = [
  { method: 'GET', path: '/debug/metrics', handle: metrics },
  { method: 'POST', path: '/debug/dump-state', scope: 'projects:read', handle: dumpState },
];
