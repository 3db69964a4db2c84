import * as z from 'zod';
import { revisionOf } from '../../../shared/accounts/preferences.ts';
import { linkCopy } from '../../../shared/copies/copies.ts';
import { mirrorOf } from '../../../shared/copies/crawl-mirror.ts';
import { type Copy, isFinished } from '../../../shared/copies/record.ts';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { count, parseInput } from '../../../shared/input.ts';
import { countRequests } from '../../../shared/inspect/requests/list.ts';
import { type EnrichmentTotals, summariseEnrichment } from '../../../shared/observe/totals.ts';
import { isHalted } from '../../../shared/projects/desk.ts';
import { type Call, crawlInHand, type Reply, type Route } from './route.ts';

type EngineState = 'idle' | 'crawling' | 'stopping' | 'localizing' | 'extracting' | 'paused' | 'completed' | 'failed';

export interface Status {
  readonly engineState: EngineState;
  readonly seedURL: string | null;
  readonly crawlId: number | null;
  readonly progress: Record<'totalDiscovered' | 'downloaded' | 'failed' | 'queued' | 'localized', number>;
  readonly enrichment: EnrichmentTotals;
  readonly outputPath: string | null;
  readonly error?: string;
}

const Since = z.strictObject({ since: count(Number.MAX_SAFE_INTEGER).optional() });

function stateOf(crawl: Crawl | undefined, mirror: Copy | undefined): EngineState {
  if (crawl === undefined || crawl.status === 'cancelled') return 'idle';
  if (crawl.status === 'failed') return 'failed';
  if (crawl.status === 'done') return mirror === undefined || isFinished(mirror) ? 'completed' : 'localizing';
  if (isHalted(crawl)) return 'paused';
  if (crawl.status !== 'running') return 'stopping';
  return crawl.stage === 'fetch' ? 'crawling' : 'extracting';
}

function localizedOf(mirror: Copy | undefined, downloaded: number): number {
  if (mirror?.outcome) return mirror.outcome.pages + mirror.outcome.assets;
  return mirror?.status === 'running' ? Math.floor(mirror.progress * downloaded) : 0;
}

/** With the revision of the enrichment, which can change while its totals do not. */
async function look(call: Call): Promise<{ status: Status; mirror?: Copy; revision: number }> {
  const { ports, table, caller } = call;
  const crawl = await crawlInHand(call);
  const [{ downloaded, failed, queued }, mirror, { revision, ...enrichment }] = await Promise.all([
    crawl ? countRequests(table, crawl) : { downloaded: 0, failed: 0, queued: 0 },
    mirrorOf(ports, caller, crawl),
    summariseEnrichment(table, caller),
  ]);
  const localized = localizedOf(mirror, downloaded);
  const error = crawl?.error ?? mirror?.failure;
  const status = {
    engineState: stateOf(crawl, mirror),
    seedURL: crawl?.config.start_url ?? null,
    crawlId: crawl?.id ?? null,
    progress: { totalDiscovered: downloaded + failed + queued, downloaded, failed, queued, localized },
    enrichment,
    outputPath: mirror?.path ?? null,
    ...(error && { error }),
  };
  return { status, mirror, revision };
}

export async function readStatus(call: Call): Promise<Status> {
  return (await look(call)).status;
}

async function poll(call: Call): Reply {
  const { since } = parseInput(Since, call.query);
  const { status, mirror, revision } = await look(call);
  const seq = await revisionOf(call.table, call.caller, 'crawlio', [status, revision]);
  if (seq === since) return new Response(null, { status: 304 });
  // A link is signed anew each time, which is no change.
  return { ...status, seq, outputPath: (mirror && (await linkCopy(call.ports, mirror))) ?? status.outputPath };
}

export const STATUS_ROUTE: Route = { method: 'GET', path: '/status', handle: poll };
