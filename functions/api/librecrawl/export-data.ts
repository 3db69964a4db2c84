import * as z from 'zod';
import { Refusal } from '../../../shared/errors.ts';
import { listOf, parseInput } from '../../../shared/input.ts';
import { formatOf, NO_DATA, openForExport } from './exporting.ts';
import { type Format, MIME_TYPES, type Sheet, stampOf, written } from './files.ts';
import { ISSUE_FIELDS } from './issues.ts';
import type { ListName } from './lists.ts';
import { badRequest, type Call, type Reply, type Route } from './route.ts';
import { LINK_FIELDS, type Row } from './rows.ts';
import { fieldName, MAX_FIELDS } from './settings.ts';

/** The reply is built in memory. */
const MAX_MB = 50;
/** These ask for a file of their own. */
const LISTS = { links_detailed: 'links', issues_detected: 'issues' } as const;
const FIXED_FIELDS = { links: LINK_FIELDS, issues: ISSUE_FIELDS };

const rows = z.array(z.record(z.string(), z.unknown())).nullish();
const Order = z.strictObject({
  format: z.unknown(),
  fields: listOf(fieldName, MAX_FIELDS),
  localData: z.looseObject({ urls: rows, links: rows, issues: rows }).nullish(),
});

/** Where the rows come from. `main` is the list that the named fields are taken from. */
type Source = Record<ListName, (fields?: readonly string[]) => Sheet['slices']>;

async function sourceOf(call: Call, local: z.infer<typeof Order>['localData']): Promise<[Source, main: ListName]> {
  const main = (['urls', 'issues', 'links'] as const).find((name) => local?.[name]?.length);
  if (main !== undefined) {
    const list = (name: ListName) => (): Row[][] => [local?.[name] ?? []];
    return [{ urls: list('urls'), links: list('links'), issues: list('issues') }, main];
  }
  if (Object.keys(local ?? {}).length > 0) throw badRequest(NO_DATA);
  return [(await openForExport(call)).lists, 'urls'];
}

async function exportData(call: Call): Reply {
  const { body } = call;
  if (!body.format || !body.fields || (Array.isArray(body.fields) && body.fields.length === 0))
    throw badRequest('Missing required fields: format, fields');
  const format = formatOf(body.format);
  const { fields: asked, localData } = parseInput(Order, body);
  const [source, main] = await sourceOf(call, localData);
  const fields = [...new Set(asked)].filter((field) => !Object.hasOwn(LISTS, field));
  const others = Object.entries(LISTS).filter(
    ([field, name]) => asked.includes(field) && (name !== main || fields.length === 0),
  );
  const sheets: Sheet[] = [
    ...(fields.length === 0 ? [] : [{ name: main, fields, slices: source[main](fields) }]),
    ...others.map(([, name]) => ({ name, fields: FIXED_FIELDS[name], slices: source[name]() })),
  ];
  const budget = { characters: MAX_MB * 1024 * 1024 };
  const stamp = stampOf(new Date());
  const files = [];
  for (const sheet of sheets)
    files.push({
      content: Buffer.from(await fileOf(sheet, format, budget)).toString('base64'),
      mimetype: MIME_TYPES[format],
      filename: `${sheets.length === 1 ? 'librecrawl_export' : sheet.name}_${stamp}.${format}`,
    });
  return files.length > 1 ? { multiple_files: true, files } : { ...files[0] };
}

async function fileOf(sheet: Sheet, format: Format, budget: { characters: number }): Promise<string> {
  let text = '';
  for await (const piece of written(sheet, format)) {
    text += piece;
    budget.characters -= piece.length;
    if (budget.characters < 0)
      throw new Refusal('too_large', `The export is over the limit of ${MAX_MB} MB. Use /api/export_stream.`);
  }
  return format === 'json' ? JSON.stringify(reshaped(sheet, JSON.parse(text))) : text;
}

/** Each list has a shape of its own in JSON. Some clients read `data`, and some the list's name. */
function reshaped({ name }: Sheet, file: { export_date: string; data: Row[] }): object {
  const { data, ...head } = file;
  if (name === 'links') return data;
  if (name === 'urls') return { ...file, urls: data };
  const byUrl = Object.groupBy(data, ({ url }) => String(url));
  return { ...head, total_urls_with_issues: Object.keys(byUrl).length, issues_by_url: byUrl, all_issues: data };
}

export const EXPORT_DATA_ROUTE: Route = {
  method: 'POST',
  path: '/export_data',
  scope: 'projects:read',
  maxBodyMb: 5,
  handle: exportData,
};
