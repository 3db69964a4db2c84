import { setTimeout as sleep } from 'node:timers/promises';
import robotsModule from 'robots-parser';
import { type HttpResult, isFailure, redirectTarget } from '../http/client.ts';
import { describeFailure, type FailureCause } from '../http/failure.ts';
import { requestedWaitMs, retryDelayMs } from '../http/retry.ts';
import type { SiteClient } from '../http/site-client.ts';
import { decodeUrlFile } from '../text/decode.ts';
import { isHttp, resolveUrl } from '../url/resolve.ts';
import type { CrawlConfig } from './config.ts';

// The module is the function itself, though its typings call that its default export.
const robotsParser = robotsModule as unknown as typeof robotsModule.default;

export const ROBOTS_TOKEN = 'gossamer';
/** The least that RFC 9309 allows for either: sections 2.5 and 2.3.1.2. */
const MAX_ROBOTS_BYTES = 500 * 1024;
const MAX_ROBOTS_REDIRECTS = 5;
/** A longer delay would outlast a fetcher. */
export const MAX_CRAWL_DELAY_SECONDS = 60;

/** An origin's robots.txt. An empty `text` allows everything, and `missing` says why there is none. One that is unreachable allows nothing. */
export type RobotsFile =
  | { readonly text: string; readonly missing?: string }
  | {
      readonly unreachable: string;
      readonly cause: FailureCause | 'robots_txt';
      readonly answer?: { readonly status_code: number; readonly retryAt: number };
    };

export interface RobotsRules {
  allows(url: string): boolean;
  /** The line that decides it, if one does. */
  lineFor(url: string): string | null;
  readonly crawlDelaySeconds: number | undefined;
  readonly sitemaps: string[];
}

interface Patience {
  readonly timeoutSeconds: number;
  /** Makes no retry. */
  readonly once?: boolean;
  readonly signal?: AbortSignal;
}

export function parseRobots(origin: string, text: string, token = ROBOTS_TOKEN): RobotsRules {
  const robotsUrl = `${origin}/robots.txt`;
  const robots = robotsParser(robotsUrl, text);
  const delay = robots.getCrawlDelay(token);
  const lines = text.split(/\r\n|\r|\n/);
  return {
    allows: (url) => text === '' || url === robotsUrl || robots.isAllowed(url, token) === true,
    lineFor: (url) => lines[robots.getMatchingLineNumber(url, token) - 1]?.trim() ?? null,
    crawlDelaySeconds: delay !== undefined && delay > 0 ? delay : undefined,
    sitemaps: robots.getSitemaps().flatMap((href) => resolveUrl(href, robotsUrl) ?? []),
  };
}

/** The bot whose rules a crawl obeys on an origin. Another's count only on the start URL's host and its subdomains. */
export function tokenFor({ robots_token, start_url }: CrawlConfig, origin: string): string {
  if (!robots_token) return ROBOTS_TOKEN;
  const site = new URL(start_url).hostname.replace(/^www\./, '');
  return `.${new URL(origin).hostname}`.endsWith(`.${site}`) ? robots_token : ROBOTS_TOKEN;
}

/** What the configuration puts in the place of an origin's robots.txt. A host without a port stands for any. */
export function virtualRobots({ robots_txt }: CrawlConfig, origin: string): RobotsFile | undefined {
  const { host, hostname } = new URL(origin);
  const entry = robots_txt.find((one) => one.host === host) ?? robots_txt.find((one) => one.host === hostname);
  return entry && { text: entry.content };
}

/** https://www.rfc-editor.org/rfc/rfc9309#section-2.3.1, with 429 counted as a server error, as Google counts it. */
export async function fetchRobots(client: SiteClient, origin: string, patience: Patience): Promise<RobotsFile> {
  let url = `${origin}/robots.txt`;
  for (let hops = 0; hops <= MAX_ROBOTS_REDIRECTS; hops++) {
    const result = await getWithRetries(client, url, patience);
    if (isFailure(result)) return { unreachable: describeFailure(result), cause: result.cause };
    const { status, body } = result;
    if (status >= 500 || status === 429) {
      const answer = { status_code: status, retryAt: Date.now() + (requestedWaitMs(result, Date.now()) ?? 0) };
      return { unreachable: `it answered ${status}`, cause: 'robots_txt', answer };
    }
    if (status < 300) {
      const text = decodeUrlFile(body.bytes);
      // Half a rule would match more than the whole one.
      return {
        text: body.truncated ? text.slice(0, Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r'), 0)) : text,
      };
    }
    const target = redirectTarget(url, result);
    if (target === null || !isHttp(target)) return { text: '', missing: `It answers ${status}` };
    url = target;
  }
  return { text: '', missing: 'Its redirects do not end' };
}

async function getWithRetries(
  client: SiteClient,
  url: string,
  { timeoutSeconds, once, signal }: Patience,
): Promise<HttpResult> {
  for (let attempts = 1; ; attempts++) {
    const result = await client.get({
      url,
      timeoutMs: timeoutSeconds * 1000,
      maxBytes: MAX_ROBOTS_BYTES,
      headers: { accept: 'text/plain,*/*;q=0.8' },
      signal,
    });
    signal?.throwIfAborted();
    const delayMs = retryDelayMs(result, attempts, Date.now());
    if (delayMs === undefined || once) return result;
    await sleep(delayMs, undefined, { signal });
  }
}
