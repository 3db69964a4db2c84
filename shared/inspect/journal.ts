import { COPIES, type Copy } from '../copies/record.ts';
import { type Crawl, END_REASONS } from '../crawl/record.ts';
import { counted, formatCount } from '../text/strings.ts';
import { describeAnswer, type Inspector, listRequests } from './requests/list.ts';
import type { CrawlRequest, RequestOutcome } from './requests/request.ts';

export const LOG_CATEGORIES = ['engine', 'download', 'parser', 'localizer', 'network'] as const;
/** From the least grave. */
export const LOG_LEVELS = ['debug', 'info', 'notice', 'warning', 'error', 'fault'] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];
export const MAX_LOG_ENTRIES = 1000;

export interface LogEntry {
  readonly at: number;
  readonly category: (typeof LOG_CATEGORIES)[number];
  readonly level: LogLevel;
  readonly message: string;
  readonly url?: string;
}

export interface LogQuery {
  readonly category?: LogEntry['category'];
  readonly levels: readonly LogLevel[];
  readonly limit: number;
}

type Kind = Pick<LogEntry, 'category' | 'level'>;

const KINDS = new Map<RequestOutcome, Kind>([
  ['ok', { category: 'download', level: 'info' }],
  ['redirect', { category: 'download', level: 'notice' }],
  ['truncated', { category: 'parser', level: 'warning' }],
  ['client_error', { category: 'download', level: 'error' }],
  ['server_error', { category: 'download', level: 'error' }],
  ['no_answer', { category: 'network', level: 'error' }],
]);

/** The latest of what has happened in a crawl, oldest first. It is told from what is stored: no log is written. */
export async function readJournal(inspector: Inspector, crawl: Crawl, query: LogQuery): Promise<LogEntry[]> {
  const { category, levels, limit } = query;
  const isWanted = (kind: Kind): boolean =>
    levels.includes(kind.level) && kind.category === (category ?? kind.category);
  const outcomes = [...KINDS].flatMap(([outcome, kind]) => (isWanted(kind) ? outcome : []));
  const { requests } = await listRequests(inspector, crawl, { outcomes, offset: 0, limit, newestFirst: true });
  const copies = (await COPIES.list(inspector.ports.table)).filter(({ crawlId }) => crawlId === crawl.id);
  return [
    ...requests.map(entryOf).reverse(),
    ...[...engineEntries(crawl), ...copies.flatMap(copyEntries)].filter(isWanted),
  ]
    .sort((one, other) => one.at - other.at)
    .slice(-limit);
}

function entryOf(request: CrawlRequest): LogEntry {
  const { url, outcome, fetched_at, size_bytes, load_time, redirect_location } = request;
  const details: Partial<Record<RequestOutcome, string>> = {
    ok: `, ${formatCount(size_bytes ?? 0)} bytes in ${formatCount(load_time ?? 0)} ms`,
    truncated: `, but only its first ${formatCount(size_bytes ?? 0)} bytes were read`,
    redirect: redirect_location === null ? '' : `, to ${redirect_location}`,
  };
  const message = `${url}: ${describeAnswer(request)}${details[outcome] ?? ''}`;
  return { at: fetched_at ?? 0, ...(KINDS.get(outcome) as Kind), message, url };
}

function engineEntries({ id, config, createdAt, endedAt, endReason, status, error, tally }: Crawl): LogEntry[] {
  const entry = (at: number, level: LogLevel, message: string): LogEntry => ({
    at,
    category: 'engine',
    level,
    message,
  });
  const { start_url, max_speed, max_depth, max_url, timeout } = config;
  const { crawlDelaySeconds, counts } = tally;
  const now = endedAt ?? Date.now();
  return [
    entry(createdAt, 'info', `Crawl ${id} started at ${start_url}`),
    entry(createdAt, 'debug', `Settings: ${JSON.stringify({ max_speed, max_depth, max_url, timeout })}`),
    crawlDelaySeconds !== null && entry(now, 'notice', `robots.txt sets a Crawl-delay of ${crawlDelaySeconds} s`),
    counts.unfetched_robots_denied > 0 &&
      entry(now, 'notice', `Pages that robots.txt disallows: ${formatCount(counts.unfetched_robots_denied)}`),
    status === 'paused' && entry(now, 'info', `Crawl ${id} is paused`),
    status === 'interrupted' && entry(now, 'fault', `Crawl ${id} was interrupted: ${error}`),
    status === 'failed' && entry(now, 'error', `Crawl ${id} failed. ${error}`),
    status !== 'failed' &&
      endedAt !== null &&
      endReason !== null &&
      entry(now, 'info', `Crawl ${id} ended: ${END_REASONS[endReason]}`),
  ].filter((one) => one !== false);
}

function copyEntries({ form: { format }, endedAt, outcome, failure, path, fileName }: Copy): LogEntry[] {
  if (endedAt === null) return [];
  const message = outcome
    ? `Wrote ${counted(outcome.pages, 'page')} and ${counted(outcome.assets, 'asset')} to ${path ?? fileName}`
    : `The ${format} copy failed. ${failure}`;
  return [{ at: endedAt, category: 'localizer', level: outcome ? 'info' : 'error', message }];
}
