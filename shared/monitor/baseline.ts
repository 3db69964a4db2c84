import { isDeepStrictEqual } from 'node:util';
import { modeOf } from '../compare/sides.ts';
import { isSecretHeader, openConfig } from '../crawl/credentials.ts';
import { CRAWLS, type Crawl } from '../crawl/record.ts';
import type { Ports } from '../ports/ports.ts';

function viewOf(crawl: Crawl): string {
  const { start_url, agent_kind, js_rendering, robots_token, dns, http_auth, use_saved_logins } = crawl.config;
  const how = [start_url, agent_kind, js_rendering, modeOf(crawl), robots_token?.toLowerCase(), dns];
  return JSON.stringify([
    ...how,
    http_auth?.username,
    Boolean(use_saved_logins),
    secretHeadersOf(crawl.config).map(([name]) => name),
  ]);
}

function secretHeadersOf({ extra_headers }: Crawl['config']): (readonly [name: string, value: string])[] {
  return Object.entries(extra_headers)
    .flatMap(([name, value]) => (isSecretHeader(name) ? [[name.toLowerCase(), value] as const] : []))
    .sort();
}

/** Whatever broke beyond a shorter crawl's reach would never be told of. */
function wentAsFar({ endReason, config }: Crawl, { max_url, max_depth }: Crawl['config']): boolean {
  const isAtLimit = endReason === 'max_url_reached' || endReason === 'max_depth_reached';
  return endReason === 'ok' || (isAtLimit && config.max_url >= max_url && config.max_depth >= max_depth);
}

/**
 * The latest earlier crawl of the project that saw the site in the same way, and with the same login, archived or not. One
 * that went as far is preferred, and then one of the same configuration.
 */
export async function findBaseline(
  { table, vault }: Pick<Ports, 'table' | 'vault'>,
  crawl: Crawl,
  isUsable: (other: Crawl) => boolean = () => true,
): Promise<Crawl | undefined> {
  const earlier = (await CRAWLS.list(table)).filter(
    (other) =>
      other.projectId === crawl.projectId &&
      other.id < crawl.id &&
      other.status === 'done' &&
      other.deletedAt === null &&
      !other.isUnjudged &&
      isUsable(other) &&
      viewOf(other) === viewOf(crawl),
  );
  const merit = (other: Crawl): number =>
    2 * Number(wentAsFar(other, crawl.config)) + Number(other.configId === crawl.configId);
  earlier.sort((one, other) => merit(other) - merit(one) || other.id - one.id);
  if (secretHeadersOf(crawl.config).length === 0 || earlier.length === 0) return earlier[0];
  // Nothing but its value tells whose a cookie or a token is.
  const login = secretHeadersOf(await openConfig(vault, crawl));
  for (const other of earlier)
    if (isDeepStrictEqual(secretHeadersOf(await openConfig(vault, other)), login)) return other;
  return undefined;
}
