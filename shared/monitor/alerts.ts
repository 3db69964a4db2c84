import { resultKey } from '../crawl/keys.ts';
import type { Blobs } from '../ports/blobs.ts';
import { findJson, unlessDamaged } from '../ports/stored.ts';
import { assertReadable, FORMAT_VERSION } from '../version.ts';

/** The worst comes first. */
export const ALERT_SEVERITIES = ['critical', 'warning', 'info'] as const;
export type AlertSeverity = (typeof ALERT_SEVERITIES)[number];

export const ALERT_TYPES = [
  'site_unreachable',
  'new_broken_links',
  'new_noindex_pages',
  'new_redirects',
  'lost_canonicals',
  'new_errors',
  'robots_txt_changed',
  'response_time_spike',
  'disappeared_pages',
  'threshold',
  'new_pages_detected',
] as const;

export const MAX_ALERT_URLS = 100;

export interface Alert {
  readonly type: (typeof ALERT_TYPES)[number];
  readonly severity: AlertSeverity;
  /** One sentence. It may quote a site's or a user's text. */
  readonly message: string;
  readonly count: number;
  /** The most important of those that were counted. */
  readonly urls: readonly string[];
}

/** What has happened to a site since it was last crawled. */
export interface Review {
  /** The crawl that it was held against. Null if there was none, and this one is the baseline. */
  readonly baselineId: number | null;
  readonly alerts: readonly Alert[];
}

function reviewKey(crawlId: number): string {
  return resultKey(crawlId, 'alerts.json');
}

export function storeReview(blobs: Blobs, crawlId: number, review: Review): Promise<void> {
  return blobs.put(reviewKey(crawlId), Buffer.from(JSON.stringify({ format: FORMAT_VERSION, ...review })));
}

export async function readReview(blobs: Blobs, crawlId: number): Promise<Review | undefined> {
  const stored = await findJson<Review & { format: number }>(blobs, reviewKey(crawlId)).catch(unlessDamaged);
  if (stored === undefined) return undefined;
  const { format, ...review } = stored;
  assertReadable(format, `The alerts of crawl ${crawlId}`);
  return review;
}
