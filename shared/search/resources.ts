import { randomInt } from 'node:crypto';
import type { Caller } from '../accounts/access.ts';
import { readBody } from '../crawl/bodies.ts';
import type { Crawl } from '../crawl/record.ts';
import { Refusal } from '../errors.ts';
import { requireLive } from '../projects/archive.ts';
import { listCrawls } from '../projects/crawls.ts';
import { getProject, listProjects, type Project } from '../projects/projects.ts';
import { decodeText } from '../text/decode.ts';
import { Evaluation } from './evaluate.ts';
import type { Mark } from './excerpts.ts';
import { type Column, idOf, type ResourceType, type StoredAttributes } from './fields.ts';
import type { SearchIndex } from './index/reader.ts';
import { best, favouringPhrase, MAX_OFFSET, matchingRows } from './ranking.ts';
import type { Searcher } from './searcher.ts';
import { showingFaults } from './syntax/faults.ts';
import { parseQuery } from './syntax/parser.ts';
import { SYNTAXES } from './syntax/syntaxes.ts';
import type { Scores } from './text-scores.ts';

export { RESOURCE_TYPES } from './fields.ts';

export const SORTS = ['+id', '-id', '+url', '-url', '+status', '-status', '+size', '-size', '?'] as const;
export const MAX_SITES = 10;

export interface ResourceSearch {
  /** By default, the newest projects. */
  readonly siteIds?: readonly number[];
  readonly query: string;
  /** By default, the best match first. */
  readonly sort?: (typeof SORTS)[number];
  readonly limit: number;
  readonly offset: number;
}

export interface ResourceHit {
  readonly id: number;
  readonly siteId: number;
  readonly url: string;
  readonly type: ResourceType;
  readonly status: number;
  readonly size: number;
  readonly loadTime: number | null;
  /** When it was fetched. */
  readonly createdAt: number;
  /** By its Last-Modified header, else when it was fetched. */
  readonly modifiedAt: number;
  readonly contentType: string | null;
  readonly headers: string;
  readonly marks: readonly Mark[];
  bytes(): Promise<Buffer | undefined>;
  /** Null if it is not text. */
  source(): Promise<string | null>;
  /** What a page shows. */
  text(): string;
}

interface Site {
  readonly crawl: Crawl;
  readonly index: SearchIndex;
  readonly marks: readonly Mark[];
  readonly scores: Scores;
}

/** Searches all that the sites' last finished crawls were answered with: pages of any status, and their resources. */
export async function searchResources(
  searcher: Searcher,
  caller: Caller,
  { siteIds, query: text, sort, limit, offset }: ResourceSearch,
): Promise<{ total: number; notes: string[]; hits: ResourceHit[] }> {
  if (offset > MAX_OFFSET) throw new Refusal('invalid', 'The offset may be 10,000 at most. Narrow the query.');
  const query = favouringPhrase(showingFaults(text, () => parseQuery(text, SYNTAXES.resources)));
  const notes: string[] = [];
  const sites: Site[] = [];
  for (const crawl of await crawlsOf(searcher, caller, siteIds, notes)) {
    const index = await searcher.open(crawl);
    using _turn = await searcher.turn(`owner ${caller.userId}`);
    const evaluation = new Evaluation(index, (name) => columnOf(crawl, index, name));
    sites.push({ crawl, index, marks: evaluation.marks, scores: showingFaults(text, () => evaluation.scores(query)) });
  }
  let total = 0;
  const entries = sites.flatMap((site) => {
    const rows = matchingRows(site.scores);
    total += rows.length;
    const keyOf = sortKeyOf(site, sort);
    return (sort === undefined ? best(rows, site.scores, offset + limit) : [...rows]).map((row) => ({
      site,
      row,
      key: keyOf(row),
    }));
  });
  const direction = sort === undefined || sort.startsWith('-') ? -1 : 1;
  entries.sort(({ key: one }, { key: other }) => (one === other ? 0 : one < other ? -direction : direction));
  return {
    total,
    notes,
    hits: entries.slice(offset, offset + limit).map(({ site, row }) => hitOf(searcher, site, row)),
  };
}

async function crawlsOf(
  searcher: Searcher,
  caller: Caller,
  ids: readonly number[] | undefined,
  notes: string[],
): Promise<Crawl[]> {
  const { table } = searcher.ports;
  const named = [...new Set(ids)];
  if (named.length > MAX_SITES) throw new Refusal('invalid', `One search may cover ${MAX_SITES} sites.`);
  const wanted = await (named.length > 0
    ? Promise.all(named.map((id) => getProject(table, caller, id)))
    : listProjects(table, caller));
  const crawls = await listCrawls(table, caller);
  const lastOf = new Map(crawls.flatMap(({ projectId, id, status }) => (status === 'done' ? [[projectId, id]] : [])));
  const projects = wanted.filter(({ id }) => lastOf.has(id));
  for (const id of named) if (!lastOf.has(id)) notes.push(`Site ${id} has no finished crawl.`);
  if (projects.length > MAX_SITES)
    notes.push(`Only the newest ${MAX_SITES} sites were searched. Name the others to search them.`);
  const crawlOf = async (project: Project): Promise<Crawl | undefined> => {
    const crawl = await searcher.current(project, 'owner');
    if (crawl && crawl.id < Number(lastOf.get(project.id)))
      notes.push(`Site ${project.id} was searched in crawl ${crawl.id}, since its last one has no index yet.`);
    if (crawl?.index?.isPartial)
      notes.push(`Site ${project.id} is too large for its index, which has the pages nearest to its start.`);
    return crawl;
  };
  const passOver = ({ id }: Project, error: unknown): undefined => {
    if (!(error instanceof Refusal) || projects.length === 1) throw error;
    notes.push(`Site ${id} was not searched. ${error.message}`);
  };
  const found = await Promise.all(
    projects.slice(-MAX_SITES).map((one) => crawlOf(one).catch((error: unknown) => passOver(one, error))),
  );
  return found.filter((crawl) => crawl !== undefined);
}

function columnOf(crawl: Crawl, index: SearchIndex, name: string): Column {
  if (name === 'id') return (row) => idOf(crawl.id, row);
  const values = index.column(name as keyof StoredAttributes);
  return (row) => values[row];
}

function sortKeyOf({ crawl, index, scores }: Site, sort: ResourceSearch['sort']): (row: number) => string | number {
  if (sort === undefined) return (row) => scores[row] as number;
  return sort === '?'
    ? () => randomInt(2 ** 32)
    : (columnOf(crawl, index, sort.slice(1)) as (row: number) => string | number);
}

function hitOf({ ports }: Searcher, { crawl, index, marks }: Site, row: number): ResourceHit {
  const { details, text } = index.document(row);
  const { body, encoding, contentType, headers, loadTime, fetchedAt } = details;
  let read: Promise<Buffer> | undefined;
  const bytes = async (): Promise<Buffer | undefined> => {
    requireLive(crawl, 'pages');
    read ??= body && readBody(ports.blobs, body);
    return read;
  };
  return {
    id: idOf(crawl.id, row),
    siteId: crawl.projectId,
    url: index.attribute('url', row),
    type: index.attribute('type', row),
    status: index.attribute('status', row),
    size: index.attribute('size', row),
    loadTime,
    createdAt: fetchedAt,
    modifiedAt: index.attribute('page_last_modified', row) ?? fetchedAt,
    contentType,
    headers,
    marks,
    bytes,
    source: async () => (encoding === undefined ? null : decodeText((await bytes()) ?? Buffer.alloc(0), encoding)),
    text,
  };
}
