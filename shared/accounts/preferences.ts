import type { ServicePorts } from '../ports/ports.ts';
import type { Item, Key, Table } from '../ports/table.ts';
import { hashHex } from '../text/hash.ts';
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
  return item && opened<Json>(vault, caller, item);
}

/** All whose names begin with `prefix`. */
export async function listPreferences<Json>(
  { table, vault }: PreferencePorts,
  caller: Caller,
  prefix: string,
): Promise<Json[]> {
  requireScope(caller, 'projects:read');
  const items = (await table.list(partitionOf(caller.userId), prefix)).filter(({ sk }) => sk.startsWith(prefix));
  return Promise.all(items.map((item) => opened<Json>(vault, caller, item)));
}

function opened<Json>(vault: PreferencePorts['vault'], { userId }: Caller, item: Item): Promise<Json> {
  assertReadable(item.format, 'The saved settings');
  return vault.open<Json>(userId, String(item.sealed));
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

export async function deletePreferences(table: Table, caller: Caller, name: string): Promise<void> {
  requireScope(caller, 'projects:write');
  await table.delete([keyOf(caller, name)]);
}

/** A number that rises whenever the caller is shown another `value` under this name, and stays while it is the same. */
export async function revisionOf(table: Table, caller: Caller, name: string, value: unknown): Promise<number> {
  const key = keyOf(caller, `revision#${name}`);
  const digest = hashHex(JSON.stringify(value));
  const last = await table.get(key);
  if (last?.digest === digest) return Number(last.revision);
  const revision = await table.nextNumber(key);
  await table.update(key, { set: { format: FORMAT_VERSION, revision, digest } });
  return revision;
}

export async function dropPreferences(table: Table, userId: number): Promise<void> {
  await table.delete(await table.list(partitionOf(userId)));
}
