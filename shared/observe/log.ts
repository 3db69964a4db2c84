import { randomUUID } from 'node:crypto';
import { type Caller, notFound, requireScope } from '../accounts/access.ts';
import { Refusal } from '../errors.ts';
import { quoted } from '../input.ts';
import type { Blobs } from '../ports/blobs.ts';
import type { Storage } from '../ports/ports.ts';
import { findJson } from '../ports/stored.ts';
import { type Item, type Key, sortable, type Table } from '../ports/table.ts';
import { packJson } from '../text/zstd.ts';
import { assertReadable, FORMAT_VERSION } from '../version.ts';
import { isOnHost } from './filters.ts';
import { OBSERVERS, observationFolder, partitionOf } from './keys.ts';

export const OPS = ['observe', 'finding'] as const;
/** `webkit` is what the API that these come from calls its own browser. Ours is Chromium. */
export const SOURCES = ['extension', 'webkit', 'agent'] as const;
export type Source = (typeof SOURCES)[number];
export const MAX_LISTED = 1000;

/** An entry's identity, and its place in its owner's log. */
export interface Slot {
  readonly id: string;
  readonly number: number;
}

/** What it saw is its payload, which is stored apart. */
export interface Observation extends Slot {
  readonly op: (typeof OPS)[number];
  readonly source: Source;
  readonly url: string | null;
  readonly createdAt: number;
  readonly summary: string;
  /** Set for a capture that failed. */
  readonly error?: string;
  /** It is a finding or the evidence for one, and so is kept. */
  readonly isCited?: boolean;
}

export interface LogQuery {
  readonly host?: string;
  readonly op?: string;
  readonly source?: string;
  /** From this moment on, in milliseconds. */
  readonly since?: number;
  readonly limit: number;
}

export function entryKey(ownerId: number, number: number): Key {
  return { pk: partitionOf(ownerId, 'log'), sk: sortable(number) };
}

export function observerKey(ownerId: number): Key {
  return { pk: OBSERVERS, sk: sortable(ownerId) };
}

export function observationOf({ pk: _, sk: __, format, ...observation }: Item): Observation {
  assertReadable(format, `The observation ${observation.id}`);
  return observation as unknown as Observation;
}

export async function takeSlot(table: Table, ownerId: number): Promise<Slot> {
  return { id: randomUUID(), number: await table.nextNumber(observerKey(ownerId)) };
}

/** Safe to repeat for a slot. The payload is there before anything names it. */
export async function append(
  { table, blobs }: Storage,
  ownerId: number,
  entry: Omit<Observation, 'createdAt'>,
  payload: object,
): Promise<Observation> {
  await blobs.put(payloadKey(ownerId, entry.id), packJson(payload));
  const observation = { ...entry, createdAt: Date.now() };
  await table.create({ ...entryKey(ownerId, entry.number), format: FORMAT_VERSION, ...observation });
  return observation;
}

/** Empty if the entry has just been dropped. */
export async function readPayload<Payload>(blobs: Blobs, ownerId: number, id: string): Promise<Partial<Payload>> {
  return (await findJson<Payload>(blobs, payloadKey(ownerId, id))) ?? {};
}

function payloadKey(ownerId: number, id: string): string {
  return `${observationFolder(ownerId, id)}payload.zst`;
}

/** Oldest first. */
export async function readLog(table: Table, ownerId: number, from = 0): Promise<Observation[]> {
  return (await table.list(partitionOf(ownerId, 'log'), sortable(from))).map(observationOf);
}

/** Newest first. Most questions are answered by the end of the log, so that is read first. */
export async function listObservations(table: Table, caller: Caller, query: LogQuery): Promise<Observation[]> {
  requireScope(caller, 'projects:read');
  const { host, op, source, since = 0, limit } = query;
  const matches = (one: Observation): boolean =>
    one.createdAt >= since &&
    one.op === (op ?? one.op) &&
    one.source === (source ?? one.source) &&
    isOnHost(one.url, host);
  const last = Number((await table.get(observerKey(caller.userId)))?.value ?? 0);
  for (let span = limit; ; span *= 10) {
    const read = await readLog(table, caller.userId, Math.max(0, last - span));
    const found = read.filter(matches);
    // Writers who take their numbers in one order can finish in another, but not a minute apart.
    const isPast = read[0]?.number === last - span && read[0].createdAt < since - 60_000;
    if (found.length >= limit || span >= last || isPast) return found.reverse().slice(0, limit);
  }
}

/** The entry whose id begins so. Refuses if there are several. */
export function entryNamed(log: readonly Observation[], prefix: string): Observation | undefined {
  const wanted = prefix.toLowerCase();
  const found = log.filter(({ id }) => id.startsWith(wanted));
  if (found.length <= 1) return found[0];
  throw new Refusal(
    'invalid',
    `${found.length} observations have an id that begins with ${quoted(prefix)}. Give more of it.`,
    {
      code: 'ambiguous_id',
    },
  );
}

export async function getObservation(
  { table, blobs }: Storage,
  caller: Caller,
  prefix: string,
): Promise<Observation & { readonly payload: Record<string, unknown> }> {
  requireScope(caller, 'projects:read');
  const observation = entryNamed(await readLog(table, caller.userId), prefix);
  if (observation === undefined) throw notFound('observation', quoted(prefix));
  return { ...observation, payload: await readPayload(blobs, caller.userId, observation.id) };
}
