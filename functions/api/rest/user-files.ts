import { mkdir, mkdtempDisposable } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { between, parseInput } from '../../../shared/input.ts';
import { LINK_SECONDS } from '../../../shared/ports/downloads.ts';
import { getProject } from '../../../shared/projects/projects.ts';
import {
  addFile,
  announceFile,
  completeUpload,
  deleteFile,
  getFile,
  listFiles,
  readerOf,
  tooLarge,
} from '../../../shared/uploads/files.ts';
import { FILE_KINDS, FILE_STATUSES, type FileKind, type UserFile, uploadKey } from '../../../shared/uploads/record.ts';
import { readForm } from '../multipart.ts';
import { listField, PageMeta, PageQuery, pageOf } from './paging.ts';
import { type Call, type Route, route, timestamp } from './route.ts';

export const WireFile = z
  .object({
    id: z.string(),
    project_id: z.string(),
    name: z.string(),
    kind: z.enum(FILE_KINDS),
    status: z.enum(FILE_STATUSES),
    size: z.number().describe('In bytes.'),
    created_at: timestamp,
    error_message: z.string().nullable(),
    format: z.string().nullable().describe('What it turned out to be.'),
    fields: z.record(z.string(), z.string()),
    valid_lines: z.number(),
    invalid_lines: z.number(),
    detailed_invalid_lines: z.record(z.string(), z.number()),
    lines_errors_messages: z.record(z.string(), z.array(z.string()).readonly()),
    notes: z.array(z.string()).readonly(),
  })
  .meta({ id: 'UserFile' });
export type WireFile = z.infer<typeof WireFile>;

export function showFile({ id, projectId, name, kind, status, size, createdAt, error, reading }: UserFile): WireFile {
  const faults = Object.entries(reading?.faults ?? {});
  return {
    id: String(id),
    project_id: String(projectId),
    name,
    kind,
    status,
    size,
    created_at: createdAt,
    error_message: error,
    format: reading?.format ?? null,
    fields: reading?.fields ?? {},
    valid_lines: reading?.validLines ?? 0,
    invalid_lines: faults.reduce((sum, [, { count }]) => sum + count, 0),
    detailed_invalid_lines: Object.fromEntries(faults.map(([fault, { count }]) => [fault, count])),
    lines_errors_messages: Object.fromEntries(faults.map(([fault, { messages }]) => [fault, messages])),
    notes: reading?.notes ?? [],
  };
}

export const FileReply = z.object({ user_file: WireFile });
export const UploadReply = FileReply.extend({
  upload_url: z.string().describe('PUT exactly `size` bytes here, without a token.'),
  expires_at: timestamp,
});

/** Where the files of each kind are, under a project. */
export const COLLECTIONS: Record<FileKind, string> = {
  ingest: 'ingest_files',
  seed: 'ingest_files',
  log: 'log_files',
  ranking: 'ranking_files',
};

const FIELDS = [
  ...['id', 'status', 'kind'].map((name) => listField(name, 'hash')),
  listField('name', 'string'),
  listField('created_at', 'datetime'),
];
const Options = z.record(z.string(), z.string());

function collectionRoutes(kinds: readonly [FileKind, ...FileKind[]], what: string): Route[] {
  const [usual] = kinds;
  const path = `/projects/{project_id}/${COLLECTIONS[usual]}`;
  const one = `${path}/{${usual}_file_id}`;
  const kind = z.enum(kinds).default(usual);
  const fileIn = (
    { table, caller, id }: Call<unknown, unknown>,
    scope: 'projects:read' | 'projects:write',
  ): Promise<UserFile> => getFile(table, caller, scope, { projectId: id('project'), id: id(`${usual}_file`) }, kinds);
  return [
    route({
      method: 'GET',
      path,
      summary: `List a project's ${what}`,
      scope: 'projects:read',
      query: PageQuery,
      reply: z.object({ user_files: z.array(WireFile), meta: PageMeta }),
      async handle({ table, caller, id, query }) {
        const all = await listFiles(table, caller, id('project'), kinds);
        const [user_files, meta] = pageOf(all.map(showFile), FIELDS, query, 20);
        return { user_files, meta };
      },
    }),
    route({
      method: 'POST',
      path,
      summary: 'Upload one, as the multipart `file`. Other parts, or the query, give its `kind` and options.',
      scope: 'projects:write',
      query: Options,
      takesFile: true,
      async handle({ ports, table, caller, id, query, visit }) {
        const { id: projectId } = await getProject(table, caller, id('project'), 'projects:write');
        await mkdir(ports.capacity.scratchFolder, { recursive: true });
        await using scratch = await mkdtempDisposable(join(ports.capacity.scratchFolder, 'form-'));
        const draft = join(scratch.path, 'file');
        const form = await readForm(visit.request, draft, readerOf(usual).maxBytes);
        if (form === undefined) throw tooLarge(usual);
        const { kind: given, ...options } = { ...query, ...form.fields };
        const wish = { ...parseInput(z.object({ kind }), { kind: given }), name: form.name, size: form.size, options };
        const file = await addFile(ports, caller, { ...wish, projectId }, draft);
        return new Response(null, {
          status: 204,
          headers: { location: `/api/v2/projects/${projectId}/${COLLECTIONS[usual]}/${file.id}` },
        });
      },
    }),
    route({
      method: 'POST',
      path: `${path}/uploads`,
      summary: 'Get a link to PUT a large one to',
      scope: 'projects:write',
      body: z.strictObject({
        user_file: z.strictObject({
          name: z.string().max(1000),
          size: between(1, 2 ** 50),
          kind,
          options: Options.default({}),
        }),
      }),
      reply: UploadReply,
      async handle({ ports, caller, id, body, url }) {
        const file = await announceFile(ports, caller, { ...body.user_file, projectId: id('project') });
        const link = await ports.downloads.uploadLink({ key: uploadKey(file), size: file.size });
        return {
          user_file: showFile(file),
          upload_url: new URL(link, url).href,
          expires_at: Date.now() + LINK_SECONDS * 1000,
        };
      },
    }),
    route({
      method: 'POST',
      path: `${one}/complete`,
      summary: 'Have it read, once it has been PUT',
      scope: 'projects:write',
      reply: FileReply,
      handle: async (call) => ({
        user_file: showFile(await completeUpload(call.ports, await fileIn(call, 'projects:write'))),
      }),
    }),
    route({
      method: 'GET',
      path: one,
      summary: 'Get one, and what was made of it',
      scope: 'projects:read',
      reply: FileReply,
      handle: async (call) => ({ user_file: showFile(await fileIn(call, 'projects:read')) }),
    }),
    route({
      method: 'DELETE',
      path: one,
      summary: 'Delete one',
      scope: 'projects:write',
      handle: async (call) => deleteFile(call.ports, await fileIn(call, 'projects:write')),
    }),
  ];
}

export const USER_FILE_ROUTES = [
  ...collectionRoutes(['ingest', 'seed'], 'files of data and of seed URLs'),
  ...collectionRoutes(['log'], 'server logs'),
  ...collectionRoutes(['ranking'], 'files of rankings'),
];
