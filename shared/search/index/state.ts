import { crawlFolder } from '../../crawl/keys.ts';
import { CRAWLS, type Crawl, updateCrawl } from '../../crawl/record.ts';
import type { ServicePorts, Storage } from '../../ports/ports.ts';
import { isLive } from '../../projects/archive.ts';
import { PROJECTS } from '../../projects/projects.ts';
import { enqueueJob } from '../../upkeep/job-board.ts';
import { choosePublic } from '../public/choice.ts';

export const MAX_OUTLINKS = 100_000;
const RETRY_MS = 3_600_000;
const KEPT_MS = 86_400_000;

export type IndexSummary = NonNullable<Crawl['index']>;

/** A hyperlink to another site. These are stored apart, since the other sites' searches need them. */
export interface Outlink {
  readonly origin: string;
  readonly target: string;
  readonly isPublic: boolean;
}

export function indexFolder(crawlId: number): string {
  return `${crawlFolder(crawlId)}search/`;
}

export function indexKey(crawlId: number): string {
  return `${indexFolder(crawlId)}index.sqlite`;
}

export function outlinksKey(crawlId: number): string {
  return `${indexFolder(crawlId)}outlinks.zst`;
}

export function hasIndexFailed({ indexFailedAt = 0 }: Crawl): boolean {
  return Date.now() < indexFailedAt + RETRY_MS;
}

/** Has a finished crawl's index built, if it lacks one and can have one. Returns whether it is on its way. */
export async function orderIndex(ports: Pick<ServicePorts, 'table' | 'jobs'>, crawl: Crawl): Promise<boolean> {
  const isDue =
    crawl.status === 'done' &&
    crawl.deletedAt === null &&
    !crawl.index &&
    isLive(crawl, 'links') &&
    !hasIndexFailed(crawl);
  if (isDue) await enqueueJob(ports, { kind: 'index', id: crawl.id }, crawl.ownerId);
  return isDue;
}

/** For the sweep, so that a project that wants search has it before anyone asks. */
export async function indexIfWanted(ports: Pick<ServicePorts, 'table' | 'jobs'>, crawl: Crawl): Promise<void> {
  const project =
    crawl.status === 'done' && !crawl.index ? await PROJECTS.find(ports.table, crawl.projectId) : undefined;
  if (project?.wantsSearch && crawl.id > (project.indexedCrawlId ?? 0)) await orderIndex(ports, crawl);
}

/** An index that a newer one stands in for is deleted after a day. It is built again if anyone asks for it. */
export async function dropOldIndexes({ table, blobs }: Storage, now: number): Promise<void> {
  const crawls = Map.groupBy(await CRAWLS.list(table), ({ projectId }) => projectId);
  const isIndexed = ({ index, deletedAt }: Crawl): boolean => Boolean(index) && deletedAt === null;
  for (const project of await PROJECTS.list(table)) {
    const own = crawls.get(project.id) ?? [];
    const visitors = choosePublic(project, own).published.findLast(isIndexed);
    for (const crawl of own.filter(isIndexed).slice(0, -1)) {
      if (crawl === visitors || now < Number(crawl.index?.builtAt) + KEPT_MS) continue;
      await updateCrawl(table, crawl.id, { index: null });
      await blobs.deleteFolder(indexFolder(crawl.id));
    }
  }
}
