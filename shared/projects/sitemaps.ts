import type { Caller } from '../accounts/access.ts';
import { requireTierFor } from '../accounts/tiers.ts';
import type { CrawlConfig } from '../crawl/config.ts';
import { fetchRobots, parseRobots, tokenFor, virtualRobots } from '../crawl/robots.ts';
import { refuseField } from '../errors.ts';
import { isFailure } from '../http/client.ts';
import { SiteClient } from '../http/site-client.ts';
import type { ServicePorts } from '../ports/ports.ts';
import { originOf } from '../url/resolve.ts';
import { getProject } from './projects.ts';

const FETCH_SECONDS = 4;

/** The sitemaps that a crawl would begin with, beside those in its configuration. */
export async function discoverSitemaps(
  { table, reach }: ServicePorts,
  caller: Caller,
  projectId: number,
  config: CrawlConfig,
): Promise<string[]> {
  await getProject(table, caller, projectId, 'projects:write');
  requireTierFor(caller.tier, config);
  const origin = originOf(config.start_url);
  await using client = new SiteClient(config, reach);
  const file =
    virtualRobots(config, origin) ?? (await fetchRobots(client, origin, { timeoutSeconds: FETCH_SECONDS, once: true }));
  if (!('text' in file))
    throw refuseField('start_url', `has a robots.txt that could not be read (${file.unreachable})`);
  const robots = parseRobots(origin, file.text, tokenFor(config, origin));
  if (robots.sitemaps.length > 0) return [...new Set(robots.sitemaps)];
  const url = `${origin}/sitemap.xml`;
  if (!robots.allows(url)) return [];
  const result = await client.get({ url, timeoutMs: FETCH_SECONDS * 1000, maxBytes: 0, headOnly: true });
  return !isFailure(result) && result.status < 400 ? [url] : [];
}
