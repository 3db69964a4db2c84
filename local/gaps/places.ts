import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { ADMIN } from '../../shared/accounts/access.ts';
import type { CrawlConfig } from '../../shared/crawl/config.ts';
import { createCrawl } from '../../shared/crawl/control.ts';
import { nextCrawlId, updateCrawl } from '../../shared/crawl/record.ts';
import { InputError, Refusal } from '../../shared/errors.ts';
import { crawlGaps, type GapQuery } from '../../shared/gaps/crawl-gaps.ts';
import { GapReport } from '../../shared/gaps/report.ts';
import { buildProfile } from '../../shared/phrases/build.ts';
import { profileKey } from '../../shared/phrases/stored.ts';
import { isWhole, readJson } from '../../shared/ports/stored.ts';
import { vetConfig } from '../../shared/projects/configs.ts';
import { getFinishedCrawl } from '../../shared/projects/crawls.ts';
import { projectOfSite } from '../../shared/projects/projects.ts';
import { drive } from '../cli/drive.ts';
import type { Glance } from '../cli/glance.ts';
import { dataFlag } from '../cli/options.ts';
import { lock } from '../lock.ts';
import { COMMAND_REACH, outletsFrom } from '../outlets.ts';
import type { RemoteApi } from '../remote/api.ts';
import { watch } from '../remote/commands.ts';
import { localCapacity } from '../runtime.ts';
import type { Store } from '../store.ts';

const RETRY_MS = 1000;
const Reply = z.object({ crawl: z.object({ id: z.string().regex(/^\d+$/), state: z.string() }) });

/** Where crawls are made and compared: a data folder, or a server. */
export interface Place {
  /** What a suggested command needs to find it. */
  readonly flag: string;
  requireFinished(id: number): Promise<unknown>;
  /** Follows the crawl until it comes to rest. */
  crawl(config: CrawlConfig): Promise<[id: number, glance: Glance]>;
  compare(query: GapQuery): Promise<GapReport>;
}

export function folderPlace(store: Store): Place {
  const { table } = store;
  return {
    flag: dataFlag(store.folder),
    requireFinished: (id) => getFinishedCrawl(table, ADMIN, id),
    async crawl(config): Promise<[number, Glance]> {
      const project = await projectOfSite(table, ADMIN, config.start_url);
      const vetted = await vetConfig(
        { ...store, outlets: outletsFrom(process.env, COMMAND_REACH) },
        ADMIN,
        project.id,
        config,
      );
      const id = await nextCrawlId(store);
      using _lock = lock(store, id);
      return [id, await drive(store, await createCrawl(store, { ...vetted, id, configId: null, attended: true }))];
    },
    async compare(query): Promise<GapReport> {
      const ports = {
        ...store,
        capacity: localCapacity(store),
        jobs: { start: async (): Promise<void> => {} },
      };
      for (const id of [query.crawlId, ...query.competitorIds]) {
        if (!(await isWhole(readJson(store.blobs, profileKey(id)))))
          await updateCrawl(table, id, { hasProfile: false });
        await buildProfile(ports, id);
      }
      return crawlGaps(ports, ADMIN, query);
    },
  };
}

export function remotePlace(api: RemoteApi): Place {
  return {
    flag: ` --remote ${api.url}`,
    async requireFinished(id): Promise<void> {
      const { state } = (await api.call('GET', `/crawls/${id}`, Reply)).crawl;
      if (state !== 'done') throw new InputError(`Crawl ${id} has no results: it is ${state}.`);
    },
    async crawl(crawl_config): Promise<[number, Glance]> {
      const id = Number((await api.call('POST', '/crawls', Reply, { crawl_config })).crawl.id);
      return [id, await watch(api, id)];
    },
    async compare({ crawlId, competitorIds, kind, limit }): Promise<GapReport> {
      const query = new URLSearchParams({
        competitors: competitorIds.join(),
        limit: String(limit),
        ...(kind && { kind }),
      });
      for (; ; await sleep(RETRY_MS)) {
        try {
          return await api.call('GET', `/crawls/${crawlId}/gaps?${query}`, GapReport);
        } catch (error) {
          if (!(error instanceof Refusal && error.code === 'topics_building')) throw error;
        }
      }
    },
  };
}
