import * as z from 'zod';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { httpUrl, parseInput } from '../../../shared/input.ts';
import { pauseAndWait, stopAndWait } from '../../../shared/projects/awaiting.ts';
import { steerCrawl } from '../../../shared/projects/crawls.ts';
import { isUnderWay, putOnDesk, readDesk } from '../../../shared/projects/desk.ts';
import { quickCrawl } from '../../../shared/projects/quick-crawl.ts';
import { crawlSettingsOf } from './crawl-config.ts';
import { badRequest, type Call, type Reply, type Route } from './route.ts';
import { readSettings } from './saved-settings.ts';
import { statusOf } from './stats.ts';

export async function takeUp({ table, caller }: Call, crawlId: number): Promise<void> {
  if (!(await putOnDesk(table, caller, crawlId))) throw badRequest('A crawl is already running');
}

async function activeCrawl({ table, caller }: Call, refusal: string): Promise<Crawl> {
  const crawl = (await readDesk(table, caller))?.crawl;
  if (crawl === undefined || !isUnderWay(crawl)) throw badRequest(refusal);
  return crawl;
}

async function start(call: Call): Reply {
  const { ports, caller, visit, body } = call;
  if (!body.url) throw badRequest('URL is required');
  const url = httpUrl.safeParse(body.url).data;
  if (url === undefined) throw badRequest('Invalid URL format');
  parseInput(z.strictObject({ url: z.string() }), body);
  const settings =
    caller.tier === 'guest' ? { start_url: url } : crawlSettingsOf(await readSettings(call), url, caller);
  const reserve = (crawlId: number): Promise<void> => takeUp(call, crawlId);
  const { id } = await quickCrawl(ports, caller, { settings, address: visit.visitor.address, reserve });
  return { message: 'Crawl started successfully', crawl_id: id };
}

async function stop(call: Call): Reply {
  await stopAndWait(call.ports, call.caller, await activeCrawl(call, 'No active crawl to stop'));
  return { message: 'Crawl stopped successfully' };
}

async function pause(call: Call): Reply {
  const crawl = await activeCrawl(call, 'No active crawl to pause');
  if (statusOf(crawl) === 'paused') throw badRequest('Crawl is already paused');
  await pauseAndWait(call.ports, call.caller, crawl);
  return { message: 'Crawl paused successfully' };
}

async function resume(call: Call): Reply {
  const crawl = await activeCrawl(call, 'No paused crawl to resume');
  if (statusOf(crawl) !== 'paused') throw badRequest('Crawl is already running');
  await steerCrawl(call.ports, call.caller, crawl.id, 'resume');
  return { message: 'Crawl resumed successfully' };
}

const STEERING = { method: 'POST', scope: 'projects:write', isForGuests: true } as const;

export const CONTROL_ROUTES: readonly Route[] = [
  { ...STEERING, path: '/start_crawl', handle: start },
  { ...STEERING, path: '/stop_crawl', handle: stop },
  { ...STEERING, path: '/pause_crawl', handle: pause },
  { ...STEERING, path: '/resume_crawl', handle: resume },
];
