import { openConfig } from '../crawl/credentials.ts';
import { robotsKey } from '../crawl/keys.ts';
import type { Crawl } from '../crawl/record.ts';
import { fetchRobots, parseRobots, type RobotsFile, type RobotsRules, virtualRobots } from '../crawl/robots.ts';
import { SiteClient } from '../http/site-client.ts';
import { mustGet } from '../ports/blobs.ts';
import type { Ports } from '../ports/ports.ts';
import { packJson, unpackJson } from '../text/zstd.ts';

export type OriginRobots = RobotsRules | Exclude<RobotsFile, { text: string }>;
export type RobotsPorts = Pick<Ports, 'blobs' | 'reach' | 'vault'>;

/** Each origin's robots.txt, fetched when it is first needed and kept with the crawl, so that all planners agree. */
export class SiteRobots {
  readonly #ports: RobotsPorts;
  readonly #crawl: Crawl;
  readonly #signal: AbortSignal | undefined;
  readonly #byOrigin = new Map<string, Promise<OriginRobots>>();

  /** Once `signal` aborts, a fetch rejects, and nothing is stored. */
  constructor(ports: RobotsPorts, crawl: Crawl, signal?: AbortSignal) {
    this.#signal = signal;
    this.#ports = ports;
    this.#crawl = crawl;
  }

  of(origin: string): Promise<OriginRobots> {
    const robots = this.#byOrigin.get(origin) ?? this.#load(origin);
    this.#byOrigin.set(origin, robots);
    return robots;
  }

  async #load(origin: string): Promise<OriginRobots> {
    const key = robotsKey(this.#crawl.id, origin);
    const file =
      virtualRobots(this.#crawl.config, origin) ??
      unpackJson<RobotsFile>((await this.#ports.blobs.get(key)) ?? (await this.#fetch(origin, key)));
    return 'text' in file ? parseRobots(origin, file.text) : file;
  }

  async #fetch(origin: string, key: string): Promise<Uint8Array> {
    const { blobs } = this.#ports;
    const packed = (await this.#kept(origin)) ?? (await this.#request(origin));
    return (await blobs.create(key, packed)) ? packed : await mustGet(blobs, key);
  }

  /** What the crawl that this one continues has read, if it could. */
  async #kept(origin: string): Promise<Uint8Array | undefined> {
    const { continues } = this.#crawl;
    const packed = continues?.robotsReadAt
      ? await this.#ports.blobs.get(robotsKey(continues.crawlId, origin))
      : undefined;
    return packed && 'text' in unpackJson<RobotsFile>(packed) ? packed : undefined;
  }

  async #request(origin: string): Promise<Uint8Array> {
    const { reach, vault } = this.#ports;
    await using client = new SiteClient(await openConfig(vault, this.#crawl), reach);
    return packJson({
      origin,
      ...(await fetchRobots(client, origin, { timeoutSeconds: this.#crawl.config.timeout, signal: this.#signal })),
    });
  }
}
