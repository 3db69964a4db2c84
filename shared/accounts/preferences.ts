import type { ServicePorts } from '../ports/ports.ts';
import type { Key, Table } from '../ports/table.ts';
import { assertReadable, FORMAT_VERSION } from '../version.ts';
import { type Caller, requireScope } from './access.ts';

type PreferencePorts = Pick<ServicePorts, 'table' | 'vault'>;

function partitionOf(userId: number): string {
  return `user#${userId}#preferences`;
}

function keyOf({ userId }: Caller, name: string): Key {
  return { pk: partitionOf(userId), sk: name };
}

/** What a door keeps for a user under a name of its own. It is encrypted, since it may hold credentials. */
export async function readPreferences<Json>(
  { table, vault }: PreferencePorts,
  caller: Caller,
  name: string,
): Promise<Json | undefined> {
  requireScope(caller, 'projects:read');
  const item = await table.get(keyOf(caller, name));
  if (item === undefined) return undefined;
  assertReadable(item.format, 'The saved settings');
  return vault.open<Json>(caller.userId, String(item.sealed));
}

export async function savePreferences(
  { table, vault }: PreferencePorts,
  caller: Caller,
  name: string,
  json: unknown,
): Promise<void> {
  requireScope(caller, 'projects:write');
  const set = { format: FORMAT_VERSION, sealed: await vault.seal(caller.userId, json) };
  await table.update(keyOf(caller, name), { set });
}

export async function dropPreferences(table: Table, userId: number): Promise<void> {
  await table.delete(await table.list(partitionOf(userId)));
}
