import type { BacklinkSurvey } from '../connectors/majestic.ts';
import type { Throttle } from '../fetch/throttle.ts';
import type { Outside } from '../outside/outcome.ts';
import type { Storage } from '../ports/ports.ts';
import { type Conditions, Records } from '../ports/records.ts';
import type { Table } from '../ports/table.ts';
import { nextUnusedId } from '../ports/unused-id.ts';
import type { SealedConfig } from './credentials.ts';
import type { FetchRow } from './fetch-row.ts';
import { crawlRoot } from './keys.ts';
import type { Rewind } from './rewinds.ts';
import type { Tally } from './tally.ts';

/** `pausing`, `terminating` and `cancelling` are wishes: fetchers see them and stop, then the planner acts on them. */
export const ACTIVE_STATUSES = ['running', 'pausing', 'paused', 'terminating', 'cancelling'] as const;
/** `interrupted` is a step that kept failing on our side, as on a full disk; `failed` is a start URL that was no use. */
export const STATUSES = [...ACTIVE_STATUSES, 'interrupted', 'done', 'cancelled', 'failed'] as const;
export type CrawlStatus = (typeof STATUSES)[number];

/** The first piece of work that is not finished. A restarted crawl goes on from here. */
export const STAGES = ['fetch', 'analyse', 'audit', 'report', 'finish'] as const;
export type Stage = (typeof STAGES)[number];

export const END_REASONS = {
  ok: 'every URL that was found has been dealt with',
  max_url_reached: 'it reached the limit on pages (max_url)',
  max_depth_reached: 'it reached the limit on depth (max_depth)',
  user_requested: 'it was ended early on request',
  user_cancelled: 'it was cancelled',
  stopped_progressing: 'the fetchers stopped making progress',
  start_url_failed: 'the start URL could not be crawled',
  crawl_already_running: 'a crawl of the same configuration was still running at its scheduled time',
} as const;
export type EndReason = keyof typeof END_REASONS;

/** A crawl fetches in this order. `listed` is what only sitemaps or seed files list, and `vitals` the pages that Lighthouse measures. */
export const PHASES = ['start', 'links', 'sitemaps', 'listed', 'probes', 'resources', 'external', 'vitals'] as const;
export type Phase = (typeof PHASES)[number];

/** Where a finished crawl's tables and bodies are, or are going. */
export type Shelf =
  'live' | 'archiving' | 'archived' | 'unarchiving' | 'unarchiving_fast' | 'links_archived' | 'unarchiving_links';

/** What is known of a crawl before it starts. */
export interface CrawlOrder extends SealedConfig {
  readonly id: number;
  readonly projectId: number;
  /** Null if the configuration came with the launch. */
  readonly configId: number | null;
  /** The domain that its owner has verified: elsewhere it keeps to a guest's speed. Null if it has no such bound. */
  readonly fastOn: string | null;
  /** A command runs it in the foreground. If that dies, it is for its user to carry on. */
  readonly attended: boolean;
  /** Set for an iteration of a loop, which tells of its end itself. */
  readonly loopId?: number;
}

/** What the start URL, or its robots.txt, came to. `retryAt` is the time that a Retry-After names. */
export type StartFailure = Pick<FetchRow, 'url' | 'fetch_status' | 'fetch_error' | 'status_code'> & {
  readonly retryAt?: number;
};

/** What its report needs to know of a crawl's last wave, whose manifest is deleted. */
export interface Ending {
  readonly homeUrl: string;
  readonly linksExhausted: boolean;
  readonly requests: number;
}

/** How a crawl takes up where a finished one left off. */
export interface Continuation {
  readonly crawlId: number;
  readonly retriesFailures: boolean;
  /** When the robots.txt that it keeps was read. Null if it reads its own. */
  readonly robotsReadAt: number | null;
  readonly needsCookies: boolean;
}

export interface Crawl extends Omit<CrawlOrder, 'sealedChannels' | 'sealedLogins'> {
  /** The length of its `url_list`, which is stored apart. */
  readonly listedUrls: number;
  readonly createdAt: number;
  readonly endedAt: number | null;
  /** From this moment users no longer see it. The record stays until nothing can still be writing for it. */
  readonly deletedAt: number | null;
  readonly status: CrawlStatus;
  /** What an interrupted crawl goes back to. */
  readonly interruptedWhile: CrawlStatus | null;
  readonly stage: Stage;
  /** Counts executions of the state machine. An execution of an earlier generation ends at its next step. */
  readonly generation: number;
  /** How often the sweep has started it again since it last got anywhere. */
  readonly revivals: number;
  readonly revivedAt: number;
  /** The latest wave that is known to be planned; 0 before the first. */
  readonly wave: number;
  /** Each time that it went back, because files were damaged. */
  readonly rewinds?: readonly Rewind[];
  /** How often it has done some work again for that reason, since its user last resumed it. */
  readonly repairs?: number;
  /** Its execution was started by the one before, so there has been no crash to recover from. */
  readonly isHandedOver?: boolean;
  /** The site that it has, or wants, its turn at. */
  readonly site: string | null;
  /** Another crawl is fetching from that site. */
  readonly isWaiting: boolean;
  /** When it is to give the site up, since another user's crawl is waiting. */
  readonly turnEndsAt?: number | null;
  /** Known from the moment that fetching ends. */
  readonly endReason: EndReason | null;
  /** Set then too, except by the first release. */
  readonly ending?: Ending;
  readonly error: string | null;
  /** Wakes the state machine from a pause, or from waiting for its turn. */
  readonly wakeToken: string | null;
  readonly throttle: Throttle | null;
  readonly tally: Tally;
  readonly shelf: Shelf;
  readonly shelvedAt: number | null;
  readonly startFailure?: StartFailure;
  readonly continues?: Continuation;
  /** With `continues`: whether its list of kept answers has yet to be stored, and then that list's name. */
  readonly isInheriting?: boolean;
  readonly inheritance?: string;
  /** Set once the site has given it a cookie. */
  readonly hadCookies?: true;
  /** Set once it, or a crawl that it continues, has been handed URLs to fetch. */
  readonly wasOffered?: true;
  /** Set if it saw too little of the site to have a score. */
  readonly isUnjudged?: true;
  /** Set while it has a search index. One that `isPartial` lacks the pages that are furthest from the start. */
  readonly index?: {
    readonly builtAt: number;
    readonly pages: number;
    readonly bytes: number;
    readonly isPartial: boolean;
  } | null;
  readonly indexFailedAt?: number;
  /** The stored file that made it fail, if one did. */
  readonly indexDamage?: string;
  /** The copy that was ordered with it, as its output folder. */
  readonly mirrorId?: number;
  /** Set if it wanted any. */
  readonly outside?: Outside;
  /** Set once Majestic has answered. */
  readonly backlinks?: BacklinkSurvey;
  /** Set once the phrases of its pages are stored. */
  readonly hasProfile?: boolean;
  readonly profileFailedAt?: number;
}

export const CRAWLS = new Records<Crawl>('crawl', 'crawls');

export function nextCrawlId(storage: Storage): Promise<number> {
  return nextUnusedId(storage, CRAWLS, crawlRoot);
}

export async function readCrawl(table: Table, crawlId: number): Promise<Crawl> {
  const crawl = await CRAWLS.find(table, crawlId);
  if (crawl === undefined) throw new Error(`There is no crawl ${crawlId}.`);
  return crawl;
}

/** Undefined if the crawl is gone or a condition does not hold. */
export function updateCrawl(
  table: Table,
  crawlId: number,
  set: Partial<Crawl>,
  when?: Conditions<Crawl>,
): Promise<Crawl | undefined> {
  return CRAWLS.update(table, crawlId, set, when);
}

export function isActive({ status }: Pick<Crawl, 'status'>): boolean {
  return ACTIVE_STATUSES.some((active) => active === status);
}

/** An interrupted crawl has lost nothing, so it can be started again. */
export function isResumable(crawl: Pick<Crawl, 'status'>): boolean {
  return isActive(crawl) || crawl.status === 'interrupted';
}
