import * as z from 'zod';
import { readPreferences, savePreferences } from '../../../shared/accounts/preferences.ts';
import { between, flag, isObject, parseInput } from '../../../shared/input.ts';
import { type Call, type Reply, type Route, requireIdle } from './route.ts';

const NAME = 'crawlio';

const Settings = z.strictObject({
  settings: z
    .strictObject({
      maxConcurrent: between(1, 1000).default(10),
      crawlDelay: between(0, 10, 'number').default(0),
      timeout: between(0.1, 120, 'number').default(60),
      downloadImages: flag.default(true),
      downloadVideo: flag.default(true),
      stripTrackingParams: flag.default(true),
      maxRetries: between(0, 10).default(3),
    })
    .prefault({}),
  policy: z
    .strictObject({
      scopeMode: z.enum(['sameDomain', 'includeSubdomains']).default('sameDomain'),
      maxDepth: between(0, 99_999).default(0),
      maxPagesPerCrawl: between(0, 10_000_000).default(0),
      respectRobotsTxt: flag.default(true),
    })
    .prefault({}),
});
export type Settings = z.output<typeof Settings>;

export async function readSettings({ ports, caller }: Call): Promise<Settings> {
  return Settings.parse((await readPreferences(ports, caller, NAME)) ?? {});
}

export function saveSettings({ ports, caller }: Call, settings: Settings): Promise<void> {
  return savePreferences(ports, caller, NAME, settings);
}

/** RFC 7396. A null takes a value away, which brings back its default. */
function merged(target: unknown, patch: unknown): unknown {
  if (!isObject(patch)) return patch;
  const members = new Map(Object.entries(isObject(target) ? target : {}));
  for (const [key, value] of Object.entries(patch))
    if (value === null) members.delete(key);
    else members.set(key, merged(members.get(key), value));
  return Object.fromEntries(members);
}

async function patch(call: Call): Reply {
  await requireIdle(call, 'change the settings');
  const settings = parseInput(Settings, merged(await readSettings(call), call.body));
  await saveSettings(call, settings);
  return settings;
}

export const SETTINGS_ROUTES: readonly Route[] = [
  { method: 'GET', path: '/settings', handle: readSettings },
  { method: 'PATCH', path: '/settings', handle: patch },
];
