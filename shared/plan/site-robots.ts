import { openConfig } from '../crawl/credentials.ts';
import { robotsKey } from '../crawl/keys.ts';
import type { Crawl } from '../crawl/record.ts';
import {
  fetchRobots,
  parseRobots,
  type RobotsFile,
  type RobotsRules,
  tokenFor,
  virtualRobots,
} from '../crawl/robots.ts';
import { SiteClient } from '../http/site-client.ts';
import type { Ports } from '../ports/ports.ts';
import { findJson, readJson, unlessDamaged } from '../ports/stored.ts';
import { packJson } from '../text/zstd.ts';
import { originOf } from '../url/resolve.ts';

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

  /** Whether the site's own file keeps Google from the URL. */
  async isClosedToGoogle(url: string): Promise<boolean> {
    const file = await this.#stored(originOf(url));
    return 'text' in file && !parseRobots(originOf(url), file.text, 'googlebot').allows(url);
  }

  async #load(origin: string): Promise<OriginRobots> {
    const { config } = this.#crawl;
    // The site's own file is read even where it is not obeyed, since the audit holds the site to it.
    const own = await this.#stored(origin);
    const file = virtualRobots(config, origin) ?? own;
    return 'text' in file ? parseRobots(origin, file.text, tokenFor(config, origin)) : file;
  }

  async #stored(origin: string): Promise<RobotsFile> {
    const { blobs } = this.#ports;
    const key = robotsKey(this.#crawl.id, origin);
    const stored = await findJson<RobotsFile>(blobs, key).catch((error: unknown) => unlessDamaged(error) ?? null);
    if (stored) return stored;
    const file = (await this.#kept(origin)) ?? (await this.#request(origin));
    if (stored === null) await blobs.put(key, packJson(file));
    else if (!(await blobs.create(key, packJson(file)))) return readJson(blobs, key);
    return file;
  }

  /** What the crawl that this one continues has read, if it could. */
  async #kept(origin: string): Promise<RobotsFile | undefined> {
    const { continues } = this.#crawl;
    if (!continues?.robotsReadAt) return undefined;
    const file = await findJson<RobotsFile>(this.#ports.blobs, robotsKey(continues.crawlId, origin)).catch(
      unlessDamaged,
    );
    return file && 'text' in file ? file : undefined;
  }

  async #request(origin: string): Promise<RobotsFile & { origin: string }> {
    const { reach, vault } = this.#ports;
    const { config } = this.#crawl;
    await using client = new SiteClient(await openConfig(vault, this.#crawl), reach);
    const once = virtualRobots(config, origin) !== undefined;
    return {
      origin,
      ...(await fetchRobots(client, origin, { timeoutSeconds: config.timeout, once, signal: this.#signal })),
    };
  }
}
