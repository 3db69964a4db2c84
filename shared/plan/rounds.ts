import { type Counts, fetchedPages, subtractCounts } from '../crawl/counts.ts';
import type { FetchRow } from '../crawl/fetch-row.ts';
import { type FoundKind, listParts, type Part, readLines } from '../crawl/parts.ts';
import { type Crawl, PHASES, type Phase } from '../crawl/record.ts';
import { discoversPages, startUrlsOf } from '../crawl/url-list.ts';
import { type Frontier, kindOf, type Lap } from '../crawl/wave.ts';
import { seededUrls } from '../ingest/seeds.ts';
import type { Storage } from '../ports/ports.ts';
import { mayMergePages } from '../url/query-filter.ts';
import { originOf } from '../url/resolve.ts';
import { inScope, scopeOf, wwwTwinOf } from '../url/scope.ts';
import type { Admission, Candidates } from './admission.ts';
import { lapSeeds, nextLap } from './laps.ts';
import { probesOf } from './probes.ts';
import { samplePages } from './sample.ts';
import type { SiteRobots } from './site-robots.ts';
import { answerOf, StartUrlError, startRedirect } from './start.ts';

/** The frontier at the start of a round, and that round's URLs. None are left when the crawl has nothing more to fetch. */
export interface Round {
  readonly frontier: Frontier;
  readonly urls: readonly string[];
}

export interface RoundContext {
  readonly storage: Storage;
  readonly crawl: Crawl;
  readonly robots: SiteRobots;
  readonly admission: Admission;
  /** The URLs that have traffic. */
  readonly visited: () => Promise<readonly string[]>;
  /** The wave that is being planned. */
  readonly wave: number;
  /** Of the rows that stand, so a round with repeats lowers them. */
  counts: Counts;
}

export function hasPageBudget({ crawl, counts }: Pick<RoundContext, 'crawl' | 'counts'>): boolean {
  return fetchedPages(counts) < crawl.config.max_url;
}

/** The start URL's redirects came back to a URL that they had passed. */
export class StartLoop extends StartUrlError {}

export function emptyFrontier(crawl: Crawl, wave: number): Frontier {
  return {
    phase: 'start',
    depth: 1,
    hops: 0,
    scope: scopeOf([crawl.config.start_url]),
    homeUrl: crawl.config.start_url,
    firstWave: wave,
    levelWave: wave,
    roundWave: wave,
    firstId: 0,
    size: 0,
    sent: 0,
    origins: [],
    backlog: [],
    skipWaves: [],
    cutByDepth: false,
    cutByCount: false,
    linksExhausted: false,
  };
}

export async function firstRound(context: RoundContext): Promise<Round> {
  const { wave, crawl } = context;
  const frontier = emptyFrontier(crawl, wave);
  if (crawl.listedUrls === 0) return startRound(context, frontier, crawl.config.start_url);
  // No URL of a list is special, so none can fail the crawl.
  const urls = await startUrlsOf(context.storage.blobs, crawl);
  return open(context, { ...frontier, phase: 'links', scope: scopeOf(urls, crawl.config.crawl_subdomains) }, [urls]);
}

/** What follows a round that has been fetched: its redirects' targets, else the next level, else the next phase. */
export async function nextRound(context: RoundContext, last: Frontier): Promise<Round> {
  let frontier = last;
  const { config } = context.crawl;
  const parts = await partsSince(context, last.levelWave);
  const partsOfRound = parts.filter(({ wave }) => wave >= last.roundWave);
  if (frontier.phase === 'start') {
    const target = startRedirect(await readStartRow(context, partsOfRound));
    if (target !== undefined) return startRound(context, { ...frontier, hops: frontier.hops + 1 }, target);
    frontier = { ...frontier, phase: 'links' };
  }
  const redirected = found(context, partsOfRound, 'hops');
  const hops = await open(
    context,
    { ...frontier, hops: frontier.hops + 1 },
    last.phase === 'start' ? plus(redirected, [config.alternate_start_urls]) : redirected,
  );
  if (hops.urls.length > 0) return hops;

  if (kindOf(frontier.phase) === 'page' && !discoversPages(context.crawl)) return nextPhase(context, frontier);

  const links = found(context, parts, 'next');
  if (mayDescend(context, frontier)) {
    const level = await open(
      context,
      { ...frontier, depth: frontier.depth + 1, hops: 0, levelWave: context.wave },
      links,
    );
    if (level.urls.length > 0) return level;
  } else if (await context.admission.wouldAdmit(links, frontier)) {
    frontier = { ...frontier, cutByDepth: true };
  }
  const isNarrowed =
    config.include_patterns.length + config.exclude_patterns.length + config.page_extensions.length > 0 ||
    !config.allow_query_params ||
    (config.filter_query_params && mayMergePages(config));
  if (frontier.phase === 'links') frontier = { ...frontier, linksExhausted: !frontier.cutByDepth && !isNarrowed };
  return nextPhase(context, frontier);
}

/** The first later phase that has something to fetch. */
export async function nextPhase(context: RoundContext, last: Frontier, after = last.phase): Promise<Round> {
  let frontier = last;
  for (const phase of PHASES.slice(PHASES.indexOf(after) + 1)) {
    const start = { ...frontier, phase, depth: 1, hops: 0, levelWave: context.wave };
    const round = await (frontier.lap === undefined
      ? open(context, start, await seedsOf(context, frontier, phase))
      : openInLap(context, start, frontier.lap));
    if (round.urls.length === 0) continue;
    if (hasPageBudget(context) || kindOf(phase) !== 'page') return round;
    frontier = { ...frontier, cutByCount: true };
  }
  return { frontier: { ...frontier, sent: frontier.size, backlog: [] }, urls: [] };
}

/** `round`, or if that is the crawl's end, the first that the URLs offered to the crawl make. */
export async function orOffered(context: RoundContext, round: Round): Promise<Round> {
  if (round.urls.length > 0) return round;
  const lap = await nextLap(context.storage, context.crawl, round.frontier.lap, context.wave);
  if (lap === undefined) return round;
  return orOffered(context, await nextPhase(context, { ...round.frontier, lap }, 'sitemaps'));
}

async function openInLap(context: RoundContext, frontier: Frontier, lap: Lap): Promise<Round> {
  const { phase, firstWave } = frontier;
  if (phase === 'probes' || phase === 'vitals') return { frontier, urls: [] };
  const met =
    phase === 'resources' || phase === 'external' ? found(context, await partsSince(context, lap.wave), phase) : [];
  if (phase === 'external') return open(context, frontier, met);
  const kind = phase === 'listed' ? 'page' : 'resource';
  const seeds = await lapSeeds(context.storage, context.crawl, lap, kind, () => partsSince(context, firstWave));
  context.counts = subtractCounts(context.counts, seeds.superseded);
  return open(context, frontier, plus(met, seeds.urls), seeds.repeats);
}

/** Until the start URL's redirects end, the scope moves with them. */
async function startRound(context: RoundContext, frontier: Frontier, url: string): Promise<Round> {
  const { alternate_start_urls, allow_other_domains, crawl_subdomains } = context.crawl.config;
  // Another site's address mostly redirects to or from `www`.
  const twins = allow_other_domains ? alternate_start_urls.map(wwwTwinOf) : [];
  const round = await open(
    context,
    { ...frontier, scope: scopeOf([url, ...alternate_start_urls, ...twins], crawl_subdomains), homeUrl: url },
    [[url]],
  );
  if (round.urls.length > 0) return round;
  const refusal = context.admission.skipped.at(-1);
  if (refusal === undefined) throw new StartLoop(url, 'its redirects go round in a loop');
  const { fetch_status, fetch_error = fetch_status } = refusal;
  const robots = fetch_error.startsWith('skipped: ') ? undefined : await context.robots.of(originOf(url));
  const failure = robots && 'unreachable' in robots ? { url, fetch_status, fetch_error, ...robots.answer } : undefined;
  const isShut = fetch_status === 'robots_txt' && (await context.robots.isClosedToGoogle(url));
  const harm = isShut ? `, so Google cannot crawl ${new URL(url).pathname === '/' ? 'this site' : 'it'} either` : '';
  throw new StartUrlError(url, fetch_error.replace(/^skipped: /, '') + harm, failure);
}

async function open(
  { admission, wave }: RoundContext,
  frontier: Frontier,
  candidates: Candidates,
  repeats: readonly string[] = [],
): Promise<Round> {
  const urls = repeats.concat(await admission.admit(candidates, frontier));
  const firstId = frontier.firstId + frontier.size;
  const hosts = frontier.phase === 'probes' ? [frontier.homeUrl] : urls;
  const origins = [...new Set(hosts.values().map(originOf))].filter((origin) => inScope(frontier.scope, `${origin}/`));
  return {
    urls,
    frontier: {
      ...frontier,
      roundWave: wave,
      firstId,
      size: urls.length,
      sent: 0,
      origins,
      backlog: [],
      repeats: repeats.length,
    },
  };
}

function mayDescend({ crawl }: RoundContext, { phase, depth, lap, cutByDepth }: Frontier): boolean {
  // A lap does not know how deep its pages lie, so it must not go past a limit that has been met.
  return kindOf(phase) !== 'page' || (depth < crawl.config.max_depth && !(lap && cutByDepth));
}

async function seedsOf(context: RoundContext, frontier: Frontier, phase: Phase): Promise<Candidates> {
  const { crawl, robots } = context;
  if (phase === 'sitemaps') {
    if (crawl.listedUrls > 0) return [];
    const origin = originOf(frontier.homeUrl);
    const rules = await robots.of(origin);
    const { sitemaps, sitemap_only, discover_sitemaps } = crawl.config;
    if (!discover_sitemaps || (sitemap_only && sitemaps.length > 0)) return [sitemaps];
    const named = [...sitemaps, ...('sitemaps' in rules ? rules.sitemaps : [])];
    return [named.length > 0 ? named : [`${origin}/sitemap.xml`]];
  }
  if (phase === 'probes') return discoversPages(crawl) ? [probesOf(frontier.homeUrl, crawl.config)] : [];
  if (phase === 'start' || phase === 'links') return [];
  const seeded = phase === 'listed' ? seededUrls(context.storage, crawl, frontier.homeUrl) : [];
  // A sitemap's page that has not been met by now is deeper than the limit, or has no depth at all. Seeds were asked for.
  if (phase === 'listed' && frontier.cutByDepth) return seeded;
  const parts = await partsSince(context, frontier.firstWave);
  if (phase === 'listed' && crawl.config.sitemap_only && !parts.some(({ files }) => files.includes('listed')))
    throw await nothingListed(context, parts);
  const urls = found(context, parts, phase);
  // Only a crawl that has followed every link can tell that none leads to a page.
  const visited = phase === 'listed' && frontier.linksExhausted && discoversPages(crawl) ? await context.visited() : [];
  return phase === 'vitals'
    ? [await samplePages(urls, frontier.homeUrl, crawl.config.cwv_sample_size)]
    : plus(plus(urls, seeded), [visited]);
}

/** Not those of this wave or later ones, which a planner that is very late would find, and plan otherwise. */
async function partsSince({ storage, crawl, wave }: RoundContext, fromWave: number): Promise<Part[]> {
  return (await listParts(storage.table, crawl.id, fromWave)).filter((part) => part.wave < wave);
}

async function* plus(candidates: Candidates, more: Candidates): AsyncGenerator<readonly string[]> {
  yield* candidates;
  yield* more;
}

function found({ storage, crawl }: RoundContext, parts: readonly Part[], kind: FoundKind): Candidates {
  return readLines(storage.blobs, crawl.id, parts, kind);
}

async function readStartRow({ storage, crawl }: RoundContext, parts: readonly Part[]): Promise<FetchRow> {
  for await (const [line] of readLines(storage.blobs, crawl.id, parts, 'rows')) {
    if (line !== undefined) return JSON.parse(line);
  }
  throw new Error('The start URL has no row.');
}

/** A crawl of sitemaps alone must not pass for clean when they gave it nothing. */
async function nothingListed({ storage, crawl, admission }: RoundContext, parts: readonly Part[]): Promise<Error> {
  let last = admission.skipped.findLast(({ kind }) => kind === 'sitemap');
  for await (const lines of readLines(storage.blobs, crawl.id, parts, 'rows'))
    last = lines.map((line): FetchRow => JSON.parse(line)).findLast(({ kind }) => kind === 'sitemap') ?? last;
  const failure = last && (last.fetch_error ?? (Number(last.status_code) >= 300 ? answerOf(last) : undefined));
  return new StartUrlError(last?.url ?? crawl.config.start_url, failure ?? 'it lists no page of the site');
}
