import { createReadStream } from 'node:fs';
import { rename } from 'node:fs/promises';
import { dirname, extname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { COMPARISON_TABLES, type ComparisonTable, USUAL_PAIR_FIELDS } from '../../shared/compare/fields.ts';
import { codeOf, InputError } from '../../shared/errors.ts';
import { FORMATS, type Format } from '../../shared/export/formats.ts';
import { LOG_TABLES, type LogTable } from '../../shared/logs/names.ts';
import { TABLE_NAMES, type TableName } from '../../shared/query/catalogue.ts';
import { nameAmong } from '../../shared/query/data-table.ts';
import { MAX_ROWS, type Query, type SortKey } from '../../shared/query/search.ts';
import { USUAL_RANKING_FIELDS } from '../../shared/rankings/fields.ts';
import { parseJsonBytes } from '../../shared/text/json.ts';
import { counted, formatCount } from '../../shared/text/strings.ts';
import { folderSource, remoteSource, type Source, type Wanted } from '../query/sources.ts';
import { oqlOf } from '../query/where.ts';
import { claimOutputScratch, claimSystemScratch } from '../scratch.ts';
import { openToRead } from './folder.ts';
import type { PlaceFlags } from './options.ts';
import { makeFolder } from './prepare-output.ts';
import { formatTable, notify, printable } from './terminal.ts';

export interface QueryFlags extends PlaceFlags {
  readonly crawl?: number;
  readonly comparison?: number;
  readonly rankings?: string | true;
  /** The project, or true for the only one. */
  readonly logs?: string | true;
  readonly project?: string;
  readonly where?: string[];
  readonly oql?: string;
  readonly fields?: string;
  readonly sort?: string;
  readonly limit?: number;
  readonly groupBy?: string;
  readonly value?: string;
  readonly format?: Format | 'table';
  readonly out?: string;
  readonly describe?: true;
}

const SHOWN_ROWS = 20;
/** What fits a terminal. */
const SHOWN_FIELDS: Record<TableName, readonly string[]> = {
  pages: ['url', 'status_code', 'depth', 'indexable', 'title'],
  links: ['origin', 'target', 'type', 'target_status', 'anchor'],
  issues: ['severity', 'rule', 'url', 'details'],
  resources: ['url', 'type', 'status_code', 'size_bytes', 'nb_pages'],
  external_links: ['url', 'status_code', 'fetch_status', 'nb_pages'],
  clusters: ['type', 'nb_pages', 'status', 'value'],
  structured_data: ['url', 'format', 'types', 'valid'],
  console_messages: ['url', 'level', 'text'],
  requests: ['url', 'request_url', 'type', 'status_code', 'error'],
  sitemaps: ['url', 'status_code', 'format', 'entries'],
};
const SHOWN_COMPARED: Record<ComparisonTable, readonly string[]> = {
  pages: USUAL_PAIR_FIELDS,
  issues: ['status', ...SHOWN_FIELDS.issues],
};
const LOGGED_COUNTS = ['bot_hits', 'googlebot_hits', 'seo_visits', 'bot_status_code'];
const SHOWN_LOGGED: Record<LogTable, readonly string[]> = {
  events: ['event_datetime', 'event_url', 'event_status_code', 'event_client', 'event_bot_name'],
  pages: ['url', ...LOGGED_COUNTS],
  'pages/days': ['day', 'url', ...LOGGED_COUNTS],
  'pages/weeks': ['week', 'url', ...LOGGED_COUNTS],
  'pages/months': ['month', 'url', ...LOGGED_COUNTS],
};

function projectOf({ rankings, logs, project }: QueryFlags): string | undefined {
  const named = rankings ?? logs;
  if (project === undefined) return named === true ? undefined : named;
  if (named === true) return project;
  throw new InputError(named === undefined ? '--project goes with --logs or --rankings.' : 'Name the project once.');
}

function subjectOf(table: string, flags: QueryFlags): { wanted: Wanted; noun: string; shown: readonly string[] } {
  const { crawl, comparison, rankings, logs } = flags;
  // In `--logs events`, the table stands where a project could.
  const logged = table === 'pages' && LOG_TABLES.find((one) => one === logs);
  if (logged) return subjectOf(logged, { ...flags, logs: true });
  const project = projectOf(flags);
  if (rankings !== undefined)
    return {
      // The one table that they have goes without saying.
      wanted: {
        source: 'ranking_performance',
        project,
        table: table === 'pages' ? 'keywords' : table,
      },
      noun: 'the rankings of project',
      shown: USUAL_RANKING_FIELDS,
    };
  if (logs !== undefined)
    return {
      wanted: { source: 'log_monitoring', project, table },
      noun: 'the logs of project',
      shown: SHOWN_LOGGED[nameAmong(LOG_TABLES, table)],
    };
  return comparison === undefined
    ? {
        wanted: { source: 'crawl', id: crawl, table },
        noun: 'crawl',
        shown: SHOWN_FIELDS[nameAmong(TABLE_NAMES, table)],
      }
    : {
        wanted: { source: 'crawl_over_crawl', id: comparison, table },
        noun: 'comparison',
        shown: SHOWN_COMPARED[nameAmong(COMPARISON_TABLES, table)],
      };
}

export async function queryCommand(name: string, flags: QueryFlags): Promise<number> {
  const { wanted, noun, shown } = subjectOf(name, flags);
  const format = formatOf(flags);
  const query = queryOf(flags);
  await using source = await (flags.remote === undefined
    ? folderSource(openToRead(flags), wanted)
    : remoteSource(flags.remote, wanted));
  if (flags.describe) {
    const rows = (await source.fields()).map(({ name, type, arity, description }) => [
      name,
      arity === 'many' ? `list of ${type}` : type,
      description,
    ]);
    console.log(formatTable(['Field', 'Type', 'Meaning'], rows));
  } else if (flags.groupBy !== undefined || flags.value !== undefined) await showGroups(source, query, flags, format);
  else if (format === 'table') await showRows(source, noun, { ...query, fields: query.fields ?? shown });
  else await writeRows(source, query, format, flags.out);
  return 0;
}

function formatOf({ format, out, describe }: QueryFlags): Format | 'table' {
  const chosen =
    format ?? (out === undefined ? 'table' : FORMATS.find((one) => extname(out).toLowerCase() === `.${one}`));
  if (chosen === undefined || (chosen === 'table' && out !== undefined))
    throw new InputError(`--out needs a --format, or a name that ends in one: ${FORMATS.join(', ')}.`);
  if (describe && chosen !== 'table') throw new InputError('--describe prints only a table.');
  if (chosen === 'parquet' && out === undefined && process.stdout.isTTY)
    throw new InputError('Parquet is not text: give --out FILE.');
  return chosen;
}

function namesIn(list: string | undefined): string[] | undefined {
  return list?.split(',').map((name) => name.trim());
}

function queryOf({ where = [], oql, fields, sort, limit }: QueryFlags): Query {
  const written =
    oql === undefined
      ? []
      : [parseJsonBytes(Buffer.from(oql), (cause) => new InputError(`Cannot use --oql: ${cause}.`))];
  const keys = namesIn(sort)?.map((key) => {
    // A column of groups may itself be called `load_time:avg`.
    const [, field = '', order = 'asc'] = /^(.*?)(?::(asc|desc))?$/i.exec(key) ?? [];
    return { field, order: order.toLowerCase() as SortKey['order'] };
  });
  return { oql: { and: [...where.map(oqlOf), ...written] }, fields: namesIn(fields), sort: keys, limit };
}

function cellOf(value: unknown): string {
  if (Array.isArray(value)) return value.join(' | ');
  if (typeof value === 'number' && !Number.isInteger(value)) return String(Number(value.toFixed(3)));
  return value === null ? '' : typeof value === 'object' ? JSON.stringify(value) : String(value);
}

async function showRows(source: Source, noun: string, query: Query & { fields: readonly string[] }): Promise<void> {
  const { limit = SHOWN_ROWS, fields } = query;
  if (limit > MAX_ROWS)
    throw new InputError(`A table shows at most ${formatCount(MAX_ROWS)} rows. For more, give --format csv.`);
  const { rows, total } = await source.search({ ...query, limit });
  if (rows.length > 0)
    console.log(
      formatTable(
        fields,
        rows.map((row) => fields.map((name) => cellOf(row[name]))),
      ),
    );
  const more =
    rows.length < total
      ? `, of which ${formatCount(rows.length)} are shown. --limit shows more, and --format csv all`
      : '';
  notify(`${counted(total, 'row')} in ${noun} ${source.id}${more}.`);
}

async function showGroups(
  source: Source,
  { oql, fields, sort, limit }: Query,
  flags: QueryFlags,
  format: Format | 'table',
): Promise<void> {
  if (fields !== undefined || flags.out !== undefined || (format !== 'table' && format !== 'jsonl'))
    throw new InputError('Groups are printed as a table or as jsonl, and take no --fields or --out.');
  const buckets = namesIn(flags.groupBy) ?? [];
  const values = namesIn(flags.value) ?? ['count'];
  const columns = [...buckets, ...values];
  const largestFirst = values.slice(0, 1).map((field) => ({ field, order: 'desc' as const }));
  const rows = await source.aggregate({
    oql,
    fields: buckets.map((name) => ({ name })),
    values,
    sort: sort ?? largestFirst,
    limit,
  });
  const line = (row: unknown[]): string =>
    printable(JSON.stringify(Object.fromEntries(columns.map((name, at) => [name, row[at]]))));
  console.log(
    format === 'table'
      ? formatTable(
          columns,
          rows.map((row) => row.map(cellOf)),
        )
      : rows.map(line).join('\n'),
  );
}

/** `out` is replaced only once the new file is whole. */
async function writeRows(source: Source, query: Query, format: Format, out: string | undefined): Promise<void> {
  if (out !== undefined) await makeFolder(dirname(resolve(out)));
  using scratch = out === undefined ? claimSystemScratch() : claimOutputScratch(dirname(resolve(out)));
  try {
    const draft = join(scratch.path, 'rows');
    await source.exportTo(draft, query, format);
    if (out !== undefined) return await rename(draft, out);
    // A site's text must not steer a terminal.
    const shown = async function* (chunks: AsyncIterable<string>): AsyncGenerator<string> {
      for await (const chunk of chunks) yield process.stdout.isTTY ? printable(chunk) : chunk;
    };
    await pipeline(createReadStream(draft, process.stdout.isTTY ? 'utf8' : undefined), shown, process.stdout, {
      end: false,
    });
  } catch (error) {
    if (codeOf(error) !== 'EPIPE') throw error;
  }
}
