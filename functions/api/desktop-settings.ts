/** Desktop crawlers ask for the same things in the same way. These put them in our terms. */
import type { Tier } from '../../shared/accounts/tiers.ts';
import { type CrawlConfig, MAX_SPEED } from '../../shared/crawl/config.ts';
import { GUEST_SPEED } from '../../shared/plan/speed.ts';
import { domainOf } from '../../shared/url/scope.ts';

/** A delay is a least time between requests, so anyone but an admin may be held to a longer one. */
export function speedOfDelay(seconds: number, tier: Tier): CrawlConfig['max_speed'] {
  const speed = tier === 'admin' ? 1 / seconds : Math.min(GUEST_SPEED, 1 / seconds);
  return speed >= MAX_SPEED ? 'max' : speed;
}

/** An empty robots.txt for each URL's host. A start URL often redirects to or from `www`, so that has one too. */
export function robotsAllowingAll(urls: readonly string[]): CrawlConfig['robots_txt'] {
  const hosts = urls.flatMap((url) => {
    const { hostname } = new URL(url);
    const pair = [`${domainOf(url)}`, `www.${domainOf(url)}`];
    return pair.includes(hostname) ? pair : [hostname];
  });
  return [...new Set(hosts)].map((host) => ({ host, content: '' }));
}

/** For `exclude_patterns`: URLs whose path ends in one of these extensions. */
export function patternOfEndings(extensions: readonly string[]): string[] {
  const endings = extensions.join('|').replaceAll('.', '\\.');
  return extensions.length === 0 ? [] : [String.raw`(?i)^[^/]*//[^/]*/[^?#]*\.(?:${endings})(?:$|[?#])`];
}
