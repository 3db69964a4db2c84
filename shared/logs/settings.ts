import * as z from 'zod';
import type { Caller } from '../accounts/access.ts';
import { between, listOf } from '../input.ts';
import type { Blobs } from '../ports/blobs.ts';
import type { Storage } from '../ports/ports.ts';
import { readJson } from '../ports/stored.ts';
import { getProject } from '../projects/projects.ts';
import { RANGE_LISTS } from './bots.ts';
import { changeLedger, type Ledger, logFolder, WEEK_DEFINITIONS } from './store/ledger.ts';
import { isRange, Verifier } from './verify.ts';

const MAX_RANGES = 10_000;

const range = z.string().trim().refine(isRange, 'must be an address or a range, such as 192.0.2.0/24');

/** As Google, Bing, OpenAI and others publish them. */
const PublishedRanges = z.looseObject(
  {
    prefixes: listOf(
      z
        .looseObject({ ipv4Prefix: range.optional(), ipv6Prefix: range.optional() })
        .refine((one) => (one.ipv4Prefix ?? one.ipv6Prefix) !== undefined, 'must have an ipv4Prefix or an ipv6Prefix'),
      MAX_RANGES,
    ).min(1),
  },
  { error: 'must be an object with a list of prefixes' },
);

/** What is left out stays as it is. */
export const SettingsChange = z.strictObject({
  week_definition: z.enum(WEEK_DEFINITIONS).optional(),
  retention_days: between(1, 36_500).nullable().optional().describe('Null keeps events for good.'),
  crawl_days: between(0, 3650).optional().describe('How many days of events a crawl is joined with.'),
  proxies: listOf(range, 500).optional().describe('Public addresses whose X-Forwarded-For is believed.'),
  bot_ranges: z
    .strictObject(Object.fromEntries(RANGE_LISTS.map((list) => [list, PublishedRanges.nullable().optional()])))
    .optional()
    .describe('Each list as its operator publishes it. Null removes one.'),
});

function rangesKey(projectId: number, list: string): string {
  return `${logFolder(projectId)}ranges/${list}.json`;
}

export async function changeLogSettings(
  { table, blobs }: Storage,
  caller: Caller,
  projectId: number,
  change: z.infer<typeof SettingsChange>,
): Promise<Ledger> {
  await getProject(table, caller, projectId, 'projects:write');
  const counts: Record<string, number> = {};
  for (const [list, published] of Object.entries(change.bot_ranges ?? {})) {
    const ranges = published?.prefixes.flatMap(({ ipv4Prefix, ipv6Prefix }) =>
      [ipv4Prefix ?? [], ipv6Prefix ?? []].flat(),
    );
    await blobs.put(rangesKey(projectId, list), Buffer.from(JSON.stringify(ranges ?? [])));
    counts[list] = ranges?.length ?? 0;
  }
  return changeLedger(table, projectId, ({ settings }) => ({
    settings: {
      weekDefinition: change.week_definition ?? settings.weekDefinition,
      retentionDays: change.retention_days === undefined ? settings.retentionDays : change.retention_days,
      crawlDays: change.crawl_days ?? settings.crawlDays,
      proxies: change.proxies ?? settings.proxies,
      rangeCounts: Object.fromEntries(
        Object.entries({ ...settings.rangeCounts, ...counts }).filter(([, count]) => count > 0),
      ),
    },
  }));
}

export async function verifierFor(blobs: Blobs, { id, settings }: Ledger): Promise<Verifier> {
  const lists: Record<string, string[]> = {};
  for (const list of Object.keys(settings.rangeCounts)) {
    const ranges = await readJson<string[]>(blobs, rangesKey(id, list));
    if (ranges.length > 0) lists[list] = ranges;
  }
  return new Verifier(lists, settings.proxies);
}
