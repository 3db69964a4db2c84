import { lookup } from 'node:dns/promises';
import type { CrawlConfig } from '../../shared/crawl/config.ts';
import type { Crawl } from '../../shared/crawl/record.ts';
import { startUrlsOf } from '../../shared/crawl/url-list.ts';
import { type AddressSpace, evidentAddress, hostOf, type Reach, spaceOf } from '../../shared/http/address-guard.ts';
import type { Blobs } from '../../shared/ports/blobs.ts';
import { originOf } from '../../shared/url/resolve.ts';

/** As in browsers, a site may lead to addresses as private as its own, but not to more private ones. */
const NEIGHBOURS: Record<AddressSpace | 'public', AddressSpace[]> = {
  loopback: ['loopback', 'private'],
  private: ['private'],
  link_local: [],
  public: [],
};

/** The command reaches the hosts that its user named, whatever they are. */
export async function reachOf(blobs: Blobs, crawl: Crawl): Promise<Reach> {
  return reachFrom(crawl.config, crawl.stage === 'fetch' ? await startUrlsOf(blobs, crawl) : []);
}

/** `starts` are named beside what the configuration names. */
export async function reachFrom(config: CrawlConfig, starts: readonly string[]): Promise<Reach> {
  const { start_url, sitemaps, dns, proxy, use_proxy } = config;
  const named = [
    ...new Set([start_url, ...starts, ...sitemaps].map(originOf)),
    ...dns.map(({ host }) => `http://${host}`),
    ...(proxy ? [proxy.url] : []),
  ];
  const host = hostOf(start_url);
  const given = dns.find((entry) => hostOf(`http://${entry.host}`) === host)?.ips[0] ?? evidentAddress(host);
  const address = given ?? (use_proxy ? undefined : (await lookup(host).catch(() => undefined))?.address);
  return { spaces: NEIGHBOURS[address === undefined ? 'public' : spaceOf(address)], hosts: named.map(hostOf) };
}
