import * as z from 'zod';
import { type Caller, notFound, requireRoom, requireScope } from '../accounts/access.ts';
import { refuseField } from '../errors.ts';
import { httpUrl, listOf, quoted } from '../input.ts';
import type { Storage } from '../ports/ports.ts';
import type { Table } from '../ports/table.ts';
import { assertReadable, FORMAT_VERSION } from '../version.ts';
import { isOnHost } from './filters.ts';
import { partitionOf } from './keys.ts';
import { append, entryKey, entryNamed, type LogQuery, readLog } from './log.ts';
import { admitWrite, makeRoom } from './retention.ts';

export const MAX_FINDINGS = 1000;

function prose(max: number): z.ZodString {
  return z
    .string()
    .trim()
    .max(max)
    .refine((text) => text.isWellFormed(), 'must be well-formed Unicode');
}

export const NEW_FINDING = {
  title: prose(500).min(1),
  url: httpUrl.nullish(),
  evidence: listOf(z.string().trim().min(1), 100).nullish().describe('The ids of observations, or their beginnings.'),
  synthesis: prose(10_000).nullish(),
};

/** What someone has concluded from observations. It is in the log too, under the same id. */
export interface Finding {
  readonly id: string;
  readonly number: number;
  readonly title: string;
  readonly url: string | null;
  readonly evidence: readonly string[];
  readonly synthesis: string | null;
  readonly createdAt: number;
}

async function readFindings(table: Table, ownerId: number): Promise<Finding[]> {
  return (await table.list(partitionOf(ownerId, 'findings'))).map(({ pk: _, sk, format, ...finding }) => {
    assertReadable(format, `The finding ${sk}`);
    return finding as unknown as Finding;
  });
}

export async function createFinding(
  storage: Storage,
  caller: Caller,
  given: z.output<z.ZodObject<typeof NEW_FINDING>>,
): Promise<Finding> {
  requireScope(caller, 'projects:write');
  const { table } = storage;
  const { userId } = caller;
  const [others, log] = await Promise.all([
    readFindings(table, userId),
    given.evidence?.length ? readLog(table, userId) : [],
  ]);
  requireRoom(others, MAX_FINDINGS, 'findings');
  const cited = new Set(
    given.evidence?.map((prefix) => {
      const observation = entryNamed(log, prefix);
      if (observation === undefined) throw refuseField('evidence', `names no observation: ${quoted(prefix)}`);
      return observation;
    }),
  );
  const slot = await admitWrite(table, userId);
  await Promise.all(
    [...cited].map(({ number }) => table.update(entryKey(userId, number), { set: { isCited: true }, when: {} })),
  );
  const { title, url = null, synthesis = null } = given;
  const said = { title, url, evidence: [...cited].map(({ id }) => id), synthesis };
  const entry = { ...slot, op: 'finding', source: 'agent', url, summary: title, isCited: true } as const;
  const finding = { ...slot, ...said, createdAt: (await append(storage, userId, entry, said)).createdAt };
  await table.create({ pk: partitionOf(userId, 'findings'), sk: slot.id, format: FORMAT_VERSION, ...finding });
  await makeRoom(storage, userId, slot);
  return finding;
}

/** Newest first. */
export async function listFindings(
  table: Table,
  caller: Caller,
  { host, since = 0, limit }: Pick<LogQuery, 'host' | 'since' | 'limit'>,
): Promise<Finding[]> {
  requireScope(caller, 'projects:read');
  return (await readFindings(table, caller.userId))
    .filter(({ url, createdAt }) => createdAt >= since && isOnHost(url, host))
    .sort((one, other) => other.number - one.number)
    .slice(0, limit);
}

/** Its entry in the log stays, and from now on grows old like any other. */
export async function deleteFinding(table: Table, caller: Caller, id: string): Promise<void> {
  requireScope(caller, 'projects:write');
  const key = { pk: partitionOf(caller.userId, 'findings'), sk: id };
  if (!z.uuid().safeParse(id).success || (await table.get(key)) === undefined) throw notFound('finding', quoted(id));
  await table.delete([key]);
}
