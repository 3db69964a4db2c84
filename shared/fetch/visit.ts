import type { CrawlConfig } from '../crawl/config.ts';
import type { Answer, FetchRow, Outcome } from '../crawl/fetch-row.ts';
import type { FoundKind } from '../crawl/parts.ts';
import type { Task, TaskKind } from '../crawl/wave.ts';
import { messageOf } from '../errors.ts';
import { servingOf } from '../extract/answer.ts';
import { LINK_ROLES, type Link, type LinkType } from '../extract/link-types.ts';
import { type Extraction, extractPage, isHtmlType } from '../extract/page.ts';
import type { Scraped } from '../extract/scrape.ts';
import { parseSitemap, type SitemapEntry } from '../extract/sitemap.ts';
import { type HttpRequest, type HttpResponse, type HttpResult, isFailure, redirectTarget } from '../http/client.ts';
import { decompress, isGzip } from '../http/decompress.ts';
import { describeFailure } from '../http/failure.ts';
import { contentTypeOf } from '../http/headers.ts';
import { clip } from '../text/strings.ts';
import { filterQuery } from '../url/query-filter.ts';
import { isHttp } from '../url/resolve.ts';
import { inScope, type Scope } from '../url/scope.ts';
import type { Rendered } from './rendered.ts';

/** The protocol allows 50 MB. */
export const MAX_SITEMAP_BYTES = 64 * 1024 * 1024;

/** A probe may go to a port that a firewall keeps silent. */
const PROBE_SECONDS = 5;
/** A server that has a modern image for browsers should give it to us too. */
const ACCEPTED_TYPES: Partial<Record<TaskKind, string>> = { sitemap: '*/*', resource: 'image/avif,image/webp,*/*' };

/** All that one request adds to the crawl. */
export interface Visit extends Pick<Rendered, 'html' | 'screenshot'> {
  readonly row: FetchRow;
  /** More of the row's fields. */
  readonly facts?: readonly Partial<FetchRow>[];
  readonly body?: Uint8Array;
  readonly links?: readonly Link[];
  readonly entries?: readonly SitemapEntry[];
  readonly found?: Partial<Record<FoundKind, readonly string[]>>;
}

export interface VisitContext {
  readonly kind: TaskKind;
  readonly scope: Scope;
  readonly config: CrawlConfig;
  /** Reads the custom fields from a page's source. */
  readonly scrape?: (source: string) => Scraped;
}

export type Render = (response: HttpResponse, raw: Extraction) => Promise<Rendered>;

class OurFault {
  readonly cause: unknown;

  constructor(cause: unknown) {
    this.cause = cause;
  }
}

export function acceptedTypes(kind: TaskKind): string {
  return ACCEPTED_TYPES[kind] ?? 'text/html,application/xhtml+xml,*/*;q=0.8';
}

export function requestFor(url: string, { kind, config }: VisitContext, cookie?: string): HttpRequest {
  return {
    url,
    timeoutMs: Math.min(config.timeout, kind === 'probe' ? PROBE_SECONDS : config.timeout) * 1000,
    maxBytes: kind === 'sitemap' ? MAX_SITEMAP_BYTES : config.max_body_mb * 1024 * 1024,
    headers: { accept: acceptedTypes(kind), cookie },
    headOnly: kind === 'external',
    wantsPrefix: (headers) => kind === 'sitemap' || isHtmlType(contentTypeOf(headers).essence),
  };
}

export function unreadableVisit(task: Task, kind: TaskKind, cause: string): Visit {
  return failedVisit(task, kind, 'unreadable', `unreadable: ${clip(cause, 200)}`);
}

function failedVisit(
  { id, url }: Task,
  kind: TaskKind,
  fetch_status: Outcome['fetch_status'],
  fetch_error: string,
): Visit {
  return { row: { id, kind, url, fetched_at: Date.now(), fetch_status, fetch_error } };
}

/** Whatever goes wrong with one page becomes its row. Only `render` can make it reject. */
export async function readVisit(
  task: Task,
  result: HttpResult,
  context: VisitContext,
  render?: Render,
): Promise<Visit> {
  if (isFailure(result)) return failedVisit(task, context.kind, result.cause, describeFailure(result));
  try {
    const row = answeredRow(task, context.kind, result);
    const body = result.body.bytes;
    const target = row.redirect_location;
    if (context.kind === 'probe') return readProbe(row, result);
    if (target !== null && isHttp(target)) {
      const leaves =
        context.config.check_external_links && context.kind !== 'sitemap' && !inScope(context.scope, target);
      return {
        row,
        body,
        links: context.kind === 'page' ? [{ type: 'redirect', target, anchor: '', follow: true }] : [],
        found: { hops: [target], external: leaves ? [target] : [] },
      };
    }
    const hasContent = result.status < 300 && result.status !== 204 && result.status !== 205;
    if (!hasContent || context.kind === 'external') return { row, body };
    if (context.kind === 'resource') return await keepAssets({ row, body }, result, context);
    if (context.kind === 'sitemap') return { body, ...(await readSitemap(row, result, context)) };
    const circumstances = { keepsHashbang: context.config.ajax_crawling, isTruncated: result.body.truncated };
    const raw = extractPage(row.url, result.headers, body, circumstances);
    const isRendered = render !== undefined && raw.source !== undefined && result.status !== 206;
    const page = isRendered
      ? await render(result, raw).catch((cause: unknown) => Promise.reject(new OurFault(cause)))
      : raw;
    return await keepAssets({ row, body, ...followPage(row.url, page, context) }, result, context);
  } catch (error) {
    if (error instanceof OurFault) throw error.cause;
    return unreadableVisit(task, context.kind, messageOf(error));
  }
}

/** Few crawls ask for it, so the rest do not load it. A crawl from before the setting lacks it. */
function keepAssets(visit: Visit, { headers }: HttpResponse, { scope, config }: VisitContext): Visit | Promise<Visit> {
  if (!config.keep_assets?.length) return visit;
  return import('../copies/assets.ts').then(({ withAssets }) => withAssets(visit, headers, scope, config));
}

function answeredRow({ id, url }: Task, kind: TaskKind, response: HttpResponse): FetchRow & Answer {
  const { status, headers, body, transferBytes } = response;
  return {
    id,
    kind,
    url,
    fetched_at: Date.now(),
    fetch_status: 'success',
    status_code: status,
    content_type: contentTypeOf(headers).essence ?? null,
    headers: JSON.stringify('set-cookie' in headers ? { ...headers, 'set-cookie': undefined } : headers),
    first_byte_time: response.firstByteMs,
    load_time: response.lastByteMs,
    size_bytes: body.truncated ? Math.max(body.bytes.length, announcedBytes(response)) : body.bytes.length,
    transfer_bytes: transferBytes,
    body_truncated: body.truncated,
    redirect_location: redirectTarget(url, response),
    ...servingOf(response),
  };
}

function announcedBytes({ headers }: HttpResponse): number {
  const bytes = Number(headers['content-length']);
  return Number.isSafeInteger(bytes) ? bytes : 0;
}

/** A redirect, canonical or alternate names one exact URL, and keeps its query. */
const FILTERED_TYPES: readonly LinkType[] = ['href', 'frame', 'next', 'prev'];

function followPage(url: string, page: Rendered, { scope, config, scrape }: VisitContext): Omit<Visit, 'row'> {
  const { facts, source, links: written, html, screenshot } = page;
  const filtered = (link: Link): Link =>
    FILTERED_TYPES.includes(link.type) && inScope(scope, link.target)
      ? { ...link, target: filterQuery(link.target, config) }
      : link;
  const links = config.filter_query_params ? written.map(filtered) : written;
  const found = { hops: [] as string[], next: [] as string[], resources: [] as string[], external: [] as string[] };
  let num_followed = 0;
  for (const { type, target, follow } of links) {
    const role = LINK_ROLES[type];
    if (type === 'href' && follow && target !== url) num_followed++;
    if (!inScope(scope, target)) {
      if (config.check_external_links) found.external.push(target);
    } else if (role === 'hop') found.hops.push(target);
    else if (role === 'page' && (follow || config.follow_nofollow)) found.next.push(target);
    else if (role === 'resource' && config.resource_checker) found.resources.push(target);
  }
  if (config.follow_requests) {
    for (const { request_url, method, error } of (facts[0] as Partial<FetchRow>).requests ?? [])
      if (method === 'GET' && !error && inScope(scope, request_url)) found.resources.push(request_url);
  }
  const scraped = source === undefined || scrape === undefined ? [] : [scrape(source.toString())];
  const [{ meta_robots_index, canonicals }] = facts;
  const isSampled =
    config.cwv_sample_size > 0 && source !== undefined && meta_robots_index && (canonicals[0] ?? url) === url;
  const vitals = isSampled && !links.some(({ type }) => LINK_ROLES[type] === 'hop') ? [url] : [];
  return { facts: [...facts, ...scraped, { num_followed }], links, found: { ...found, vitals }, html, screenshot };
}

/** It leads nowhere. Its text is kept as a hash, by which pages that say the same are known. */
function readProbe(row: FetchRow, { status, headers, body }: HttpResponse): Visit {
  const [, own] = status === 200 ? extractPage(row.url, headers, body.bytes).facts : [];
  return { row: { ...row, content_hash: own?.content_hash } };
}

async function readSitemap(row: FetchRow, response: HttpResponse, { scope, config }: VisitContext): Promise<Visit> {
  // A `.gz` file is gzip whatever its headers say, and sometimes is not whatever its name says.
  const body = isGzip(response.body.bytes) ? await decompress(response.body, 'gzip', MAX_SITEMAP_BYTES) : response.body;
  const { format, entries: written, invalid, flaw } = parseSitemap(row.url, body.bytes);
  const isIndex = format === 'sitemapindex';
  // By the protocol, a sitemap on the site speaks only for its own folder. One elsewhere was vouched for by being named.
  const folder = config.strict_sitemaps && inScope(scope, row.url) ? new URL('.', row.url).href : '';
  const entries = isIndex
    ? written
    : written
        .filter(({ url }) => url.startsWith(folder))
        .map((entry) => (config.filter_query_params ? { ...entry, url: filterQuery(entry.url, config) } : entry));
  const kept = isIndex ? entries : entries.filter(({ url }) => inScope(scope, url));
  return {
    row: {
      ...row,
      size_bytes: Math.max(row.size_bytes ?? 0, body.bytes.length),
      body_truncated: body.truncated,
      sitemap_format: format,
      sitemap_flaw: body.truncated ? undefined : flaw,
      sitemap_entries: written.length,
      sitemap_invalid_entries: invalid,
      sitemap_foreign_entries: written.length - kept.length,
    },
    entries: isIndex ? [] : entries,
    found: { [isIndex ? 'next' : 'listed']: kept.map(({ url }) => url) },
  };
}
