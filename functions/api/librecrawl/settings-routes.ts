import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { reaches } from '../../../shared/accounts/tiers.ts';
import { Refusal } from '../../../shared/errors.ts';
import { parseInput } from '../../../shared/input.ts';
import { isUnderWay, readDesk } from '../../../shared/projects/desk.ts';
import { requireUsable } from './crawl-config.ts';
import { exclusionOf, linesOf } from './exclusions.ts';
import { badRequest, type Call, type Reply, type Route } from './route.ts';
import { masked, readSettings, saveSettings, unmasked } from './saved-settings.ts';
import { DEFAULTS, Settings, text, tierOf } from './settings.ts';

/** Clients send all the settings back, so those above the caller's tier are refused one by one, and the rest saved. */
async function save(call: Call): Reply {
  const { caller, body } = call;
  const earlier = await readSettings(call);
  const entries = Object.entries(body);
  const isAllowed = ([key]: [string, unknown]): boolean => reaches(caller.tier, tierOf(key));
  const given = parseInput(Settings, { ...masked(earlier), ...Object.fromEntries(entries.filter(isAllowed)) });
  const settings = unmasked(given, earlier);
  requireUsable(settings, caller);
  await saveSettings(call, settings);
  const refused = entries
    .filter((entry) => !isAllowed(entry) && !isDeepStrictEqual(entry[1], DEFAULTS[entry[0] as keyof Settings]))
    .map(([key]) => key);
  const reasons = refused.map((key) => `${key}, which needs the ${tierOf(key)} tier`).join('; ');
  return {
    message: refused.length === 0 ? 'Settings saved successfully' : `Settings saved, except ${reasons}`,
    refused,
  };
}

const Filtering = z.strictObject({
  issues: z.array(z.looseObject({ url: z.string().max(10_000).nullish() })).optional(),
  patterns: z.preprocess((value) => (Array.isArray(value) ? value.join('\n') : value), text).optional(),
});

async function filterIssues(call: Call): Reply {
  const { issues, patterns } = parseInput(Filtering, call.body);
  if (issues === undefined && patterns === undefined) throw badRequest('Missing required fields: issues');
  const isExcluded = exclusionOf(linesOf(`${(await readSettings(call)).issueExclusionPatterns}\n${patterns ?? ''}`));
  return { issues: (issues ?? []).filter(({ url }) => !isExcluded(url ?? '')) };
}

export const SETTINGS_ROUTES: readonly Route[] = [
  {
    method: 'GET',
    path: '/get_settings',
    scope: 'projects:read',
    async handle(call): Reply {
      if (call.caller.tier === 'guest') throw new Refusal('forbidden', 'A guest has no settings.');
      return { settings: masked(await readSettings(call)) };
    },
  },
  { method: 'POST', path: '/save_settings', scope: 'projects:write', handle: save },
  {
    method: 'POST',
    path: '/reset_settings',
    scope: 'projects:write',
    async handle(call): Reply {
      await saveSettings(call, DEFAULTS);
      return { message: 'Settings reset to defaults' };
    },
  },
  {
    method: 'POST',
    path: '/update_crawler_settings',
    scope: 'projects:write',
    async handle({ table, caller }): Reply {
      const desk = await readDesk(table, caller);
      if (desk !== undefined && isUnderWay(desk.crawl))
        throw badRequest('A crawl keeps the settings that it started with. Those that are saved apply to the next.');
      return { message: 'The saved settings apply to the next crawl' };
    },
  },
  { method: 'POST', path: '/filter_issues', scope: 'projects:read', maxBodyMb: 5, handle: filterIssues },
];
