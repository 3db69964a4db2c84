import * as z from 'zod';
import { WireCrawl } from '../../functions/api/rest/crawls.ts';
import { WireProgress } from '../../functions/api/rest/progress.ts';
import type { CrawlConfig } from '../../shared/crawl/config.ts';
import { allows, type Command } from '../../shared/crawl/control.ts';
import { isResumable } from '../../shared/crawl/record.ts';
import { InputError, messageOf, Refusal } from '../../shared/errors.ts';
import { siteName } from '../../shared/projects/projects.ts';
import { originOf } from '../../shared/url/resolve.ts';
import { follow } from '../cli/follow.ts';
import type { Glance } from '../cli/glance.ts';
import { EXIT_PAUSED, watchInterrupts } from '../cli/interrupt.ts';
import type { Output } from '../cli/options.ts';
import { conclude, explainStop, onlyOne, type StopCommand, sayStopped } from '../cli/outcome.ts';
import { makeFolders } from '../cli/prepare-output.ts';
import { ProgressView } from '../cli/progress-view.ts';
import { notify } from '../cli/terminal.ts';
import type { JoinFlags } from '../import/join.ts';
import type { LoginFlags } from '../logins/log-in.ts';
import { withLoginThere } from '../logins/remote.ts';
import { RemoteApi } from './api.ts';
import { deliverRemote } from './results.ts';

export const POLL_MS = 500;
const UNFINISHED = { field: ['status', 'one_of', ['running', 'pausing', 'paused', 'terminating']] };
const Identified = z.object({ id: z.string().regex(/^\d+$/) });

export async function crawlRemotely(
  remote: string,
  given: CrawlConfig,
  output: Output,
  announcement: string,
  flags: JoinFlags & LoginFlags,
): Promise<number> {
  const api = new RemoteApi(remote);
  const config = await withLoginThere(api, given, flags);
  const projectId = await projectFor(api, config.start_url);
  await using joined = flags.join && (await import('../import/join.ts')).joinThere(api, Number(projectId));
  const crawl_config = (await joined?.addTo(config, flags)) ?? config;
  const path = `/projects/${projectId}/launch-crawl`;
  const { crawl } = await api.call('POST', path, z.object({ crawl: Identified }), { crawl_config });
  joined?.keepWhile(async () => isResumable(await glanceAt(api, Number(crawl.id))));
  notify(`${announcement}\nIt is crawl ${crawl.id} at ${api.url}.`);
  return await toFiles(api, Number(crawl.id), output);
}

/** Also follows a crawl that is running, and fetches the files of one that is done. */
export async function resumeRemotely(remote: string, given: number | undefined, output: Output): Promise<number> {
  const api = new RemoteApi(remote);
  const id = given ?? Number((await api.crawls(1, UNFINISHED))[0]?.id);
  if (!id) throw new InputError(`There is no unfinished crawl at ${api.url}.`);
  await makeFolders(output);
  if (allows(await glanceAt(api, id), 'resume')) {
    const { crawl_config } = await pilot(api, id, 'resume');
    notify(`Resuming the crawl of ${crawl_config.start_url}. Ctrl-C pauses.`);
  }
  return toFiles(api, id, output);
}

export async function steerRemotely(remote: string, command: StopCommand, given: number | undefined): Promise<number> {
  const api = new RemoteApi(remote);
  const candidates = async (): Promise<number[]> =>
    (await api.crawls(1000, UNFINISHED))
      .filter(({ state }) => allows({ status: state, stage: 'fetch' }, command))
      .map(({ id }) => Number(id));
  const id = given ?? onlyOne(await candidates(), command);
  await pilot(api, id, command);
  return sayStopped(id, await watch(api, id));
}

/** The oldest project of the same site, else a new one. */
async function projectFor(api: RemoteApi, url: string): Promise<string> {
  const start_url = `${originOf(url)}/`;
  const query = new URLSearchParams({
    sort: 'id:asc',
    limit: '1',
    filters: JSON.stringify({ field: ['start_url', 'startswith', start_url] }),
  });
  for (let attempt = 1; ; attempt++) {
    const [found] = (await api.call('GET', `/projects?${query}`, z.object({ projects: z.array(Identified) }))).projects;
    if (found !== undefined) return found.id;
    try {
      const project = { name: siteName(url, attempt), start_url };
      return (await api.call('POST', '/projects', z.object({ project: Identified }), { project })).project.id;
    } catch (error) {
      if (!(error instanceof Refusal && error.kind === 'duplicate')) throw error;
    }
  }
}

async function pilot(api: RemoteApi, id: number, command: Command): Promise<WireCrawl> {
  return (await api.call('POST', `/crawls/${id}/pilot`, z.object({ crawl: WireCrawl }), { command })).crawl;
}

export async function glanceAt(api: RemoteApi, id: number): Promise<Glance> {
  const { progress } = await api.call('GET', `/crawls/${id}/progress`, z.object({ progress: WireProgress }));
  const { state, stage, error, crawler } = progress;
  const { status, phase, depth, counts, crawl_delay, held_until } = crawler;
  const waits = { isWaiting: status === 'waiting', isHeld: held_until !== null, crawlDelaySeconds: crawl_delay };
  return { status: state, stage, error, phase, depth, counts, queued: counts.queued_urls, ...waits };
}

export async function watch(api: RemoteApi, id: number): Promise<Glance> {
  using view = new ProgressView();
  const followed = { pollMs: POLL_MS, glance: () => glanceAt(api, id), pause: () => pilot(api, id, 'pause') };
  return await follow(followed, view, watchInterrupts());
}

async function toFiles(api: RemoteApi, id: number, output: Output): Promise<number> {
  const resume = `gossamer resume ${id} --remote ${api.url}`;
  const lost = (error: unknown): never => {
    if (error instanceof Refusal && error.kind === 'not_found') throw error;
    throw new InputError(`${messageOf(error)}\nThe crawl is kept there. Pick it up with: ${resume}`);
  };
  const glance = await watch(api, id).catch(lost);
  if (glance.status === 'done') return conclude(await deliverRemote(api, id, output).catch(lost), output);
  if (glance.status !== 'running') return explainStop(glance, resume);
  notify(`It has finished fetching, and goes on there. Get its files with: ${resume}`);
  return EXIT_PAUSED;
}
