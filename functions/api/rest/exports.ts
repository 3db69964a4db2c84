import * as z from 'zod';
import { refuseField } from '../../../shared/errors.ts';
import {
  awaitExport,
  createExport,
  deleteExport,
  fileNameOf,
  getExport,
  linkExport,
  listExports,
} from '../../../shared/export/exports.ts';
import { DELIMITERS, type FileForm } from '../../../shared/export/formats.ts';
import { type DataExport, EXPORT_STATUSES } from '../../../shared/export/record.ts';
import { objectKey, secretFor, type Target } from '../../../shared/export/targets.ts';
import { count, flag, listOf, parseInput } from '../../../shared/input.ts';
import { LOG_TABLES } from '../../../shared/logs/names.ts';
import { segmentFieldName } from '../../../shared/projects/segments.ts';
import { TABLE_NAMES } from '../../../shared/query/catalogue.ts';
import { type DataTable, SOURCE_NAMES } from '../../../shared/query/data-table.ts';
import { findTable } from '../../../shared/query/sources.ts';
import { listField, PageMeta, PageQuery, pageOf } from './paging.ts';
import { type Call, redirectTo, route, timestamp, wireId } from './route.ts';
import { SELECTION_SHAPE } from './search-input.ts';

const ALL = '/account/data_exports';
/** Inside API Gateway's 30 s. */
const WAIT_MS = 25_000;

const DATA_TYPES = [...new Set([...TABLE_NAMES, ...LOG_TABLES])];

/** This part of the API names the types in the singular. */
function singular(table: string): string {
  return table.includes('/') ? table : table.replace(/s$/, '');
}

export const WireExport = z
  .object({
    id: z.string(),
    resource_id: z.string(),
    resource_type: z.enum(SOURCE_NAMES),
    data_type: z.string(),
    status: z.enum(EXPORT_STATUSES),
    export_failure_reason: z.string().nullable(),
    output_format: z.enum(['csv', 'json', 'parquet']),
    output_format_parameters: z.object({ csv_delimiter: z.string() }).nullable(),
    output_row_count: z.number().nullable(),
    output_size_in_bytes: z.number().nullable(),
    row_count: z.number().nullable(),
    size_bytes: z.number().nullable(),
    requested_at: timestamp,
    created_at: timestamp.nullable(),
    expiration_date: timestamp,
    target: z.enum(['download_center', 's3', 'gcs']),
    target_parameters: z.record(z.string(), z.string()),
    output_location: z.string().nullable().describe('Its object in your bucket.'),
    download_url: z.string().nullable().describe('A short-lived link, which needs no token.'),
  })
  .meta({ id: 'DataExport' });

export async function showExport(
  { ports, url }: Call<unknown, unknown>,
  record: DataExport,
): Promise<z.infer<typeof WireExport>> {
  const { form, target } = record;
  const link = await linkExport(ports, record);
  const inBucket = target.kind === 'download_center' ? undefined : target;
  const parameters = {
    credentials: inBucket?.secretUri,
    bucket: inBucket?.bucket,
    prefix: inBucket?.prefix,
    region: target.kind === 's3' ? target.region : undefined,
  };
  return {
    id: String(record.id),
    resource_id: String(record.address.id),
    resource_type: record.address.source,
    data_type: singular(record.address.table),
    status: record.status,
    export_failure_reason: record.failure,
    output_format: form.format === 'jsonl' ? 'json' : form.format,
    output_format_parameters: form.delimiter === undefined ? null : { csv_delimiter: form.delimiter },
    output_row_count: record.rows,
    output_size_in_bytes: record.bytes,
    row_count: record.rows,
    size_bytes: record.bytes,
    requested_at: record.requestedAt,
    created_at: record.endedAt,
    expiration_date: record.expiresAt,
    target: target.kind,
    target_parameters: Object.fromEntries(
      Object.entries(parameters).flatMap(([name, value]) =>
        value === undefined ? [] : [[`${target.kind}_${name}`, value]],
      ),
    ),
    output_location: inBucket
      ? `${inBucket.kind === 's3' ? 's3' : 'gs'}://${inBucket.bucket}/${objectKey(inBucket, fileNameOf(record))}`
      : null,
    download_url: link === undefined ? null : new URL(link, url).href,
  };
}

const NewExport = z.strictObject({
  data_type: z.enum(DATA_TYPES.flatMap((table) => [...new Set([singular(table), table])])),
  resource_id: wireId,
  resource_type: z.enum(SOURCE_NAMES).default('crawl'),
  output_format: z.enum(['csv', 'json', 'parquet']),
  output_format_parameters: z.strictObject({ csv_delimiter: z.enum(DELIMITERS).optional() }).nullish(),
  target: z.enum(['download_center', 's3', 'gcs']).default('download_center'),
  target_parameters: z.record(z.string(), z.unknown()).nullish(),
  page_group_lists_included: listOf(wireId, 100).default([]),
  include_all_page_group_lists: flag.default(false),
  ...SELECTION_SHAPE,
});
type NewExport = z.infer<typeof NewExport>;

const bucket = z.string().regex(/^[a-z\d][a-z\d._-]{1,220}[a-z\d]$/, "must be a bucket's name");
const prefix = z
  .string()
  .max(500)
  .refine((text) => text.isWellFormed() && !/\p{Cc}|(?:^|\/)\.\.?(?:\/|$)/u.test(text), 'must be a plain path')
  .default('');
const S3Parameters = z.strictObject({
  s3_credentials: z.string().optional(),
  s3_bucket: bucket,
  s3_prefix: prefix,
  s3_region: z.string().regex(/^[a-z]{2,4}(?:-[a-z]+){1,2}-\d$/, 'must be a region, such as us-west-2'),
});
const GcsParameters = z.strictObject({
  gcs_credentials: z.string().optional(),
  gcs_bucket: bucket,
  gcs_prefix: prefix,
});

async function targetOf(
  { ports, caller }: Call<unknown, unknown>,
  { target: kind, target_parameters }: NewExport,
): Promise<Target> {
  const given = target_parameters ?? {};
  if (kind === 's3') {
    const { s3_credentials, s3_bucket, s3_prefix, s3_region } = parseInput(S3Parameters, given);
    return {
      kind,
      bucket: s3_bucket,
      prefix: s3_prefix,
      region: s3_region,
      ...(await secretFor(ports, caller, 's3_credentials', s3_credentials)),
    };
  }
  if (kind === 'gcs') {
    const { gcs_credentials, gcs_bucket, gcs_prefix } = parseInput(GcsParameters, given);
    return {
      kind,
      bucket: gcs_bucket,
      prefix: gcs_prefix,
      ...(await secretFor(ports, caller, 'gcs_credentials', gcs_credentials)),
    };
  }
  parseInput(z.strictObject({}), given);
  return { kind };
}

export function formOf(format: NewExport['output_format'], delimiter: FileForm['delimiter']): FileForm {
  if (format === 'csv') return { format, delimiter: delimiter ?? ';' };
  if (delimiter !== undefined) throw refuseField('csv_delimiter', 'goes only with the output_format csv');
  return { format: format === 'json' ? 'jsonl' : format };
}

/** Segmentations are exported only on request. */
function fieldsFor({ fields }: DataTable, wanted: NewExport): string[] {
  const names = (isSegment: boolean): string[] =>
    fields
      .filter(
        ({ name, derive, isBorrowed }) => (derive !== undefined) === isSegment && name !== 'page_group' && !isBorrowed,
      )
      .map(({ name }) => name);
  const segments = wanted.include_all_page_group_lists
    ? names(true)
    : wanted.page_group_lists_included.map(segmentFieldName);
  if (!segments.every((name) => names(true).includes(name)))
    throw refuseField(
      'page_group_lists_included',
      "must list segmentations of this crawl's project, for an export of pages",
    );
  return [...(wanted.fields ?? names(false)), ...segments];
}

/** Each wait has its own URL, since some clients take a redirect to the same one for a loop. */
export function waitingPath(id: number, wait = 1): string {
  return `/api/v2${ALL}/${id}/file?wait=${wait}`;
}

const FIELDS = [
  ...['id', 'resource_id', 'status', 'data_type', 'output_format'].map((name) => listField(name, 'hash')),
  ...['requested_at', 'created_at'].map((name) => listField(name, 'datetime')),
  ...['size_bytes', 'row_count'].map((name) => listField(name, 'natural')),
];
const ONE = `${ALL}/{data_export_id}`;
const Reply = z.object({ data_export: WireExport });

export const EXPORT_ROUTES = [
  route({
    method: 'GET',
    path: ALL,
    summary: 'List data exports',
    scope: 'projects:read',
    query: PageQuery,
    reply: z.object({
      data_exports: z.array(WireExport),
      account: z.array(WireExport).describe('The same list.'),
      meta: PageMeta,
    }),
    async handle(call) {
      const all = await Promise.all(
        (await listExports(call.table, call.caller)).map((record) => showExport(call, record)),
      );
      const [page, meta] = pageOf(all, FIELDS, call.query);
      return { data_exports: page, account: page, meta };
    },
  }),
  route({
    method: 'POST',
    path: ALL,
    summary: 'Export rows as a job. Sending them to a bucket also needs account:read.',
    scope: 'projects:read',
    body: z.strictObject({ data_export: NewExport }),
    reply: Reply,
    async handle(call) {
      const wanted = call.body.data_export;
      const table = DATA_TYPES.find((one) => one === wanted.data_type || singular(one) === wanted.data_type) as string;
      const subject = await findTable(call.ports, call.caller, {
        source: wanted.resource_type,
        id: wanted.resource_id,
        table,
      });
      const record = await createExport(call.ports, call.caller, subject, {
        query: { oql: wanted.oql, sort: wanted.sort, fields: fieldsFor(subject, wanted) },
        form: formOf(wanted.output_format, wanted.output_format_parameters?.csv_delimiter),
        target: await targetOf(call, wanted),
      });
      return { data_export: await showExport(call, record) };
    },
  }),
  route({
    method: 'GET',
    path: ONE,
    summary: 'Get a data export',
    scope: 'projects:read',
    reply: Reply,
    handle: async (call) => ({
      data_export: await showExport(call, await getExport(call.table, call.caller, call.id('data_export'))),
    }),
  }),
  route({
    method: 'GET',
    path: `${ONE}/file`,
    summary: "Download a data export's file. Until that is written, this waits and redirects to itself.",
    scope: 'projects:read',
    query: z.strictObject({ wait: count(1_000_000).default(0) }),
    reply: 'redirect',
    handle: async ({ ports, caller, id, query }) =>
      redirectTo(
        (await awaitExport(ports, caller, id('data_export'), WAIT_MS)) ??
          waitingPath(id('data_export'), query.wait + 1),
      ),
  }),
  route({
    method: 'DELETE',
    path: ONE,
    summary: 'Delete a data export, and its file unless that is in your bucket',
    scope: 'projects:write',
    handle: ({ ports, caller, id }) => deleteExport(ports, caller, id('data_export')),
  }),
];
