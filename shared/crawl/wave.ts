import type { SavedCookie } from '../http/cookies.ts';
import type { Blobs } from '../ports/blobs.ts';
import { readJson, unlessDamaged } from '../ports/stored.ts';
import { packJson } from '../text/zstd.ts';
import type { Scope } from '../url/scope.ts';
import { assertReadable } from '../version.ts';
import type { CrawlConfig } from './config.ts';
import type { Counts, Sample } from './counts.ts';
import { workFolder } from './keys.ts';
import type { Ending, EndReason, Phase } from './record.ts';

export interface Task {
  /** Unique in the crawl, and the same however the crawl is timed. Link rows name their origin by it. */
  readonly id: number;
  readonly url: string;
  readonly attempts: number;
  /** The URL has a row already, which this task's is to replace. */
  readonly isRepeat?: true;
}

/** When all else is fetched, a crawl goes through its phases once more, from `listed`, for the URLs that it was offered. */
export interface Lap {
  readonly wave: number;
  /** The number of its first offer, and of the first that a later lap would have. */
  readonly firstOffer: number;
  readonly nextOffer: number;
}

/**
 * The planner's place in the breadth-first walk. A level is all the URLs at one depth. It is fetched in rounds: the
 * first holds what links led to, each later one where the last one's redirects led. A round is sent out in waves.
 */
export interface Frontier {
  readonly phase: Phase;
  readonly depth: number;
  readonly hops: number;
  readonly scope: Scope;
  /** Where the start URL's redirects ended. */
  readonly homeUrl: string;
  /** The first wave of the crawl, of this level and of this round. Waves before `firstWave` count for nothing. */
  readonly firstWave: number;
  readonly levelWave: number;
  readonly roundWave: number;
  /** The id of the round's first URL, how many it has, and how many of them have been sent. */
  readonly firstId: number;
  readonly size: number;
  readonly sent: number;
  /** The site's origins among the round's URLs. */
  readonly origins: readonly string[];
  /** Handed back by fetchers. These go first. */
  readonly backlog: readonly Task[];
  /** The waves at which rows of skipped URLs were stored. */
  readonly skipWaves: readonly number[];
  readonly cutByDepth: boolean;
  readonly cutByCount: boolean;
  /** Every link from the start URL was followed, so a page that was not met has no path to it. */
  readonly linksExhausted: boolean;
  readonly lap?: Lap;
  /** How many of the round's first URLs are repeats. */
  readonly repeats?: number;
}

/** The pages that robots.txt denied while a wave was planned. */
export interface Denials {
  readonly byDepth: Readonly<Record<number, number>>;
  readonly sample?: Sample;
}

export const NO_DENIALS: Denials = { byDepth: {} };

/** A wave's manifest. It is written once, before any of it is sent, and never changed. */
export interface Wave {
  readonly format: number;
  readonly number: number;
  /** As it stands once this wave's URLs are taken. */
  readonly frontier: Frontier;
  /** Of all earlier waves. */
  readonly counts: Counts;
  readonly denials: Denials;
  readonly cookies: readonly SavedCookie[];
  /** Batch `n` runs in lane `n % lanes`. */
  readonly batches: readonly (readonly Task[])[];
  readonly lanes: number;
  /** URLs a second over all lanes; null for no limit. */
  readonly speed: number | null;
  readonly crawlDelaySeconds: number | null;
  /** Set on the last manifest, which has no batches. */
  readonly endReason: EndReason | null;
}

const KINDS = {
  start: 'page',
  links: 'page',
  sitemaps: 'sitemap',
  listed: 'page',
  probes: 'probe',
  resources: 'resource',
  external: 'external',
  vitals: 'vitals',
} as const satisfies Record<Phase, string>;

export type TaskKind = (typeof KINDS)[Phase];

/** A URL has one row among these kinds. It may have another as a sitemap, a probe or a measurement. */
export const LINKED_KINDS: readonly TaskKind[] = ['page', 'resource', 'external'];

export function kindOf(phase: Phase): TaskKind {
  return KINDS[phase];
}

export function usesBrowser({ js_rendering }: CrawlConfig, phase: Phase): boolean {
  return phase === 'vitals' || (js_rendering && kindOf(phase) === 'page');
}

export function waveKey(crawlId: number, wave: number, content: 'manifest' | 'round' | 'seen' | 'skipped'): string {
  return `${workFolder(crawlId)}waves/${wave}.${content}.zst`;
}

export async function readWave(blobs: Blobs, crawlId: number, number: number): Promise<Wave> {
  const wave = await readJson<Wave>(blobs, waveKey(crawlId, number, 'manifest'));
  assertReadable(wave.format, `Wave ${number} of crawl ${crawlId}`);
  return wave;
}

/** For a look from outside. Undefined if there is none yet, or any more, or it is damaged. */
export function findWave(blobs: Blobs, crawlId: number, number: number): Promise<Wave | undefined> {
  return readWave(blobs, crawlId, number).catch(unlessDamaged);
}

/** Returns the manifest that stands, which is another planner's if that one was first. */
export async function commitWave(blobs: Blobs, crawlId: number, wave: Wave): Promise<Wave> {
  const created = await blobs.create(waveKey(crawlId, wave.number, 'manifest'), packJson(wave));
  return created ? wave : readWave(blobs, crawlId, wave.number);
}

/** How many URLs have been given an id. */
export function countTasks({ firstId, size }: Frontier): number {
  return firstId + size;
}

export function remaining({ size, sent, backlog }: Frontier): number {
  return size - sent + backlog.length;
}

/** How many URLs are known and not yet fetched, as the wave begins. */
export function queuedAt({ endReason, frontier, batches }: Wave): number {
  return endReason === null ? remaining(frontier) + batches.flat().length : 0;
}

export function endingOf(frontier: Frontier): Ending {
  return { homeUrl: frontier.homeUrl, linksExhausted: frontier.linksExhausted, requests: countTasks(frontier) };
}
