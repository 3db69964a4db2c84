import { Readable } from 'node:stream';
import * as z from 'zod';
import type { Crawl } from '../../../shared/crawl/record.ts';
import { Refusal } from '../../../shared/errors.ts';
import { listOf, parseInput } from '../../../shared/input.ts';
import { formatCount } from '../../../shared/text/strings.ts';
import { formatOf, openForExport } from './exporting.ts';
import { MIME_TYPES, stampOf, written } from './files.ts';
import { ISSUE_FIELDS } from './issues.ts';
import type { ListName } from './lists.ts';
import type { Call, Reply, Route } from './route.ts';
import { LINK_FIELDS } from './rows.ts';
import { readSettings } from './saved-settings.ts';
import { fieldName, MAX_FIELDS } from './settings.ts';

const Query = z.object({
  format: z.string().optional(),
  type: z.enum(['urls', 'links', 'issues']).default('urls'),
  fields: z.preprocess((list) => String(list ?? '').match(/[^\s,]+/g) ?? [], listOf(fieldName, MAX_FIELDS)),
});

/** On AWS a reply must be ready within API Gateway's 30 s. */
async function requireTime({ ports, engine }: Call, crawl: Crawl, name: ListName, fields: number): Promise<void> {
  const { inlineExportCells } = ports.capacity;
  if (!Number.isFinite(inlineExportCells) || crawl.status !== 'done') return;
  const { database, from } = await engine.openStored(crawl, name === 'urls' ? 'pages' : name);
  if ((await database.number(`SELECT count(*) FROM ${from}`)) * fields > inlineExportCells)
    throw new Refusal(
      'too_large',
      `The export is over the limit of ${formatCount(inlineExportCells)} cells. Use /api/v2/account/data_exports.`,
    );
}

async function exportStream(call: Call): Reply {
  const query = parseInput(Query, call.query);
  const { exportFormat, exportFields } = await readSettings(call);
  const format = formatOf(query.format ?? exportFormat);
  const name = query.type;
  // Clients send the fields of pages whatever the type.
  const fields = {
    urls: [...new Set(query.fields.length > 0 ? query.fields : exportFields)],
    links: LINK_FIELDS,
    issues: ISSUE_FIELDS,
  }[name];
  const { crawl, lists } = await openForExport(call);
  await requireTime(call, crawl, name, fields.length);
  const pieces = written({ name, fields, slices: lists[name](fields) }, format);
  const fileName = `librecrawl_${name === 'urls' ? 'export' : name}_${stampOf(new Date())}.${format}`;
  return new Response(Readable.toWeb(Readable.from(pieces, { objectMode: false })) as ReadableStream, {
    headers: {
      'content-type': `${MIME_TYPES[format]}; charset=utf-8`,
      'content-disposition': `attachment; filename="${fileName}"`,
    },
  });
}

export const EXPORT_STREAM_ROUTE: Route = {
  method: 'GET',
  path: '/export_stream',
  scope: 'projects:read',
  handle: exportStream,
};
