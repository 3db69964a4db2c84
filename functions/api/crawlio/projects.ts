import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { notFound, requireRoom } from '../../../shared/accounts/access.ts';
import {
  deletePreferences,
  listPreferences,
  readPreferences,
  savePreferences,
} from '../../../shared/accounts/preferences.ts';
import { mirrorOf } from '../../../shared/copies/crawl-mirror.ts';
import { CRAWLS } from '../../../shared/crawl/record.ts';
import { label, parseInput, quoted } from '../../../shared/input.ts';
import { clearDesk } from '../../../shared/projects/desk.ts';
import { type Call, crawlInHand, created, type Reply, type Route, requireIdle, takeInHand } from './route.ts';
import { readSettings, type Settings, saveSettings } from './settings.ts';

const PREFIX = 'crawlio-project#';
const MAX_SAVED = 200;

/** What this API calls a project is a bookmark: the settings and the crawl that were in hand when it was saved. */
interface Saved extends Settings {
  readonly id: string;
  readonly name: string;
  readonly seedURL: string | null;
  readonly createdAt: string;
  readonly destinationPath: string | null;
  readonly crawlId: number | null;
}

async function list({ ports, caller }: Call): Reply {
  const saved = await listPreferences<Saved>(ports, caller, PREFIX);
  saved.sort((one, other) => one.createdAt.localeCompare(other.createdAt));
  return { projects: saved.map(({ settings: _, policy: __, ...summary }) => summary) };
}

async function save(call: Call): Reply {
  const { ports, caller, body } = call;
  const { name } = parseInput(z.strictObject({ name: label.optional() }), body);
  requireRoom(await listPreferences(ports, caller, PREFIX), MAX_SAVED, 'saved projects');
  const crawl = await crawlInHand(call);
  const saved: Saved = {
    id: randomUUID(),
    name: name ?? (crawl ? new URL(crawl.config.start_url).host : 'Untitled'),
    seedURL: crawl?.config.start_url ?? null,
    createdAt: new Date().toISOString(),
    destinationPath: (await mirrorOf(ports, caller, crawl))?.path ?? null,
    crawlId: crawl?.id ?? null,
    ...(await readSettings(call)),
  };
  await savePreferences(ports, caller, PREFIX + saved.id, saved);
  return created({ status: 'created', ...saved });
}

async function find({ ports, caller, params: { saved_id: id = '' } }: Call): Promise<Saved> {
  const saved =
    z.uuid().safeParse(id).success && (await readPreferences<Saved>(ports, caller, PREFIX + id.toLowerCase()));
  if (!saved) throw notFound('project', quoted(id));
  return saved;
}

/** Its crawl stays. */
async function remove(call: Call): Reply {
  const { id } = await find(call);
  await deletePreferences(call.table, call.caller, PREFIX + id);
  return { status: 'deleted', id };
}

async function load(call: Call): Reply {
  const saved = await find(call);
  await requireIdle(call, 'load a project');
  const crawl = saved.crawlId === null ? undefined : await CRAWLS.find(call.table, saved.crawlId);
  const crawlId = crawl?.deletedAt === null ? crawl.id : null;
  await (crawlId === null ? clearDesk(call.table, call.caller) : takeInHand(call, crawlId));
  await saveSettings(call, { settings: saved.settings, policy: saved.policy });
  return { status: 'loaded', ...saved, crawlId };
}

export const PROJECT_ROUTES: readonly Route[] = [
  { method: 'GET', path: '/projects', handle: list },
  { method: 'POST', path: '/projects', handle: save },
  { method: 'GET', path: '/projects/:saved_id', handle: find },
  { method: 'DELETE', path: '/projects/:saved_id', handle: remove },
  { method: 'POST', path: '/projects/:saved_id/load', handle: load },
];
