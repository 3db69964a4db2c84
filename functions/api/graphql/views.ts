/** Records as GraphQL shows them. A view's properties are what its connection filters and sorts by. */
import { type Owned, own, type Scope } from '../../../shared/accounts/access.ts';
import { fetchedPages } from '../../../shared/crawl/counts.ts';
import { CRAWLS, type Crawl } from '../../../shared/crawl/record.ts';
import type { Records } from '../../../shared/ports/records.ts';
import type { Project } from '../../../shared/projects/projects.ts';
import type { Call } from './call.ts';
import { idOf, numberOf, type ObjectId } from './scalars.ts';

export interface View {
  readonly id: string;
  readonly rawID: number;
  readonly [property: string]: unknown;
}

export function identified(type: string, { id }: { readonly id: number }): View {
  return { id: idOf(type, id), rawID: id };
}

/** Makes the function that finds the caller's record by an id of that type. */
export function finder<Row extends Owned>(
  type: string,
  records: Records<Row>,
): (call: Call, id: ObjectId, scope?: Scope) => Promise<Row> {
  return (call, id, scope = 'projects:read') => own(call.ports.table, call.caller, scope, records, numberOf(type, id));
}

const STATUSES = {
  pausing: 'Pausing',
  paused: 'Paused',
  terminating: 'Finalizing',
  cancelling: 'Cancelling',
  cancelled: 'Cancelled',
  interrupted: 'Interrupted',
  failed: 'Failed',
};

function statusOf({ status, stage, shelf, wave, isWaiting }: Crawl): string {
  if (status === 'running') return stage !== 'fetch' ? 'Finalizing' : wave === 0 || isWaiting ? 'Queued' : 'Crawling';
  if (status !== 'done') return STATUSES[status];
  if (shelf.startsWith('unarchiving')) return 'Unarchiving';
  return shelf === 'archiving' ? 'Archiving' : shelf === 'archived' ? 'Archived' : 'Finished';
}

export function crawlView(crawl: Crawl): View {
  const { createdAt, endedAt, endReason, error, projectId, tally } = crawl;
  const status = statusOf(crawl);
  return {
    ...identified('Crawl', crawl),
    crawl,
    projectId,
    status,
    statusEnum: status,
    createdAt,
    finishedAt: endedAt,
    crawlUrlsTotal: fetchedPages(tally.counts) + tally.counts.unfetched_exception,
    endReason,
    failureReason: error,
  };
}

export async function projectView(call: Call, project: Project): Promise<View> {
  const { name, startUrl, createdAt, updatedAt = createdAt } = project;
  // A token that may only write still gets an answer to its mutation.
  const last = call.caller.scopes.includes('projects:read')
    ? (await call.partsOf(CRAWLS, project.id)).at(-1)
    : undefined;
  const lastCrawlStatus = last && statusOf(last);
  return {
    ...identified('Project', project),
    project,
    name,
    primaryDomain: startUrl,
    sitePrimary: startUrl,
    createdAt,
    updatedAt,
    lastCrawlStatus,
  };
}
