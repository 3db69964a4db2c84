import * as z from 'zod';
import { type Recrawl, recrawl, requireSome } from '../../../shared/continuation/recrawl.ts';
import { siteOf } from '../../../shared/continuation/site.ts';
import { mirrorOf, withMirror } from '../../../shared/copies/crawl-mirror.ts';
import { resolveDestination } from '../../../shared/copies/destination.ts';
import { MAX_OFFERED_URLS } from '../../../shared/crawl/offers.ts';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { sortUrls } from '../../../shared/crawl/screening.ts';
import { refuseField } from '../../../shared/errors.ts';
import { listOf, parseInput } from '../../../shared/input.ts';
import { isLive } from '../../../shared/projects/archive.ts';
import { isUnderWay } from '../../../shared/projects/desk.ts';
import { inScope } from '../../../shared/url/scope.ts';
import { MAX_START_URLS, startCrawl } from './control.ts';
import { accepted, type Call, crawlInHand, type Reply, type Route, takeInHand } from './route.ts';

const Order = z.strictObject({ urls: listOf(z.string(), MAX_OFFERED_URLS).min(1) });

async function canContinue({ ports, engine }: Call, crawl: Crawl, urls: readonly string[]): Promise<boolean> {
  if (crawl.status !== 'done' || !isLive(crawl, 'pages')) return false;
  const { scope } = await siteOf(ports.blobs, engine, crawl);
  return urls.some((url) => inScope(scope, url));
}

/** A crawl that continues it takes its place, and brings its mirror up to date. */
async function recrawlInHand(call: Call, crawl: Crawl, urls: readonly string[]): Promise<Recrawl> {
  const { ports, engine, caller } = call;
  const destination = (await mirrorOf(ports, caller, crawl))?.path ?? undefined;
  const reserve = async (crawlId: number): Promise<void> => {
    await resolveDestination(ports, caller, crawl.config.start_url, { format: 'folder', destination });
    await takeInHand(call, crawlId);
  };
  const done = await recrawl(ports, engine, caller, crawl.id, { urls, reserve });
  if (done.isNew) await withMirror(ports, caller, done.crawl, destination);
  return done;
}

async function carryOut(call: Call, given: readonly string[]): Promise<Recrawl> {
  const crawl = await crawlInHand(call);
  const sorted = requireSome(sortUrls(given));
  if (crawl !== undefined && (isUnderWay(crawl) || (await canContinue(call, crawl, sorted.accepted))))
    return recrawlInHand(call, crawl, given);
  if (sorted.accepted.length > MAX_START_URLS)
    throw refuseField('urls', `may have at most ${MAX_START_URLS} items when they begin a crawl`);
  return { ...sorted, crawl: await startCrawl(call, sorted.accepted), isNew: true };
}

async function handle(call: Call): Reply {
  const { crawl, isNew, accepted: urls, refused } = await carryOut(call, parseInput(Order, call.body).urls);
  const reply = { status: isNew ? 'started' : 'injected', crawlId: crawl.id, count: urls.length, urls, refused };
  return isNew ? accepted(reply) : reply;
}

export const RECRAWL_ROUTE: Route = { method: 'POST', path: '/recrawl', handle };
