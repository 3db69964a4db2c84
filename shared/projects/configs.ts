import { type Caller, notFound, requireRoom, requireScope, type Scope } from '../accounts/access.ts';
import { requireTierFor } from '../accounts/tiers.ts';
import { sealLogins } from '../connectors/logins.ts';
import type { CrawlConfig } from '../crawl/config.ts';
import { sealConfig } from '../crawl/credentials.ts';
import type { CrawlOrder } from '../crawl/record.ts';
import { Refusal, refuseField } from '../errors.ts';
import { requireFiles } from '../ingest/chosen.ts';
import { quoted } from '../input.ts';
import { requireDeliverable } from '../notify/deliverable.ts';
import { notificationsOf } from '../notify/settings.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { Records } from '../ports/records.ts';
import type { Table } from '../ports/table.ts';
import { adoptSettings, withConsoleKey } from '../rankings/crawl-settings.ts';
import { requireOwnership } from './ownership.ts';
import { getProject, ownPart, ownParts, type PartId } from './projects.ts';

export const MAX_CONFIGS = 100;
/** A record holds 400 KB. */
const MAX_SAVED_LIST_BYTES = 250_000;

type ConfigPorts = Pick<ServicePorts, 'table' | 'vault' | 'outlets'>;
type Vetted = Pick<
  CrawlOrder,
  'ownerId' | 'projectId' | 'config' | 'sealed' | 'sealedChannels' | 'sealedLogins' | 'fastOn'
>;

/** A project's saved crawl configuration. A crawl takes a copy, so a change here does not alter one that has begun. */
export interface SavedConfig extends PartId, Vetted {}

export const CONFIGS = new Records<SavedConfig>('crawl configuration', 'configs');

/** Refuses a configuration that its user may not ask for now. Returns the crawl's `fastOn`. */
export async function requireAllowed(
  table: Table,
  caller: Caller,
  { projectId, config }: Pick<Vetted, 'projectId' | 'config'>,
): Promise<Vetted['fastOn']> {
  const project = await getProject(table, caller, projectId, 'projects:write');
  requireTierFor(caller.tier, config);
  return requireOwnership(caller, project, config);
}

/** Holds a configuration to what its user may ask for, and seals its secrets. Every crawl passes through here. */
export async function vetConfig(
  { table, vault, outlets }: ConfigPorts,
  caller: Caller,
  projectId: number,
  given: CrawlConfig,
  earlier?: SavedConfig,
): Promise<Vetted> {
  const fastOn = await requireAllowed(table, caller, { projectId, config: given });
  // Whoever says which machine a name leads to can read the cookies that go there.
  if (given.use_saved_logins && (given.dns.length > 0 || given.use_proxy)) requireScope(caller, 'account:write');
  const config = await withConsoleKey({ table, vault }, caller, given, earlier?.config);
  await requireFiles(table, projectId, config, earlier?.config);
  requireDeliverable(outlets, notificationsOf(config));
  const { config: masked, sealedLogins } = await sealLogins({ table, vault }, caller, config, earlier?.sealedLogins);
  return { projectId, fastOn, sealedLogins, ...(await sealConfig(vault, caller.userId, masked, earlier)) };
}

function requireSavable({ url_list }: CrawlConfig): void {
  if (JSON.stringify(url_list).length > MAX_SAVED_LIST_BYTES)
    throw refuseField(
      'url_list',
      'is over 250,000 characters, which is too long to save: launch it without saving, or use the command',
    );
}

export async function createConfig(
  ports: ConfigPorts,
  caller: Caller,
  projectId: number,
  config: CrawlConfig,
): Promise<SavedConfig> {
  const { table } = ports;
  const others = await ownParts(table, caller, 'projects:write', CONFIGS, projectId);
  requireRoom(others, MAX_CONFIGS, 'crawl configurations in a project');
  requireSavable(config);
  const vetted = await vetConfig(ports, caller, projectId, config);
  await adoptSettings(table, caller, projectId, vetted.config);
  return CONFIGS.create(table, { ...vetted, id: await CONFIGS.nextId(table) });
}

export function getConfig(
  table: Table,
  caller: Caller,
  id: PartId,
  scope: Scope = 'projects:read',
): Promise<SavedConfig> {
  return ownPart(table, caller, scope, CONFIGS, id);
}

export function listConfigs(table: Table, caller: Caller, projectId?: number): Promise<SavedConfig[]> {
  return ownParts(table, caller, 'projects:read', CONFIGS, projectId);
}

/** Replaces the configuration with this id, or without one the configuration of the same name. Its name cannot change. */
export async function replaceConfig(
  ports: ConfigPorts,
  caller: Caller,
  { projectId, id }: { readonly projectId: number; readonly id?: number },
  config: CrawlConfig,
): Promise<SavedConfig> {
  const { table } = ports;
  const saved = await (id === undefined
    ? configNamed(table, caller, projectId, config.name)
    : getConfig(table, caller, { projectId, id }, 'projects:write'));
  if (saved.config.name !== config.name)
    throw refuseField('name', `cannot be changed from ${quoted(saved.config.name)}`);
  requireSavable(config);
  const replaced = await CONFIGS.update(table, saved.id, await vetConfig(ports, caller, projectId, config, saved));
  if (replaced === undefined) throw notFound(CONFIGS.noun, saved.id);
  await adoptSettings(table, caller, projectId, replaced.config);
  return replaced;
}

async function configNamed(table: Table, caller: Caller, projectId: number, name: string): Promise<SavedConfig> {
  const all = await ownParts(table, caller, 'projects:write', CONFIGS, projectId);
  const [saved, ...more] = all.filter(({ config }) => config.name === name);
  if (saved === undefined)
    throw new Refusal('not_found', `The project has no crawl configuration named ${quoted(name)}.`);
  if (more.length > 0) throw refuseField('id', 'is required, since several configurations have this name', 'required');
  return saved;
}
