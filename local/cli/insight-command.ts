import { ADMIN } from '../../shared/accounts/access.ts';
import { InputError } from '../../shared/errors.ts';
import { parseInput } from '../../shared/input.ts';
import { INSIGHTS, type Insight, type InsightName } from '../../shared/insight/insight.ts';
import { readingOf } from '../../shared/insight/reading.ts';
import { getCrawl } from '../../shared/projects/crawls.ts';
import { QueryEngine } from '../../shared/query/engine.ts';
import { VIEWS } from '../insight/views.ts';
import { newestInFolder, newestRemote } from '../query/sources.ts';
import { RemoteApi } from '../remote/api.ts';
import { localCapacity } from '../runtime.ts';
import { openToRead } from './folder.ts';
import type { PlaceFlags } from './options.ts';

export interface InsightFlags extends PlaceFlags, Partial<Record<'url' | 'type' | 'limit' | 'offset', string>> {
  readonly crawl?: number;
  readonly json?: true;
}

export async function insightCommand(what: string, flags: InsightFlags): Promise<number> {
  const { data: _, remote, crawl, json, ...given } = flags;
  const name = what.replace('-', '_') as InsightName;
  const [stray] = name === 'structured_data' ? [] : Object.keys(given);
  if (stray !== undefined) throw new InputError(`--${stray} is only for structured-data.`);
  const insight: Insight<unknown, unknown> = INSIGHTS[name];
  const query = parseInput(insight.query, given);
  let report: unknown;
  if (remote === undefined) {
    using store = openToRead(flags);
    await using engine = new QueryEngine({ blobs: store.blobs, capacity: localCapacity(store) });
    const chosen = await getCrawl(store.table, ADMIN, crawl ?? (await newestInFolder(store)));
    report = await insight.read(readingOf(store, engine, chosen), query);
  } else {
    const api = new RemoteApi(remote);
    const path = `/crawls/${crawl ?? (await newestRemote(api))}/insight/${name}?${new URLSearchParams(given)}`;
    report = await api.call('GET', path, insight.report);
  }
  console.log(json ? JSON.stringify(report, null, 2) : VIEWS[name](report as never));
  return 0;
}
