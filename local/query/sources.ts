import * as z from 'zod';
import { AggregatesReply, SearchReply, showField, WireField } from '../../functions/api/rest/data.ts';
import { ADMIN } from '../../shared/accounts/access.ts';
import { InputError } from '../../shared/errors.ts';
import { exportRows } from '../../shared/export/files.ts';
import type { Format } from '../../shared/export/formats.ts';
import { listCrawls } from '../../shared/projects/crawls.ts';
import { type AggregateQuery, aggregate, aggregateOf } from '../../shared/query/aggregate.ts';
import type { TableAddress } from '../../shared/query/data-table.ts';
import { QueryEngine } from '../../shared/query/engine.ts';
import { type Hits, type Query, search, selectionOf } from '../../shared/query/search.ts';
import { findTable } from '../../shared/query/sources.ts';
import { knownProject, remoteProject } from '../import/projects.ts';
import { RemoteApi } from '../remote/api.ts';
import { localCapacity } from '../runtime.ts';
import type { Store } from '../store.ts';

/** Without an id, it is of the newest crawl that is done, or of a project as `--project` names one. */
export type Wanted = Omit<TableAddress, 'id'> & { readonly id?: number; readonly project?: string };

/** Where the API has each source that is a project's, under the project's own path. */
const PROJECT_PATHS: Partial<Record<TableAddress['source'], (table: string) => string>> = {
  log_monitoring: (table) => `log_monitoring/${table}`,
  ranking_performance: () => 'ranking_performance',
};

/** One table, wherever it is. */
export interface Source extends AsyncDisposable {
  readonly id: number;
  fields(): Promise<z.infer<typeof WireField>[]>;
  search(query: Query & { readonly limit: number }): Promise<Hits>;
  aggregate(query: AggregateQuery): Promise<unknown[][]>;
  /** CSV is separated by commas. */
  exportTo(path: string, query: Query, format: Format): Promise<void>;
}

export async function newestInFolder({ table, folder }: Store): Promise<number> {
  const crawl = (await listCrawls(table, ADMIN)).findLast(({ status }) => status === 'done');
  if (crawl === undefined) throw new InputError(`There is no finished crawl in ${folder}.`);
  return crawl.id;
}

export async function newestRemote(api: RemoteApi): Promise<number> {
  const [crawl] = await api.crawls(1, { field: ['status', 'equals', 'done'] });
  if (crawl === undefined) throw new InputError(`There is no finished crawl at ${api.url}.`);
  return Number(crawl.id);
}

export async function folderSource(store: Store, wanted: Wanted): Promise<Source> {
  const id = PROJECT_PATHS[wanted.source]
    ? await knownProject(store.table, wanted.project)
    : (wanted.id ?? (await newestInFolder(store)));
  const subject = await findTable(store, ADMIN, { ...wanted, id });
  const engine = new QueryEngine({ blobs: store.blobs, capacity: localCapacity(store) });
  return {
    id,
    fields: async () => subject.fields.map(showField),
    async search(query): Promise<Hits> {
      const selection = { ...selectionOf(query, subject.fields), limit: query.limit };
      return search(await subject.open(engine, selection), selection);
    },
    async aggregate(query): Promise<unknown[][]> {
      const parsed = aggregateOf(query, subject.fields);
      return aggregate(await subject.open(engine, parsed), parsed);
    },
    async exportTo(path, query, format): Promise<void> {
      const selection = selectionOf(query, subject.fields);
      await exportRows(await subject.open(engine, selection), selection, { format, delimiter: ',' }, path);
    },
    [Symbol.asyncDispose]: () => engine[Symbol.asyncDispose](),
  };
}

export async function remoteSource(remote: string, wanted: Wanted): Promise<Source> {
  const api = new RemoteApi(remote);
  const inProject = PROJECT_PATHS[wanted.source]?.(wanted.table);
  const id = inProject ? await remoteProject(api, wanted.project) : (wanted.id ?? (await newestRemote(api)));
  const path = inProject
    ? `/data/project/${id}/${inProject}`
    : `/data/${wanted.source}/${id}/${encodeURIComponent(wanted.table)}`;
  return {
    id,
    fields: async () => (await api.call('GET', `${path}/fields`, z.object({ fields: z.array(WireField) }))).fields,
    async search(query): Promise<Hits> {
      const { urls, meta } = await api.call('POST', path, SearchReply, query);
      return { rows: urls, total: meta.total_hits };
    },
    aggregate: async ({ values, ...query }) =>
      (await api.call('POST', `${path}/aggs`, AggregatesReply, { aggs: [{ ...query, value: values }] })).aggs[0]
        ?.rows ?? [],
    exportTo: (file, query, format) =>
      api.download(
        path,
        {
          ...query,
          export: true,
          file_type: format === 'jsonl' ? 'json' : format,
          ...(format === 'csv' && { csv_delimiter: ',' }),
        },
        file,
      ),
    async [Symbol.asyncDispose](): Promise<void> {},
  };
}
