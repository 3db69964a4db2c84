import * as z from 'zod';
import { revisionOf } from '../../../shared/accounts/preferences.ts';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { count, parseInput } from '../../../shared/input.ts';
import { countRequests } from '../../../shared/inspect/requests/list.ts';
import { isHalted } from '../../../shared/projects/desk.ts';
import { type Call, crawlInHand, type Reply, type Route } from './route.ts';

type EngineState = 'idle' | 'crawling' | 'stopping' | 'localizing' | 'extracting' | 'paused' | 'completed' | 'failed';

export interface Status {
  readonly engineState: EngineState;
  readonly seedURL: string | null;
  readonly crawlId: number | null;
  readonly progress: Record<'totalDiscovered' | 'downloaded' | 'failed' | 'queued' | 'localized', number>;
  readonly error?: string;
}

const Since = z.strictObject({ since: count(Number.MAX_SAFE_INTEGER).optional() });

function stateOf(crawl: Crawl | undefined): EngineState {
  if (crawl === undefined || crawl.status === 'cancelled') return 'idle';
  if (crawl.status === 'failed') return 'failed';
  if (crawl.status === 'done') return 'completed';
  if (isHalted(crawl)) return 'paused';
  if (crawl.status !== 'running') return 'stopping';
  return crawl.stage === 'fetch' ? 'crawling' : 'extracting';
}

export async function readStatus(call: Call): Promise<Status> {
  const crawl = await crawlInHand(call);
  const { downloaded = 0, failed = 0, queued = 0 } = crawl ? await countRequests(call.table, crawl) : {};
  return {
    engineState: stateOf(crawl),
    seedURL: crawl?.config.start_url ?? null,
    crawlId: crawl?.id ?? null,
    progress: { totalDiscovered: downloaded + failed + queued, downloaded, failed, queued, localized: 0 },
    ...(crawl?.error && { error: crawl.error }),
  };
}

async function status(call: Call): Reply {
  const { since } = parseInput(Since, call.query);
  const now = await readStatus(call);
  const seq = await revisionOf(call.table, call.caller, 'crawlio', now);
  return seq === since ? new Response(null, { status: 304 }) : { ...now, seq };
}

export const STATUS_ROUTE: Route = { method: 'GET', path: '/status', handle: status };
