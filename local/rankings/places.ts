import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import {
  SettingsInput,
  settingsOf,
  showKeyword,
  showRankings,
  type WireKeyword,
  type WireRankings,
} from '../../functions/api/rest/ranking-wire.ts';
import { KeywordsInput, KeywordsReply, RankingsReply, TrackedReply } from '../../functions/api/rest/rankings.ts';
import { ADMIN } from '../../shared/accounts/access.ts';
import { createSecret, listSecrets } from '../../shared/accounts/secrets.ts';
import { parseInput } from '../../shared/input.ts';
import { QueryEngine } from '../../shared/query/engine.ts';
import { isSyncDue } from '../../shared/rankings/due.ts';
import { refreshRankings } from '../../shared/rankings/job.ts';
import { track, untrack } from '../../shared/rankings/keywords.ts';
import { reviewIfDue } from '../../shared/rankings/review.ts';
import { askForSync, changeSettings, getRankings } from '../../shared/rankings/settings.ts';
import { readStandings } from '../../shared/rankings/standings.ts';
import type { PlaceFlags } from '../cli/options.ts';
import { projectInFolder, remoteProject } from '../import/projects.ts';
import { COMMAND_REACH, outletsFrom } from '../outlets.ts';
import { RemoteApi } from '../remote/api.ts';
import { localCapacity } from '../runtime.ts';
import { openStore } from '../store.ts';

const POLL_MS = 1000;

type NewSecret = Parameters<typeof createSecret>[2];

/** One project's rankings, wherever they are. */
export interface RankingPlace extends AsyncDisposable {
  read(): Promise<WireRankings>;
  change(settings: z.input<typeof SettingsInput>): Promise<void>;
  /** Does nothing if its name is taken. */
  keep(secret: NewSecret): Promise<void>;
  /** Ends when the sync has, well or not. */
  sync(): Promise<void>;
  standings(): Promise<WireKeyword[]>;
  track(keywords: readonly string[]): Promise<void>;
  untrack(keyword: string): Promise<void>;
}

async function inFolder(folder: string, project: string | undefined): Promise<RankingPlace> {
  const outlets = outletsFrom(process.env, COMMAND_REACH);
  const store = openStore(resolve(folder));
  const { table } = store;
  const id = await projectInFolder(table, project);
  const ports = { ...store, outlets, capacity: localCapacity(store) };
  const engine = new QueryEngine(ports);
  return {
    read: async () => showRankings(table, await getRankings(table, ADMIN, id)),
    async change(settings): Promise<void> {
      await changeSettings(table, ADMIN, id, await settingsOf(ports, ADMIN, parseInput(SettingsInput, settings)));
    },
    async keep(secret): Promise<void> {
      if (!(await listSecrets(table, ADMIN)).some(({ name }) => name === secret.name))
        await createSecret(ports, ADMIN, secret);
    },
    async sync(): Promise<void> {
      await askForSync(table, ADMIN, id);
      while (isSyncDue(await getRankings(table, ADMIN, id))) await refreshRankings(ports, id);
    },
    async standings(): Promise<WireKeyword[]> {
      // A folder that no server runs on has no sweep to raise its alerts.
      await reviewIfDue(ports, id);
      return (await readStandings(table, engine, ADMIN, id)).map(showKeyword);
    },
    track: (keywords) => track(table, ADMIN, id, parseInput(KeywordsInput, { keywords }).keywords),
    untrack: (keyword) => untrack(table, ADMIN, id, keyword),
    async [Symbol.asyncDispose](): Promise<void> {
      await engine[Symbol.asyncDispose]();
      store[Symbol.dispose]();
    },
  };
}

async function onServer(url: string, project: string | undefined): Promise<RankingPlace> {
  const api = new RemoteApi(url);
  const path = `/projects/${await remoteProject(api, project)}/rankings`;
  const read = async (): Promise<WireRankings> => (await api.call('GET', path, RankingsReply)).rankings;
  return {
    read,
    change: async (rankings) => void (await api.call('PUT', path, RankingsReply, { rankings })),
    async keep(secret): Promise<void> {
      const Listed = z.object({ secrets: z.array(z.object({ name: z.string() })) });
      const { secrets } = await api.call('GET', '/account/secrets?limit=1000', Listed);
      if (!secrets.some(({ name }) => name === secret.name))
        await api.call('POST', '/account/secrets', z.unknown(), { secret });
    },
    async sync(): Promise<void> {
      await api.call('POST', `${path}/sync`, RankingsReply, {});
      while ((await read()).sync.state === 'syncing') await sleep(POLL_MS);
    },
    standings: async () => (await api.call('GET', `${path}/keywords`, KeywordsReply)).keywords,
    track: async (keywords) => void (await api.call('POST', `${path}/keywords`, TrackedReply, { keywords })),
    untrack: (keyword) => api.delete(`${path}/keywords?${new URLSearchParams({ keyword })}`),
    async [Symbol.asyncDispose](): Promise<void> {},
  };
}

export function openRankings({ data, remote, project }: PlaceFlags & { project?: string }): Promise<RankingPlace> {
  return remote === undefined ? inFolder(data, project) : onServer(remote, project);
}
