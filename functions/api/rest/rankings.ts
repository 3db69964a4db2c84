import * as z from 'zod';
import { count, label, listOf } from '../../../shared/input.ts';
import { MAX_BACKFILL_DAYS } from '../../../shared/rankings/access.ts';
import { listDrops } from '../../../shared/rankings/drops.ts';
import { startRankingJob } from '../../../shared/rankings/due.ts';
import { listKeywords, MAX_KEYWORDS, track, untrack } from '../../../shared/rankings/keywords.ts';
import { askForSync, changeSettings, getRankings } from '../../../shared/rankings/settings.ts';
import { HISTORY_DAYS, readStandings } from '../../../shared/rankings/standings.ts';
import { listField, PageMeta, PageQuery, pageOf } from './paging.ts';
import {
  SettingsInput,
  settingsOf,
  showDrop,
  showKeyword,
  showRankings,
  WireDrop,
  WireKeyword,
  WireRankings,
} from './ranking-wire.ts';
import { route } from './route.ts';

const PATH = '/projects/{project_id}/rankings';

export const RankingsReply = z.object({ rankings: WireRankings });
export const KeywordsInput = z.strictObject({ keywords: listOf(label, MAX_KEYWORDS).min(1) });
export const KeywordsReply = z.object({ keywords: z.array(WireKeyword) });
export const TrackedReply = z.object({ keywords: z.array(z.string()).describe('All that are now tracked.') });

const DROP_FIELDS = [
  ...['keyword', 'date', 'url'].map((name) => listField(name, 'string')),
  listField('places_lost', 'float'),
  listField('created_at', 'datetime'),
];

export const RANKING_ROUTES = [
  route({
    method: 'GET',
    path: PATH,
    summary: "The settings of a project's rankings, the state of their sync, and the days that they cover",
    scope: 'projects:read',
    reply: RankingsReply,
    handle: async ({ table, caller, id }) => ({
      rankings: await showRankings(table, await getRankings(table, caller, id('project'))),
    }),
  }),
  route({
    method: 'PUT',
    path: PATH,
    summary: 'Change the settings that are given. Connecting to Search Console also needs account:read.',
    scope: 'projects:write',
    body: z.strictObject({ rankings: SettingsInput }),
    reply: RankingsReply,
    async handle({ ports, table, caller, id, body }) {
      const wish = await settingsOf(ports, caller, body.rankings);
      const rankings = await changeSettings(table, caller, id('project'), wish);
      await startRankingJob(ports, rankings.id);
      return { rankings: await showRankings(table, rankings) };
    },
  }),
  route({
    method: 'POST',
    path: `${PATH}/sync`,
    summary: 'Start a sync with Search Console now',
    scope: 'projects:write',
    reply: RankingsReply,
    async handle({ ports, table, caller, id }) {
      const rankings = await askForSync(table, caller, id('project'));
      await startRankingJob(ports, rankings.id);
      return { rankings: await showRankings(table, rankings) };
    },
  }),
  route({
    method: 'GET',
    path: `${PATH}/keywords`,
    summary: 'The tracked keywords with their positions over time, the worst drop first',
    scope: 'projects:read',
    query: z.strictObject({
      days: count(MAX_BACKFILL_DAYS)
        .refine((days) => days > 0, 'must be at least 1')
        .default(HISTORY_DAYS),
    }),
    reply: KeywordsReply,
    handle: async ({ table, engine, caller, id, query }) => ({
      keywords: (await readStandings(table, engine, caller, id('project'), query.days)).map(showKeyword),
    }),
  }),
  route({
    method: 'POST',
    path: `${PATH}/keywords`,
    summary: 'Track these keywords too',
    scope: 'projects:write',
    body: KeywordsInput,
    reply: TrackedReply,
    async handle({ ports, table, caller, id, body }) {
      await track(table, caller, id('project'), body.keywords);
      await startRankingJob(ports, id('project'));
      return { keywords: await listKeywords(table, id('project')) };
    },
  }),
  route({
    method: 'DELETE',
    path: `${PATH}/keywords`,
    summary: 'Stop tracking a keyword',
    scope: 'projects:write',
    query: z.strictObject({ keyword: label }),
    handle: ({ table, caller, id, query }) => untrack(table, caller, id('project'), query.keyword),
  }),
  route({
    method: 'GET',
    path: `${PATH}/alerts`,
    summary: 'The drops of tracked keywords, the latest first',
    scope: 'projects:read',
    query: PageQuery,
    reply: z.object({ alerts: z.array(WireDrop), meta: PageMeta }),
    async handle({ table, caller, id, query }) {
      const rankings = await getRankings(table, caller, id('project'));
      const [alerts, meta] = pageOf((await listDrops(table, rankings.id)).map(showDrop), DROP_FIELDS, query);
      return { alerts, meta };
    },
  }),
];
