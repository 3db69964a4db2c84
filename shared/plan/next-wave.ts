import { addCounts, fetchedPages, NO_COUNTS } from '../crawl/counts.ts';
import { joinLines, sliceLines } from '../crawl/parts.ts';
import type { Crawl, EndReason } from '../crawl/record.ts';
import { firstWaveOf } from '../crawl/rewinds.ts';
import { startUrlsOf } from '../crawl/url-list.ts';
import {
  type Frontier,
  kindOf,
  NO_DENIALS,
  remaining,
  type Task,
  usesBrowser,
  type Wave,
  waveKey,
} from '../crawl/wave.ts';
import { hasLogin } from '../http/cookies.ts';
import { loginCookies } from '../logins/logins.ts';
import type { Ports } from '../ports/ports.ts';
import { readPacked } from '../ports/stored.ts';
import { pack } from '../text/zstd.ts';
import { originOf } from '../url/resolve.ts';
import { FORMAT_VERSION } from '../version.ts';
import { Admission } from './admission.ts';
import { dealBatches, maxWaveSize } from './batches.ts';
import type { Harvest } from './harvest.ts';
import {
  firstRound,
  hasPageBudget,
  nextPhase,
  nextRound,
  orOffered,
  type Round,
  type RoundContext,
  StartLoop,
} from './rounds.ts';
import { SeenSet } from './seen-set.ts';
import { SiteRobots } from './site-robots.ts';
import { speedLimit } from './speed.ts';

/** The last wave, with what it left behind. */
export type Settled = Harvest & Pick<Wave, 'number' | 'frontier'>;
type Planning = Pick<Ports, 'table' | 'blobs' | 'capacity' | 'reach' | 'vault'> & Pick<RoundContext, 'visited'>;
/** `urls` is the round's text. A wave takes a few lines of what may be a million. */
type CountedRound = Pick<Wave, 'frontier' | 'counts' | 'denials'> & { readonly urls: Buffer };

/** Kept answers are not paced, so a continuation's batches are larger. What one does not get to is handed back. */
const REPLAY_GAIN = 10;

/** The last manifest of a crawl: it sends nothing. */
export function closingWave({ number, frontier, counts }: Settled, endReason: EndReason): Wave {
  const nothing = { denials: NO_DENIALS, cookies: [], batches: [], lanes: 0, speed: null, crawlDelaySeconds: null };
  return {
    format: FORMAT_VERSION,
    number: number + 1,
    frontier: { ...frontier, backlog: [] },
    counts,
    ...nothing,
    endReason,
  };
}

/** Plans the wave after `last`, or the first. It depends on stored state alone, so planning twice gives the same wave. */
export async function nextWave(ports: Planning, crawl: Crawl, last: Settled | undefined): Promise<Wave> {
  const robots = new SiteRobots(ports, crawl);
  const number = (last?.number ?? crawl.wave) + 1;
  const cookies = last?.cookies ?? (await firstCookies(ports, crawl));
  const { frontier, urls, counts, denials } = await currentRound(ports, crawl, robots, last, hasLogin(cookies));
  if (remaining(frontier) === 0) {
    const reason = frontier.cutByCount ? 'max_url_reached' : frontier.cutByDepth ? 'max_depth_reached' : 'ok';
    return { ...closingWave({ number: number - 1, frontier, counts, cookies: [], backlog: [] }, reason), denials };
  }
  const { speed, crawlDelaySeconds } = await speedLimit(crawl, robots, frontier);
  const budget =
    kindOf(frontier.phase) === 'page' ? crawl.config.max_url - fetchedPages(counts) : Number.POSITIVE_INFINITY;
  // One fetcher can keep all the renderers busy.
  const mostLanes = usesBrowser(crawl.config, frontier.phase) ? 1 : (crawl.config.max_concurrency ?? Infinity);
  const pace = {
    ...ports.capacity,
    maxLanes: Math.min(ports.capacity.maxLanes, mostLanes),
    batchMs: ports.capacity.batchMs * (crawl.continues ? REPLAY_GAIN : 1),
  };
  const size = Math.min(budget, maxWaveSize(speed, pace));
  const resent = frontier.backlog.slice(0, size);
  const { repeats = 0 } = frontier;
  const fresh = sliceLines(urls, frontier.sent, size - resent.length).map(
    (url, at): Task => ({
      id: frontier.firstId + frontier.sent + at,
      url,
      attempts: 0,
      ...(frontier.sent + at < repeats && { isRepeat: true }),
    }),
  );
  return {
    format: FORMAT_VERSION,
    number,
    frontier: { ...frontier, sent: frontier.sent + fresh.length, backlog: frontier.backlog.slice(size) },
    counts,
    denials,
    cookies,
    ...dealBatches([...resent, ...fresh], speed, pace),
    speed,
    crawlDelaySeconds,
    endReason: null,
  };
}

/** Those of its owner's saved logins, still sealed. */
async function firstCookies({ table, blobs }: Planning, crawl: Crawl): Promise<Wave['cookies']> {
  if (!crawl.config.use_saved_logins) return [];
  const origins = new Set([crawl.config.start_url, ...(await startUrlsOf(blobs, crawl))].map(originOf));
  return loginCookies(table, crawl.ownerId, [...origins]);
}

/** The round that the next wave takes its URLs from: the last one if it has any left, else a new one. */
async function currentRound(
  ports: Planning,
  crawl: Crawl,
  robots: SiteRobots,
  last: Settled | undefined,
  isLoggedIn: boolean,
): Promise<CountedRound> {
  const wave = (last?.number ?? crawl.wave) + 1;
  const contextWith = (seen: SeenSet, counts: Wave['counts']): RoundContext => {
    const admission = new Admission(crawl.config, robots, seen, isLoggedIn);
    return { storage: ports, visited: ports.visited, crawl, robots, wave, counts, admission };
  };
  const begin = async (): Promise<CountedRound> => {
    const context = contextWith(new SeenSet(), NO_COUNTS);
    return storeRound(context, await orOffered(context, await firstRound(context)));
  };
  if (last === undefined) return begin();
  const { counts } = last;
  const frontier = { ...last.frontier, backlog: last.backlog };
  const read = (content: 'round' | 'seen'): Promise<Buffer> =>
    readPacked(ports.blobs, waveKey(crawl.id, frontier.roundWave, content));
  const overBudget = (round: Frontier): boolean =>
    remaining(round) > 0 && kindOf(round.phase) === 'page' && !hasPageBudget({ crawl, counts });
  if (remaining(frontier) > 0 && !overBudget(frontier))
    return { frontier, urls: await read('round'), counts, denials: NO_DENIALS };

  const context = contextWith(new SeenSet(await read('seen')), counts);
  let round: Round = { frontier, urls: [] };
  try {
    if (remaining(frontier) === 0) round = await nextRound(context, frontier);
  } catch (error) {
    // Some sites send a newcomer round once to set a cookie. With that cookie, the crawl starts afresh.
    if (!(error instanceof StartLoop && last.cookies.length > 0 && frontier.firstWave === firstWaveOf(crawl)))
      throw error;
    return begin();
  }
  if (overBudget(round.frontier)) round = await nextPhase(context, { ...round.frontier, cutByCount: true });
  return storeRound(context, await orOffered(context, round));
}

/** Writes under the new wave's keys only: until its manifest is committed, nothing refers to these objects. */
async function storeRound(
  { storage, crawl, wave, admission, counts }: RoundContext,
  { frontier, urls }: Round,
): Promise<CountedRound> {
  const { skipped, seen } = admission;
  const put = (content: 'round' | 'seen' | 'skipped', value: string | Uint8Array): Promise<void> =>
    storage.blobs.put(waveKey(crawl.id, wave, content), pack(value));
  const text = Buffer.from(joinLines(urls));
  await Promise.all([
    urls.length > 0 && put('round', text),
    urls.length > 0 && put('seen', seen.toBytes()),
    skipped.length > 0 && put('skipped', joinLines(skipped.map((row) => JSON.stringify(row)))),
  ]);
  const { count, ...denials } = admission.denials;
  return {
    frontier: skipped.length > 0 ? { ...frontier, skipWaves: [...frontier.skipWaves, wave] } : frontier,
    urls: text,
    counts: addCounts(counts, { unfetched_robots_denied: count }),
    denials,
  };
}
