import { type Asker, callTool, type ToolCaller } from '../../functions/api/mcp/tool.ts';
import { ADMIN } from '../../shared/accounts/access.ts';
import { CRAWLS, type Crawl, isResumable } from '../../shared/crawl/record.ts';
import { listWatches } from '../../shared/crawl/watch-list.ts';
import { Refusal } from '../../shared/errors.ts';
import type { ServicePorts } from '../../shared/ports/ports.ts';
import { requireReachable } from '../../shared/projects/crawls.ts';
import { QueryEngine } from '../../shared/query/engine.ts';
import { Searcher } from '../../shared/search/searcher.ts';
import { requeueAll, requeueJob } from '../../shared/upkeep/job-board.ts';
import { revive } from '../../shared/upkeep/sweep.ts';
import { type BackendOptions, startBackend } from '../backend.ts';
import { outletsFrom } from '../outlets.ts';
import { hasEnded } from '../processes.ts';
import { localCapacity } from '../runtime.ts';
import type { Store } from '../store.ts';

const TENDING_MS = 5000;
const PROCESSES = 'mcp-processes';

/** Disposing of it only readies the process to end: whatever is under way is as safe to cut off as at a crash. */
export interface FolderTools extends AsyncDisposable {
  readonly call: ToolCaller;
}

/** Carries tools out on a data folder, as its admin, beside whichever server and commands are using it. */
export async function openFolderTools(
  store: Store,
  { reach, onFault }: Pick<BackendOptions, 'reach' | 'onFault'>,
): Promise<FolderTools> {
  const capacity = localCapacity(store);
  await requeueAfterKilled(store);
  const own = { pk: PROCESSES, sk: String(process.pid) };
  await store.table.create(own);
  const outlets = outletsFrom(process.env, reach);
  const { ports, runningJobs } = await startBackend(store, { reach, outlets, capacity, onFault, warmFetchers: 0 });
  const asker: Asker = {
    ports,
    engine: new QueryEngine(ports),
    searcher: new Searcher(ports),
    onFault: (error, reference) => onFault(`Request ${reference} failed`, error),
    caller: ADMIN,
    address: '127.0.0.1',
  };
  const tend = (): Promise<void> =>
    carryOnCrawls(ports).catch((error: unknown) => onFault('A crawl could not be carried on', error));
  await tend();
  const timer = setInterval(() => void tend(), TENDING_MS);
  return {
    call: (tool, given) => callTool(asker, tool, given),
    async [Symbol.asyncDispose](): Promise<void> {
      clearInterval(timer);
      for (const job of runningJobs()) await requeueJob(store.table, job);
      await store.table.delete([own]);
    },
  };
}

/** Takes up the crawls that no process is running. Schedules, and other users' crawls, are a server's to look after. */
async function carryOnCrawls(ports: ServicePorts): Promise<void> {
  for (const { crawlId } of await listWatches(ports.table)) {
    const crawl = await CRAWLS.find(ports.table, crawlId);
    if (crawl?.ownerId === ADMIN.userId && isResumable(crawl) && mayReach(ports, crawl))
      await revive(ports, crawl, Date.now());
  }
}

/** A crawl that was begun with a longer reach waits for a process that has it. */
function mayReach({ reach }: ServicePorts, { config }: Crawl): boolean {
  try {
    requireReachable(reach, config);
    return true;
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
}

/** Clients often kill their servers. One that has left its entry may have been in a job, which is safe to repeat. */
async function requeueAfterKilled({ table }: Store): Promise<void> {
  const killed = (await table.list(PROCESSES)).filter(({ sk }) => hasEnded(Number(sk)));
  if (killed.length === 0) return;
  await requeueAll(table);
  await table.delete(killed);
}
