import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { type Caller, own, requireRoom, requireScope } from '../accounts/access.ts';
import type { Crawl } from '../crawl/record.ts';
import { Refusal } from '../errors.ts';
import { dropExportsIn } from '../export/record.ts';
import { findBaseline } from '../monitor/baseline.ts';
import type { Blobs } from '../ports/blobs.ts';
import type { Ports, ServicePorts, Storage } from '../ports/ports.ts';
import { isWhole, PARQUET_END, readJson, requireEnding } from '../ports/stored.ts';
import type { Table } from '../ports/table.ts';
import { isLive, requireLive } from '../projects/archive.ts';
import { getFinishedCrawl } from '../projects/crawls.ts';
import { ownParts } from '../projects/projects.ts';
import { readOverview } from '../report/overview.ts';
import { enqueueJob } from '../upkeep/job-board.ts';
import { COMPARISON_TABLES } from './fields.ts';
import { type HostMapping, type OriginMap, originMapOf } from './hosts.ts';
import {
  COMPARISONS,
  type Comparison,
  comparisonFolder,
  comparisonKey,
  comparisonRoot,
  type Manifest,
} from './record.ts';

export const MAX_UNFINISHED = 20;
export const MAX_PER_CRAWL = 20;
const POLL_MS = 100;

export interface ComparisonWish {
  readonly currentId: number;
  /** By default, the crawl that the current one's alerts are judged against. */
  readonly previousId?: number;
  readonly hosts?: HostMapping;
}

/** Asking again gives the same comparison, unless that has failed. One that is damaged is made again. It is still to be built if it is `running`. */
export async function orderComparison(
  { table, blobs, vault }: Pick<Ports, 'table' | 'blobs' | 'vault'>,
  caller: Caller,
  { currentId, previousId, hosts }: ComparisonWish,
): Promise<Comparison> {
  requireScope(caller, 'projects:write');
  const reader: Caller = { ...caller, scopes: ['projects:read'] };
  const current = await getFinishedCrawl(table, reader, currentId);
  const previous = await (previousId === undefined
    ? findBaseline({ table, vault }, current, (other) => isLive(other, 'pages'))
    : getFinishedCrawl(table, reader, previousId));
  if (previous === undefined)
    throw new Refusal('conflict', `Crawl ${currentId} has no earlier one like it. Say which to compare it with.`);
  if (previous.id === current.id) throw new Refusal('invalid', 'A crawl cannot be compared with itself.');
  const homeOf = async ({ id }: Crawl): Promise<string> => (await readOverview(blobs, id)).home_url;
  const origins = originMapOf([await homeOf(previous), await homeOf(current)], hosts);
  const comparison = await recordComparison(table, previous, current, origins, (others) => {
    for (const crawl of [previous, current]) requireLive(crawl, 'pages');
    const unfinished = others.filter(({ status }) => status === 'running');
    requireRoom(unfinished, MAX_UNFINISHED, 'unfinished comparisons');
    const siblings = others.filter((other) => other.currentId === currentId);
    requireRoom(siblings, MAX_PER_CRAWL, 'comparisons of one crawl');
  });
  if (comparison.status !== 'done' || (await isWhole(requireFiles(blobs, comparison)))) return comparison;
  return (await COMPARISONS.update(table, comparison.id, { status: 'running' })) ?? comparison;
}

async function requireFiles(blobs: Blobs, comparison: Comparison): Promise<void> {
  await readManifest(blobs, comparison);
  const sizes = await blobs.list(comparisonFolder(comparison.id));
  for (const name of COMPARISON_TABLES)
    await requireEnding(blobs, comparisonKey(comparison.id, `${name}.parquet`), sizes, [PARQUET_END]);
}

/** `admit` is given the owner's comparisons before a new one is made, and may refuse it. */
export async function recordComparison(
  table: Table,
  previous: Crawl,
  current: Crawl,
  origins: OriginMap,
  admit?: (others: Comparison[]) => void,
): Promise<Comparison> {
  const { ownerId, projectId } = current;
  const wanted = { previousId: previous.id, currentId: current.id, origins };
  const others = (await COMPARISONS.list(table)).filter((other) => other.ownerId === ownerId);
  const same = others.find(
    ({ previousId, currentId, origins, status }) =>
      status !== 'failed' && isDeepStrictEqual({ previousId, currentId, origins }, wanted),
  );
  if (same !== undefined) return same;
  admit?.(others);
  const id = await COMPARISONS.nextId(table);
  const state = { createdAt: Date.now(), status: 'running', failure: null } as const;
  return COMPARISONS.create(table, { ...wanted, ...state, id, ownerId, projectId });
}

/** Has a job build it, and gives that `waitMs` to finish. */
export async function compareCrawls(
  ports: ServicePorts,
  caller: Caller,
  wish: ComparisonWish,
  waitMs: number,
): Promise<Comparison> {
  let comparison = await orderComparison(ports, caller, wish);
  if (comparison.status === 'running') await enqueueJob(ports, { kind: 'compare', id: comparison.id }, caller.userId);
  for (const deadline = Date.now() + waitMs; comparison.status === 'running' && Date.now() < deadline; ) {
    await sleep(POLL_MS);
    comparison = await own(ports.table, caller, 'projects:write', COMPARISONS, comparison.id);
  }
  return comparison;
}

export function getComparison(table: Table, caller: Caller, id: number): Promise<Comparison> {
  return own(table, caller, 'projects:read', COMPARISONS, id);
}

export function listComparisons(table: Table, caller: Caller, projectId?: number): Promise<Comparison[]> {
  return ownParts(table, caller, 'projects:read', COMPARISONS, projectId);
}

export async function readManifest(blobs: Blobs, { id, status, failure }: Comparison): Promise<Manifest> {
  if (status === 'done') return readJson(blobs, comparisonKey(id, 'manifest.json'));
  const state = status === 'failed' ? `failed: ${failure}` : 'has no results yet.';
  throw new Refusal('conflict', `Crawl over crawl ${id} ${state}`);
}

export async function deleteComparison(ports: Storage, caller: Caller, id: number): Promise<void> {
  await dropComparison(ports, await own(ports.table, caller, 'projects:write', COMPARISONS, id));
}

/** They hold copies of those crawls' rows. */
export async function dropComparisonsOf(ports: Storage, crawlIds: readonly number[]): Promise<void> {
  for (const comparison of await COMPARISONS.list(ports.table))
    if (crawlIds.includes(comparison.previousId) || crawlIds.includes(comparison.currentId))
      await dropComparison(ports, comparison);
}

/** The record goes last, so that this can be done again. */
async function dropComparison({ table, blobs }: Storage, { id }: Comparison): Promise<void> {
  await COMPARISONS.update(table, id, { status: 'failed', failure: 'It is being deleted.' });
  await dropExportsIn(table, [comparisonRoot(id)]);
  await blobs.deleteFolder(comparisonRoot(id));
  await COMPARISONS.delete(table, id);
}
