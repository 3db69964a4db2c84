import type { UseQueryResult } from '@tanstack/react-query';
import { useRecords, useResults } from './cache.ts';
import { request } from './client.ts';
import type { Crawl, ProjectReply, Settings, SummaryReply } from './types.ts';

export const LIVE_POLL_MS = 1000;
export const LIST_POLL_MS = 3000;

/** Whether it will change without anyone's doing. */
export function isMoving({ status }: Crawl): boolean {
  return status.endsWith('ing');
}

export function hasEnded({ state }: Crawl): boolean {
  return state === 'done' || state === 'cancelled' || state === 'failed';
}

export function useCrawl(id: string): UseQueryResult<{ crawl: Crawl }> {
  return useRecords(`/crawls/${id}`, ({ crawl }) =>
    isMoving(crawl) ? LIVE_POLL_MS : !hasEnded(crawl) && LIST_POLL_MS,
  );
}

export function useProject(id: string): UseQueryResult<ProjectReply> {
  return useRecords(`/projects/${id}`, ({ crawls }) => crawls.some(isMoving) && LIST_POLL_MS);
}

export function useSummary(crawlId: string): UseQueryResult<SummaryReply> {
  return useResults(`/crawls/${crawlId}/summary`);
}

async function launch(path: string, body?: object): Promise<Crawl> {
  return (await request<{ crawl: Crawl }>('POST', path, body)).crawl;
}

/** In the project of its site, which is made if there is none. */
export function launchUrl(settings: Settings): Promise<Crawl> {
  return launch('/crawls', { crawl_config: settings });
}

/** Settings with an id are launched as they are saved now, with their secrets. */
export function launchIn(projectId: string, { id, ...settings }: Settings): Promise<Crawl> {
  const path = `/projects/${projectId}/launch-crawl`;
  return id ? launch(`${path}?configId=${id}`) : launch(path, { crawl_config: settings });
}

export function pilot({ id }: Crawl, command: string): Promise<void> {
  return request('POST', `/crawls/${id}/pilot`, { command });
}
