import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { ComparisonReply, comparisonReply } from '../../functions/api/rest/comparisons.ts';
import { ADMIN } from '../../shared/accounts/access.ts';
import { buildComparison } from '../../shared/compare/build.ts';
import { getComparison, orderComparison } from '../../shared/compare/comparisons.ts';
import { type HostMapping, hostMapping } from '../../shared/compare/hosts.ts';
import { InputError } from '../../shared/errors.ts';
import { parseInput } from '../../shared/input.ts';
import { folderSource, newestInFolder, newestRemote, remoteSource } from '../query/sources.ts';
import { RemoteApi } from '../remote/api.ts';
import { localCapacity } from '../runtime.ts';
import type { Store } from '../store.ts';
import { describeComparison, PAGE_CHANGES } from './compare-view.ts';
import { openToRead } from './folder.ts';
import type { PlaceFlags } from './options.ts';

const POLL_MS = 1000;

export interface CompareFlags extends PlaceFlags {
  readonly mapHost?: string[];
  readonly json?: true;
}

interface Wish {
  readonly previousId?: number;
  readonly currentId?: number;
  readonly hosts?: HostMapping;
}

export async function compareCommand(ids: readonly number[], flags: CompareFlags): Promise<number> {
  if (ids.length > 2) throw new InputError('Give at most two crawls: the earlier, and the later.');
  const wish = { previousId: ids.at(-2), currentId: ids.at(-1), hosts: hostsOf(flags) };
  // Opened once, since what is added to a folder that cannot be written lasts only while it is open.
  using store = flags.remote === undefined ? openToRead(flags) : undefined;
  const remote = flags.remote ?? '';
  const reply = await (store ? compareInFolder(wish, store) : compareRemote(remote, wish));
  const { crawl_over_crawl: comparison, summary } = reply;
  if (summary === null) throw new InputError(`The comparison failed: ${comparison.failure_reason}`);
  if (flags.json) {
    console.log(JSON.stringify(reply, null, 2));
    return 0;
  }
  const wanted = { source: 'crawl_over_crawl', id: Number(comparison.id), table: 'pages' } as const;
  await using source = await (store ? folderSource(store, wanted) : remoteSource(remote, wanted));
  console.log(describeComparison(comparison, summary, await source.search(PAGE_CHANGES)));
  return 0;
}

function hostsOf({ mapHost }: CompareFlags): HostMapping | undefined {
  const pairs = mapHost?.map((text) => {
    const [from, to, ...more] = text.split('=').map((part) => part.trim());
    if (from && to && more.length === 0) return [from, to];
    throw new InputError('--map-host takes two hosts, as in staging.example.com=www.example.com.');
  });
  return (
    pairs &&
    parseInput(z.object({ '--map-host': hostMapping }), { '--map-host': Object.fromEntries(pairs) })['--map-host']
  );
}

async function compareInFolder(wish: Wish, store: Store): Promise<ComparisonReply> {
  const { id } = await orderComparison(store, ADMIN, {
    ...wish,
    currentId: wish.currentId ?? (await newestInFolder(store)),
  });
  await buildComparison({ ...store, capacity: localCapacity(store) }, id);
  return await comparisonReply(store.blobs, await getComparison(store.table, ADMIN, id));
}

async function compareRemote(url: string, { previousId, currentId, hosts }: Wish): Promise<ComparisonReply> {
  const api = new RemoteApi(url);
  const crawl_over_crawl = {
    previous_crawl_id: previousId,
    current_crawl_id: currentId ?? (await newestRemote(api)),
    host_mapping: hosts,
  };
  let reply = await api.call('POST', '/crawl_over_crawls', ComparisonReply, { crawl_over_crawl });
  while (reply.crawl_over_crawl.status === 'running') {
    await sleep(POLL_MS);
    reply = await api.call('GET', `/crawl_over_crawls/${reply.crawl_over_crawl.id}`, ComparisonReply);
  }
  return reply;
}
