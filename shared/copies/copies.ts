import { allOwn, type Caller, own, requireRoom } from '../accounts/access.ts';
import { requireRoomToExport } from '../accounts/guests.ts';
import { readPreferences, savePreferences } from '../accounts/preferences.ts';
import { CRAWLS, isResumable } from '../crawl/record.ts';
import { KEPT_DAYS, MAX_UNFINISHED } from '../export/exports.ts';
import type { ServicePorts } from '../ports/ports.ts';
import type { Table } from '../ports/table.ts';
import { requireLive } from '../projects/archive.ts';
import { getCrawl, requireFinished } from '../projects/crawls.ts';
import { enqueueJob } from '../upkeep/job-board.ts';
import { resolveDestination, type Wish } from './destination.ts';
import { fileTypeOf } from './form.ts';
import { COPIES, type Copy, copyFolder, dropCopy, endCopy, isFinished, OPEN_COPIES } from './record.ts';

/** A copy's record is written just after it is listed as open. */
const GRACE_MS = 60_000;

export interface Order extends Wish {
  /** For a door whose requests name no copy: `copyInSlot` gives the last that was ordered under this name. */
  readonly slot?: string;
}

/** Orders a copy. One of a crawl that is under way starts when that ends. */
export async function createCopy(ports: ServicePorts, caller: Caller, crawlId: number, order: Order): Promise<Copy> {
  const { table } = ports;
  const crawl = await getCrawl(table, caller, crawlId);
  if (!isResumable(crawl)) requireLive(requireFinished(crawl), 'pages');
  const destination = await resolveDestination(ports, caller, crawl.config.start_url, order);
  const others = await listCopies(table, caller);
  requireRoomToExport(caller, others);
  requireRoom(
    others.filter((one) => !isFinished(one)),
    MAX_UNFINISHED,
    'unfinished copies',
  );
  const createdAt = Date.now();
  const open = await OPEN_COPIES.create(table, { id: await COPIES.nextId(table), crawlId, createdAt });
  const copy = await COPIES.create(table, {
    ...open,
    ...destination,
    ownerId: caller.userId,
    expiresAt: createdAt + KEPT_DAYS * 86_400_000,
    status: 'waiting',
    attempt: null,
    progress: 0,
    endedAt: null,
    outcome: null,
    failure: null,
  });
  if (order.slot !== undefined) await savePreferences(ports, caller, slotName(caller, order.slot), copy.id);
  return advance(ports, copy);
}

/** Asking also starts one whose crawl has just ended, which would else wait for the sweep. */
export async function getCopy(ports: ServicePorts, caller: Caller, id: number): Promise<Copy> {
  return advance(ports, await own(ports.table, caller, 'projects:read', COPIES, id));
}

/** Undefined if there has been none, or it is gone. */
export async function copyInSlot(ports: ServicePorts, caller: Caller, slot: string): Promise<Copy | undefined> {
  const id = await readPreferences<number>(ports, caller, slotName(caller, slot));
  const copy = id === undefined ? undefined : await COPIES.find(ports.table, id);
  return copy && advance(ports, copy);
}

export function listCopies(table: Table, caller: Caller): Promise<Copy[]> {
  return allOwn(table, caller, 'projects:read', COPIES);
}

/** One that is being written stops. */
export async function deleteCopy(ports: ServicePorts, caller: Caller, id: number): Promise<void> {
  await dropCopy(ports, await own(ports.table, caller, 'projects:write', COPIES, id));
}

/** Undefined unless it is done, and is a download. */
export async function linkCopy({ downloads }: ServicePorts, copy: Copy): Promise<string | undefined> {
  const { status, path, fileName, form } = copy;
  const [, contentType] = fileTypeOf(form) ?? [];
  if (status !== 'done' || path !== null || contentType === undefined) return undefined;
  return downloads.link({ key: copyFolder(copy) + fileName, fileName, contentType, bytes: copy.outcome?.bytes });
}

export async function sweepCopies(ports: ServicePorts, now: number): Promise<void> {
  for (const { id, createdAt } of await OPEN_COPIES.list(ports.table)) {
    const copy = await COPIES.find(ports.table, id);
    if (copy !== undefined && !isFinished(copy)) await advance(ports, copy);
    else if (copy !== undefined || now > createdAt + GRACE_MS) await OPEN_COPIES.delete(ports.table, id);
  }
}

export async function dropOldCopies(ports: ServicePorts, now: number): Promise<void> {
  for (const copy of await COPIES.list(ports.table)) if (copy.expiresAt <= now) await dropCopy(ports, copy);
}

async function advance(ports: ServicePorts, copy: Copy): Promise<Copy> {
  if (copy.status !== 'waiting') return copy;
  const crawl = await CRAWLS.find(ports.table, copy.crawlId);
  if (crawl !== undefined && isResumable(crawl)) return copy;
  if (crawl?.status === 'done') {
    await enqueueJob(ports, { kind: 'copy', id: copy.id }, crawl.ownerId);
    return copy;
  }
  const end = crawl?.status === 'failed' ? `failed: ${crawl.error}` : `was ${crawl?.status ?? 'deleted'}.`;
  await endCopy(ports.table, copy.id, { failure: `There is nothing to copy, since the crawl ${end}` });
  return (await COPIES.find(ports.table, copy.id)) ?? copy;
}

/** Each session has its own, as it has a desk. */
function slotName({ sessionId = '' }: Caller, slot: string): string {
  return `copy#${slot}#${sessionId}`;
}
