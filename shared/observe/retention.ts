import { RateLimit } from '../accounts/rate-limit.ts';
import type { Storage } from '../ports/ports.ts';
import type { Table } from '../ports/table.ts';
import { OBSERVERS, OWNED_PARTITIONS, observationFolder, observationsRoot, partitionOf } from './keys.ts';
import { entryKey, type Observation, observationOf, observerKey, readLog, type Slot, takeSlot } from './log.ts';
import { withdrawFromPage } from './pages.ts';

export const KEPT_OBSERVATIONS = 10_000;
export const KEPT_DAYS = 90;
const WRITES_A_MINUTE = 1200;
const WRITES = new RateLimit(
  'observe',
  WRITES_A_MINUTE,
  60_000,
  'The limit is 1,200 enrichments and findings a minute.',
);
/** The daily round has other work too. What is left waits for the next. */
const EXPIRING_MS = 60_000;

/** For what a client sends. */
export async function admitWrite(table: Table, ownerId: number): Promise<Slot> {
  await WRITES.take(table, String(ownerId));
  return takeSlot(table, ownerId);
}

/** Each new entry pushes one old one out, so that no write takes longer than another. */
export async function makeRoom(storage: Storage, ownerId: number, { number }: Slot): Promise<void> {
  if (number <= KEPT_OBSERVATIONS) return;
  const item = await storage.table.get(entryKey(ownerId, number - KEPT_OBSERVATIONS));
  if (item !== undefined && !item.isCited) await drop(storage, ownerId, observationOf(item));
}

/** The entry itself goes last, so this can be done again. */
async function drop({ table, blobs }: Storage, ownerId: number, observation: Observation): Promise<void> {
  await withdrawFromPage(table, ownerId, observation);
  await blobs.deleteFolder(observationFolder(ownerId, observation.id));
  await table.delete([entryKey(ownerId, observation.number)]);
}

/** It asks the findings what they cite, since a finding that is deleted leaves its marks on the log. */
export async function dropOldObservations(storage: Storage, now: number): Promise<void> {
  const { table } = storage;
  const deadline = Date.now() + EXPIRING_MS;
  for (const { sk, value } of await table.list(OBSERVERS)) {
    const ownerId = Number(sk);
    const old = (await readLog(table, ownerId)).filter(
      ({ number, createdAt }) =>
        createdAt < now - KEPT_DAYS * 86_400_000 || number <= Number(value) - KEPT_OBSERVATIONS,
    );
    const findings = old.length === 0 ? [] : await table.list(partitionOf(ownerId, 'findings'));
    const cited = new Set(findings.flatMap(({ id, evidence }) => [id, ...(evidence as string[])]));
    for (const observation of old) {
      if (Date.now() > deadline) return;
      if (!cited.has(observation.id)) await drop(storage, ownerId, observation);
    }
  }
}

/** All that an owner has here. Safe to repeat. */
export async function dropObserved({ table, blobs }: Storage, ownerId: number): Promise<void> {
  await blobs.deleteFolder(observationsRoot(ownerId));
  for (const what of OWNED_PARTITIONS) await table.delete(await table.list(partitionOf(ownerId, what)));
  await table.delete([observerKey(ownerId)]);
}
