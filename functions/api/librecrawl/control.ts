import * as z from 'zod';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { Refusal } from '../../../shared/errors.ts';
import { httpUrl, parseInput } from '../../../shared/input.ts';
import { awaitCrawl } from '../../../shared/projects/awaiting.ts';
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

/** It waits for the audit, since the next request is usually for the results. */
async function stop(call: Call): Reply {
  const { id, stage, status } = await activeCrawl(call, 'No active crawl to stop');
  const command = stage === 'fetch' ? 'terminate' : 'resume';
  if (status === 'interrupted' || (stage === 'fetch' && status !== 'terminating'))
    await steerCrawl(call.ports, call.caller, id, command).catch((error: unknown) => {
      // It has stopped fetching meanwhile.
      if (!(error instanceof Refusal && error.kind === 'conflict')) throw error;
    });
  await awaitCrawl(call.table, id, (crawl) => statusOf(crawl) !== 'running');
  return { message: 'Crawl stopped successfully' };
}

async function pause(call: Call): Reply {
  const crawl = await activeCrawl(call, 'No active crawl to pause');
  if (statusOf(crawl) === 'paused') throw badRequest('Crawl is already paused');
  await steerCrawl(call.ports, call.caller, crawl.id, 'pause');
  await awaitCrawl(call.table, crawl.id, ({ status }) => status !== 'pausing');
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
