import * as z from 'zod';
import { mirrorOf, withMirror } from '../../../shared/copies/crawl-mirror.ts';
import { resolveDestination } from '../../../shared/copies/destination.ts';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { Refusal, refuseField } from '../../../shared/errors.ts';
import { httpUrl, listOf, parseInput } from '../../../shared/input.ts';
import { pauseAndWait, stopAndWait } from '../../../shared/projects/awaiting.ts';
import { steerCrawl } from '../../../shared/projects/crawls.ts';
import { isUnderWay } from '../../../shared/projects/desk.ts';
import { quickCrawl } from '../../../shared/projects/quick-crawl.ts';
import { crawlSettingsOf } from './crawl-config.ts';
import { type Call, crawlInHand, type Reply, type Route, requireIdle, takeInHand } from './route.ts';
import { readSettings } from './settings.ts';
import { readStatus } from './status.ts';

export const MAX_START_URLS = 100;

const Start = z.strictObject({
  url: httpUrl.optional(),
  urls: listOf(httpUrl, MAX_START_URLS).optional(),
  destinationPath: z.string().nullish(),
});

/** With the caller's settings, and a mirror at its end. It becomes the crawl in hand. */
export async function startCrawl(call: Call, urls: readonly string[], destination?: string): Promise<Crawl> {
  const { ports, caller, visit } = call;
  await requireIdle(call, 'start another');
  const settings = crawlSettingsOf(await readSettings(call), urls, caller);
  await resolveDestination(ports, caller, urls[0] as string, { format: 'folder', destination });
  const reserve = (crawlId: number): Promise<void> => takeInHand(call, crawlId);
  const crawl = await quickCrawl(ports, caller, { settings, address: visit.visitor.address, reserve });
  return withMirror(ports, caller, crawl, destination);
}

async function start(call: Call): Reply {
  const given = parseInput(Start, call.body);
  const urls = [...new Set([given.url ?? [], given.urls ?? []].flat())];
  if (urls.length === 0) throw refuseField('url', 'is required, or urls with one or more', 'required');
  const crawl = await startCrawl(call, urls, given.destinationPath ?? undefined);
  const mirror = await mirrorOf(call.ports, call.caller, crawl);
  return { status: 'started', url: urls[0], urls, crawlId: crawl.id, outputPath: mirror?.path ?? null };
}

/** The reply says what was asked for, and the state that the crawl has come to. */
function steering(verb: string, status: string, steer: (call: Call, crawl: Crawl) => Promise<unknown>): Route {
  return {
    method: 'POST',
    path: `/${verb}`,
    async handle(call): Reply {
      parseInput(z.strictObject({}), call.body);
      const crawl = await crawlInHand(call);
      if (crawl === undefined || !isUnderWay(crawl)) throw new Refusal('conflict', `There is no crawl to ${verb}.`);
      await steer(call, crawl);
      return { status, engineState: (await readStatus(call)).engineState };
    },
  };
}

export const CONTROL_ROUTES: readonly Route[] = [
  { method: 'POST', path: '/start', handle: start },
  steering('stop', 'stopped', ({ ports, caller }, crawl) => stopAndWait(ports, caller, crawl)),
  steering('pause', 'paused', ({ ports, caller }, crawl) => pauseAndWait(ports, caller, crawl)),
  steering('resume', 'resumed', ({ ports, caller }, { id }) => steerCrawl(ports, caller, id, 'resume')),
];
