import { getDomain } from 'tldts';
import { originOf } from './resolve.ts';

/** Each has a robots.txt that the planner must read. */
export const MAX_ORIGINS = 200;

/** The origins that make up the crawled site. */
export interface Scope {
  readonly origins: readonly string[];
  /** If subdomains belong to it: the domain, with the port unless that is the default. */
  readonly domain: string | null;
}

/** The domain that someone has registered, such as `example.co.uk`. Null for an address, or a name without a dot. */
export function domainOf(url: string): string | null {
  return getDomain(new URL(url).hostname, { allowPrivateDomains: true, extractHostname: false });
}

/** The hosts and ports of these URLs, and perhaps the first one's whole domain. On their default ports, http and https are one site. */
export function scopeOf(urls: readonly string[], withSubdomains = false): Scope {
  const origins = [...new Set(urls.map(originOf))].flatMap((origin) => {
    const { host, port } = new URL(origin);
    return port === '' ? [`https://${host}`, `http://${host}`] : [origin];
  });
  const [first = ''] = urls;
  const domain = withSubdomains ? domainOf(first) : null;
  return { origins: [...new Set(origins)], domain: domain && [domain, new URL(first).port].filter(Boolean).join(':') };
}

/** The same URL with `www.`, or without. */
export function wwwTwinOf(url: string): string {
  return url.replace(/\/\/(www\.)?(?=[a-z])/, (_, www) => (www ? '//' : '//www.'));
}

export function isUnder(host: string, domain: string): boolean {
  return host === domain || host.endsWith(`.${domain}`);
}

export function inScope({ origins, domain }: Scope, url: string): boolean {
  if (origins.some((origin) => url[origin.length] === '/' && url.startsWith(origin))) return true;
  return domain !== null && isUnder(originOf(url).replace(/^https?:\/\//, ''), domain);
}
