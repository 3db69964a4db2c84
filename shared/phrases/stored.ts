import { crawlFolder } from '../crawl/keys.ts';
import { type Crawl, updateCrawl } from '../crawl/record.ts';
import { Refusal } from '../errors.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { Damaged, readJson, unlessDamaged } from '../ports/stored.ts';
import { requireLive } from '../projects/archive.ts';
import { awaitCrawl } from '../projects/awaiting.ts';
import { enqueueJob } from '../upkeep/job-board.ts';
import type { Profile } from './profile.ts';

const RETRY_MS = 3_600_000;
/** This leaves a request the time to use what it has waited for. */
const PATIENCE_MS = 10_000;

export type ProfilePorts = Pick<ServicePorts, 'table' | 'blobs' | 'jobs'>;

export interface CrawlProfile extends Profile {
  /** The crawl is past the limits of what is read. */
  readonly isPartial: boolean;
}

export function profileFolder(crawlId: number): string {
  return `${crawlFolder(crawlId)}phrases/`;
}

export function profileKey(crawlId: number): string {
  return `${profileFolder(crawlId)}profile.zst`;
}

function hasFailed({ profileFailedAt = 0 }: Crawl): boolean {
  return Date.now() < profileFailedAt + RETRY_MS;
}

/** Has those built that are lacking, and waits a while for them. The caller vouches that the crawls may be read. */
export async function readProfiles(ports: ProfilePorts, crawls: readonly Crawl[]): Promise<CrawlProfile[]> {
  const lacking = crawls.filter(({ hasProfile }) => !hasProfile);
  for (const crawl of lacking) requireLive(crawl, 'pages');
  for (const crawl of lacking)
    if (!hasFailed(crawl)) await enqueueJob(ports, { kind: 'profile', id: crawl.id }, crawl.ownerId);
  const deadline = Date.now() + PATIENCE_MS;
  for (const { id } of lacking) {
    const crawl = await awaitCrawl(ports.table, id, (one) => one.hasProfile || hasFailed(one) || Date.now() > deadline);
    if (crawl?.hasProfile) continue;
    if (crawl !== undefined && hasFailed(crawl))
      throw new Refusal('conflict', `The topics of crawl ${id} could not be read. Try again after an hour.`, {
        code: 'topics_failed',
      });
    throw new Refusal('conflict', `The topics of crawl ${id} are being read. Try again in a moment.`, {
      code: 'topics_building',
      retryAfterSeconds: 5,
    });
  }
  const stored = await Promise.all(
    crawls.map(({ id }) => readJson<CrawlProfile>(ports.blobs, profileKey(id)).catch(unlessDamaged)),
  );
  if (stored.every((profile) => profile !== undefined)) return stored;
  const damaged = crawls.filter((_, at) => stored[at] === undefined);
  for (const { id } of damaged) await updateCrawl(ports.table, id, { hasProfile: false });
  if (damaged.some((crawl) => lacking.includes(crawl))) throw new Damaged(profileKey(damaged[0]?.id ?? 0));
  return readProfiles(
    ports,
    crawls.map((crawl) => (damaged.includes(crawl) ? { ...crawl, hasProfile: false } : crawl)),
  );
}
